// Continue, Skip and Abort: for Branchwise's own operation when one is waiting, and otherwise for git's.
import { abortSituation, canContinue, continueSituation, skipSituation } from '../../conflicts/finish';
import { stagedMarkers } from '../../conflicts/markers';
import type { Situation } from '../../conflicts/situation';
import { BranchwiseError, isKind } from '../../git/errors';
import { preparedMessage } from '../../git/sequencer';
import { addPaths } from '../../git/staging';
import { stopOf } from '../../operations/engine/entry';
import { isLocked } from '../../operations/engine/lock';
import type { RunOptions } from '../../operations/engine/operation';
import { isHookStop, printedAt } from '../../operations/engine/stop';
import { unstagedPaths } from '../../uncommitted/changes';
import type { SavedWork } from '../../uncommitted/saved';
import { FEW, listed } from '../../util/words';
import type { App } from '../app';
import { confirm, inform, invoke, whileBusy } from '../common/messages';
import type { Target } from '../common/target';
import { offerToMarkEdited } from '../conflicts/accept';
import { COPY_IS_KEPT, handEdited } from '../conflicts/edits';
import type { Invocation } from '../invocation';
import type { OpenRepository } from '../repositories/openRepository';
import { saveEditors } from '../repositories/saving';
import { showHookOutput, showHookRefusal } from './hookRefusal';
import { resume, runWithProgress } from './perform';
import { askAboutMarkers, askAboutUnstaged, askForMessage } from './stopQuestions';

/** Git keeps edits to other files when it gives up a merge, but not when it gives up a rebase. */
export async function editsAtRisk(repo: OpenRepository): Promise<string[]> {
  const { conflicts, conflictGit } = repo;
  const others = conflicts?.situation.action === 'rebase' ? await unstagedPaths(conflictGit) : [];
  return [...new Set([...(await handEdited(repo, conflicts?.files ?? [])), ...others])];
}

/** Asks only when there is work to lose. */
async function mayDrop(repo: OpenRepository, verb: 'Skip' | 'Abort'): Promise<boolean> {
  const edited = await editsAtRisk(repo);
  if (!edited.length) return true;
  return confirm(`${verb}, and drop your edits to ${listed(edited, 3)}?`, COPY_IS_KEPT, verb);
}

function mentionCopies({ root }: OpenRepository, saved?: SavedWork): void {
  if (saved)
    void inform('There are copies of the files as you left them.', {
      'Recover…': invoke('recover', { repository: root }),
    });
}

async function forGit(repo: OpenRepository, work: (situation: Situation) => Promise<unknown>): Promise<void> {
  const situation = repo.conflicts?.situation;
  if (!situation) throw new BranchwiseError('nothing-to-do', 'No operation is waiting.');
  try {
    await whileBusy(situation.title, () => work(situation));
  } finally {
    await repo.refresh();
    void repo.scm.status();
  }
}

async function continueForGit(app: App, repo: OpenRepository, options: RunOptions): Promise<void> {
  const { conflictGit, conflicts } = repo;
  const action = conflicts?.situation.action;
  const unstaged = conflicts && canContinue(conflicts.situation) ? await unstagedPaths(conflictGit) : [];
  if (unstaged.length && (await askAboutUnstaged(unstaged)) === 'include') await addPaths(conflictGit, unstaged);
  if (conflicts && canContinue(conflicts.situation) && !(await askAboutMarkers(repo, await stagedMarkers(conflictGit))))
    return;
  try {
    await forGit(repo, (situation) => continueSituation(conflictGit, situation, options));
  } catch (error) {
    // Only a single commit can be given another message, or be made without its hooks.
    if (!isKind(error, 'hook-refused') || action === 'rebase' || action === 'am') throw error;
    void showHookRefusal(app, repo, {
      message: error.message,
      output: error.output,
      commitMessage: await preparedMessage(conflictGit),
    });
  }
}

async function optionsFor(repo: OpenRepository, { answer }: Target): Promise<RunOptions> {
  if (answer === 'skip-hooks') return { noVerify: true };
  if (answer === 'amend') return { amend: true };
  if (answer !== 'edit-message') return {};
  const stop = stopOf(repo.operation);
  const refused = (isHookStop(stop) ? stop.commitMessage : undefined) ?? (await preparedMessage(repo.conflictGit));
  const message = await askForMessage(repo, refused, {
    title: 'Commit message',
    prompt: 'The hook will check it again',
    request: 'The hook refused this message. Edit it, then commit.',
    button: 'Commit',
  });
  return { message };
}

export async function refreshAndSave(repo: OpenRepository): Promise<void> {
  await repo.refresh('files');
  if (repo.conflicts || repo.operation?.checkout) await saveEditors(repo.conflictGit.cwd);
}

export async function continueStopped({ app, repo, target }: Invocation): Promise<unknown> {
  await refreshAndSave(repo);
  if (target.answer === 'show-output') return showHookOutput(app, printedAt(stopOf(repo.operation)));
  if (!(await offerToMarkEdited(repo))) return undefined;
  const left = repo.conflicts?.files.filter(({ resolved }) => !resolved).map(({ path }) => path) ?? [];
  if (left.length)
    throw new BranchwiseError(
      'refused',
      `There are still conflicts in ${listed(left, FEW)}.`,
      'Accept a side, or edit the file and mark it as resolved.',
    ).offering('showConflicts');
  const options = await optionsFor(repo, target);
  return repo.operation ? resume(app, repo, repo.operation, options) : continueForGit(app, repo, options);
}

export async function skipStopped({ app, repo }: Invocation): Promise<void> {
  await refreshAndSave(repo);
  if (!(await mayDrop(repo, 'Skip'))) return;
  if (repo.operation)
    await runWithProgress(app, repo, repo.operation.plan.title, (options) => repo.runner.skip(options));
  else await forGit(repo, async (situation) => mentionCopies(repo, await skipSituation(repo.conflictGit, situation)));
}

export async function abortStopped({ app, repo }: Invocation): Promise<void> {
  await refreshAndSave(repo);
  if (!(await mayDrop(repo, 'Abort'))) return;
  if (repo.operation)
    await runWithProgress(app, repo, `Aborting: ${repo.operation.plan.title}`, () => repo.runner.abort());
  else await forGit(repo, async (situation) => mentionCopies(repo, await abortSituation(repo.conflictGit, situation)));
}

/** Goes on by itself once the user has committed the resolution, in the editor or a terminal. */
export async function continueAfterCommit(app: App, repo: OpenRepository): Promise<void> {
  const idle = (): boolean => !repo.busy && !isLocked(repo.repository) && repo.operation?.worktree === repo.root;
  const { operation } = repo;
  if (!operation || !idle() || repo.conflicts) return;
  // Another window may have taken over while git was asked.
  if ((await repo.runner.finishedByHand(operation)) && idle()) await resume(app, repo, operation);
}
