// Continue, Skip and Abort: for Branchwise's own operation when one is waiting, and otherwise for git's.
import { abortSituation, canContinue, continueSituation, skipSituation } from '../../conflicts/finish';
import type { Situation } from '../../conflicts/situation';
import { BranchwiseError, isKind } from '../../git/errors';
import { preparedMessage } from '../../git/sequencer';
import { addPaths } from '../../git/staging';
import type { RunOptions } from '../../operations/engine/operation';
import { unstagedPaths } from '../../uncommitted/changes';
import type { SavedWork } from '../../uncommitted/saved';
import { listed } from '../../util/words';
import type { App } from '../app';
import { confirm, inform, whileBusy } from '../common/messages';
import type { Target } from '../common/target';
import { handEdited } from '../conflicts/edits';
import { saveEditors } from '../repositories/editors';
import type { Session } from '../repositories/openRepository';
import { showHookOutput, showHookRefusal } from './hookRefusal';
import { drive } from './perform';
import { askAboutUnstaged, askForMessage } from './questions';

export const resume = (app: App, session: Session, answers: RunOptions = {}): Promise<unknown> =>
  drive(app, session, session.operation!.plan.title, (options) => session.runner.resume({ ...options, ...answers }));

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

function mentionCopies(saved?: SavedWork): void {
  if (saved) void inform('“Recover Lost Work” has copies of the files as you left them.');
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

async function continueForGit(app: App, session: Session, options: RunOptions): Promise<void> {
  const { site, conflicts } = session;
  const action = conflicts?.situation.action;
  const unstaged = conflicts && canContinue(conflicts.situation) ? await unstagedPaths(site) : [];
  if (unstaged.length && (await askAboutUnstaged(unstaged)) === 'include') await addPaths(site, unstaged);
  try {
    await forGit(session, (situation) => continueSituation(site, situation, options));
  } catch (error) {
    // Only a single commit can be given another message, or be made without its hooks.
    if (!isKind(error, 'hook-refused') || action === 'rebase' || action === 'am') throw error;
    void showHookRefusal(app, session, {
      message: error.message,
      output: error.output,
      commitMessage: await preparedMessage(site),
    });
  }
}

async function optionsFor(session: Session, { answer }: Target): Promise<RunOptions> {
  if (answer === 'skip-hooks') return { noVerify: true };
  if (answer !== 'edit-message') return {};
  const refused = session.operation?.stop?.commitMessage ?? (await preparedMessage(session.site));
  return { message: await askForMessage(session, refused) };
}

export function registerStopped(app: App): void {
  const command = (name: string, run: (session: Session, target: Target) => Promise<unknown>): void =>
    app.command(name, async (session, target) => {
      await session.refresh('files');
      if (session.conflicts || session.operation?.checkout) await saveEditors(session.site.cwd);
      await run(session, target);
    });

  command('continue', async (session, target) => {
    if (target.answer === 'show-output') return showHookOutput(app, session.operation?.stop ?? {});
    const left = session.conflicts?.files.filter(({ resolved }) => !resolved).map(({ path }) => path) ?? [];
    if (left.length)
      throw new BranchwiseError(
        'refused',
        `There are still conflicts in ${listed(left, 4)}.`,
        'Accept a side, or edit the file and mark it as resolved.',
      );
    const options = await optionsFor(session, target);
    return session.operation ? resume(app, session, options) : continueForGit(app, session, options);
  });
  command('skip', async (session) => {
    if (!(await mayDrop(session, 'Skip'))) return;
    if (session.operation)
      await drive(app, session, session.operation.plan.title, (options) => session.runner.skip(options));
    else await forGit(session, async (situation) => mentionCopies(await skipSituation(session.site, situation)));
  });
  command('abort', async (session) => {
    if (!(await mayDrop(session, 'Abort'))) return;
    if (session.operation)
      await drive(app, session, `Aborting: ${session.operation.plan.title}`, () => session.runner.abort());
    else await forGit(session, async (situation) => mentionCopies(await abortSituation(session.site, situation)));
  });
}
