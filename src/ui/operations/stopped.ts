// Continue, Skip and Abort: for Branchwise's own operation when one is waiting, and otherwise for git's.
import { abortSituation, continueSituation, skipSituation } from '../../conflicts/finish';
import type { Situation } from '../../conflicts/situation';
import { BranchwiseError } from '../../git/errors';
import { unstagedPaths } from '../../git/worktrees';
import { listed } from '../../workflow/words';
import type { App } from '../app';
import { confirm, whileBusy } from '../common/messages';
import { handEdited, saveEditors } from '../conflicts/edits';
import type { Session } from '../repositories/session';
import { drive } from './perform';

export const resume = (app: App, session: Session): Promise<unknown> =>
  drive(app, session, session.operation!.plan.title, (options) => session.runner.resume(options));

/** Git keeps edits to other files when it gives up a merge, but not when it gives up a rebase. */
async function editsAtRisk(session: Session): Promise<string[]> {
  const { conflicts, site } = session;
  const others = conflicts?.situation.action === 'rebase' ? await unstagedPaths(site) : [];
  return [...new Set([...(await handEdited(session, conflicts?.files ?? [])), ...others])];
}

/** Asks only when there is work to lose. */
async function mayDrop(session: Session, verb: 'Skip' | 'Abort'): Promise<boolean> {
  const edited = await editsAtRisk(session);
  if (!edited.length) return true;
  return confirm(
    `${verb}, and drop your edits to ${listed(edited, 3)}?`,
    'A copy is kept. “Recover Lost Work” brings it back.',
    verb,
  );
}

async function forGit(session: Session, work: (situation: Situation) => Promise<unknown>): Promise<void> {
  const situation = session.conflicts?.situation;
  if (!situation) throw new BranchwiseError('nothing-to-do', 'No operation is waiting.');
  try {
    await whileBusy(situation.title, () => work(situation));
  } finally {
    await session.refresh();
    void session.scm.status();
  }
}

export function registerStopped(app: App): void {
  const command = (name: string, run: (session: Session) => Promise<unknown>): void =>
    app.command(name, async (session) => {
      await session.refresh('files');
      await saveEditors(session, session.conflicts?.files ?? []);
      await run(session);
    });

  command('continue', async (session) => {
    const left = session.conflicts?.files.filter(({ resolved }) => !resolved).map(({ path }) => path) ?? [];
    if (left.length)
      throw new BranchwiseError(
        'refused',
        `There are still conflicts in ${listed(left, 4)}.`,
        'Take a side, or edit the file and mark it as resolved.',
      );
    return session.operation
      ? resume(app, session)
      : forGit(session, (situation) => continueSituation(session.site, situation));
  });
  command('skip', async (session) => {
    if (!(await mayDrop(session, 'Skip'))) return;
    if (session.operation)
      await drive(app, session, session.operation.plan.title, (options) => session.runner.skip(options));
    else await forGit(session, (situation) => skipSituation(session.site, situation));
  });
  command('abort', async (session) => {
    if (!(await mayDrop(session, 'Abort'))) return;
    if (session.operation)
      await drive(app, session, `Aborting: ${session.operation.plan.title}`, () => session.runner.abort());
    else await forGit(session, (situation) => abortSituation(session.site, situation));
  });
}
