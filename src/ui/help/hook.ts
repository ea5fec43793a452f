import { explain } from '../../git/errors';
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
import { pickOne, prose } from '../common/pick';
import type { Session } from '../repositories/openRepository';

async function noticeOverwritten({ repository, root, name }: Session): Promise<void> {
  if (!(await hookWasOverwritten(repository))) return;
  await warn(`Branchwise’s commit hook in ${name} has been overwritten, so commits in a terminal get no warning.`, {
    'Install Again…': invoke('installHook', { repository: root }),
    Uninstall: invoke('uninstallHook', { repository: root }),
  });
}

export function registerHook(app: App): void {
  const { hub } = app;
  const cli = app.context.asAbsolutePath('dist/cli.js');
  const renewed = new WeakSet<Session>();
  const update = (): void =>
    setContext(
      'hasHook',
      hub.sessions.some(({ repository }) => hookInstalled(repository)),
    );

  app.own(
    hub.onDidChange(({ session }) => {
      update();
      if (!session || renewed.has(session) || !hookInstalled(session.repository)) return;
      renewed.add(session);
      void app.guard(() => noticeOverwritten(session));
      try {
        // So that the terminal's warning keeps up with the editor's.
        copyProgram(session.repository, cli);
      } catch (error) {
        app.log.error(explain(error));
      }
    }),
  );

  app.command('installHook', async ({ repository }) => {
    const block = await pickOne('Give the warning for commits made in a terminal', [
      { label: 'Warn', description: 'the commit goes ahead', icon: 'info', value: false },
      { label: 'Block', description: 'the commit stops, unless you add --no-verify', icon: 'error', value: true },
      { heading: 'what changes' },
      ...prose(`A few lines are added to ${await hookFile(repository)}. A hook that is there keeps running.`, 'file'),
    ]);
    await installHook(repository, cli, block);
    update();
    const advice = (await hookManagerAdvice(repository)) ?? '';
    void inform(`The commit hook is installed, and ${block ? 'blocks' : 'warns'}. ${advice}`.trim());
  });
  app.command('uninstallHook', async ({ repository }) => {
    await uninstallHook(repository);
    update();
    void inform('The commit hook is uninstalled.');
  });
}
