import {
  copyProgram,
  hookFile,
  hookInstalled,
  hookManagerAdvice,
  hookWasOverwritten,
  installHook,
  uninstallHook,
} from '../../operations/hook';
import type { App } from '../app';
import { setContext } from '../common/contextKeys';
import { inform, invoke, warn } from '../common/messages';
import { pickOne, prose } from '../common/questions';
import type { Invocation } from '../invocation';
import type { OpenRepository } from '../repositories/openRepository';

const programOf = ({ context }: App): string => context.asAbsolutePath('dist/cli.js');

function updateContext({ repositories }: App): void {
  const hasHook = repositories.all.some(({ repository }) => hookInstalled(repository));
  setContext('hasHook', hasHook);
}

async function noticeOverwritten({ repository, root, name }: OpenRepository): Promise<void> {
  if (!(await hookWasOverwritten(repository))) return;
  await warn(`Branchwise’s commit hook in ${name} has been overwritten, so commits in a terminal get no warning.`, {
    'Install Again…': invoke('installHook', { repository: root }),
    Uninstall: invoke('uninstallHook', { repository: root }),
  });
}

export function registerHook(app: App): void {
  const { repositories } = app;
  const renewed = new WeakSet<OpenRepository>();

  app.own(
    repositories.onDidChange(({ repo }) => {
      updateContext(app);
      if (!repo || renewed.has(repo) || !hookInstalled(repo.repository)) return;
      renewed.add(repo);
      void app.guard(() => noticeOverwritten(repo));
      try {
        // So that the terminal's warning keeps up with the editor's.
        copyProgram(repo.repository, programOf(app));
      } catch (error) {
        app.log.failure(error);
      }
    }),
  );
}

export async function installCommitHook({ app, repo: { repository } }: Invocation): Promise<void> {
  const block = await pickOne('Give the warning for commits made in a terminal', [
    { label: 'Warn', description: 'the commit goes ahead', icon: 'info', value: false },
    { label: 'Block', description: 'the commit stops, unless you add --no-verify', icon: 'error', value: true },
    { heading: 'what changes' },
    ...prose(`A few lines are added to ${await hookFile(repository)}. A hook that is there keeps running.`, 'file'),
  ]);
  await installHook(repository, programOf(app), block);
  updateContext(app);
  const advice = (await hookManagerAdvice(repository)) ?? '';
  void inform(`The commit hook is installed, and ${block ? 'blocks' : 'warns'}. ${advice}`.trim());
}

export async function uninstallCommitHook({ app, repo: { repository } }: Invocation): Promise<void> {
  await uninstallHook(repository);
  updateContext(app);
  void inform('The commit hook is uninstalled.');
}
