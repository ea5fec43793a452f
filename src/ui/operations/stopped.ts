// Continue, Skip and Abort: for Branchwise's own operation when one is waiting, and otherwise for git's.
import { delay } from 'es-toolkit/promise';
import type { Conflicts } from '../../conflicts/conflicts';
import type { Kept } from '../../conflicts/door';
import {
  abortSituation,
  continueSituation,
  editsAtRisk,
  requireResolved,
  skipSituation,
  type GitProgress,
} from '../../conflicts/finish';
import type { Situation } from '../../conflicts/situation';
import { cancelled, isKind, nothingToDo } from '../../git/errors';
import { preparedMessage } from '../../git/preparedMessage';
import { stopOf } from '../../operations/engine/entry';
import { isLocked } from '../../operations/engine/lock';
import type { RunOptions } from '../../operations/engine/operation';
import type { RunResult } from '../../operations/engine/runner';
import { isHookStop, printedAt } from '../../operations/engine/stop';
import { listed } from '../../util/words';
import type { App } from '../app';
import { confirm, inform, invoke, whileBusy } from '../common/messages';
import type { Target } from '../common/target';
import { act, type Inside } from '../conflicts/door';
import { COPY_IS_KEPT, mentionSaved } from '../conflicts/edits';
import { offerToMarkEdited } from '../conflicts/markResolved';
import { closeMergeEditors } from '../conflicts/mergeTabs';
import { acceptsNewErrors } from '../conflicts/newErrors';
import type { Invocation } from '../invocation';
import type { OpenRepository } from '../repositories/openRepository';
import { followGit } from './gitStopped';
import { showHookOutput, showHookRefusal } from './hookRefusal';
import { drive, followRun, resume } from './perform';
import { askForMessage } from './stopQuestions';

/** A skip can be over before the second click comes, so it keeps the door shut for this long. */
const DOUBLE_CLICK_MS = 400;

/** The questions that it leaves open are asked outside the door, since the user can go on working beside them. */
type Reached = { entry: RunResult } | { situation: Situation; progress: GitProgress };

/** False for a merge of the user's own, beside an operation that has not checked anything out. */
export const isAtConflicts = ({ operation }: OpenRepository): boolean => !operation || !!operation.checkout;

async function forGit<T>(repo: OpenRepository, work: (conflicts: Conflicts) => Promise<T>): Promise<[Situation, T]> {
  const { conflicts } = repo;
  if (!conflicts) throw nothingToDo('No operation is waiting.');
  try {
    return [conflicts.situation, await whileBusy(conflicts.situation.title, () => work(conflicts))];
  } finally {
    await repo.refresh();
  }
}

async function follow(app: App, repo: OpenRepository, reached: Reached, given: RunOptions = {}): Promise<unknown> {
  if ('entry' in reached) return followRun(app, repo, reached.entry);
  const answers = await followGit(repo, reached.situation, reached.progress);
  // An objection is about the same commit as the answers so far.
  return answers && goOn(app, repo, reached.progress.status === 'objected' ? { ...given, ...answers } : answers);
}

async function continueOnce(repo: OpenRepository, answers: RunOptions): Promise<Reached> {
  return act(repo, 'continuing', {}, async ({ kept, runner }) => {
    if (isAtConflicts(repo)) {
      if (!(await offerToMarkEdited(kept, repo))) throw cancelled();
      if (repo.conflicts) requireResolved(repo.conflicts);
      await closeMergeEditors(kept);
      // With an answer to a later question, this one has been asked.
      const isFirstTry = !Object.keys(answers).length;
      if (isFirstTry && repo.conflicts && !(await acceptsNewErrors(repo, repo.conflicts))) throw cancelled();
    }
    const title = repo.operation?.plan.title;
    if (title) return { entry: await drive(repo, title, (options) => runner.resume({ ...options, ...answers })) };
    const [situation, progress] = await forGit(repo, (conflicts) => continueSituation(kept, conflicts, answers));
    return { situation, progress };
  });
}

async function goOn(app: App, repo: OpenRepository, answers: RunOptions): Promise<unknown> {
  let reached: Reached;
  try {
    reached = await continueOnce(repo, answers);
  } catch (error) {
    // Only a single commit can be given another message, or be made without its hooks.
    const action = repo.conflicts?.situation.action;
    if (!isKind(error, 'hook-refused') || action === 'rebase' || action === 'am') throw error;
    const commitMessage = await preparedMessage(repo.conflictGit);
    void showHookRefusal(app, repo, { message: error.message, output: error.output, commitMessage });
    return undefined;
  }
  return follow(app, repo, reached, answers);
}

async function optionsFor(repo: OpenRepository, { answer }: Target): Promise<RunOptions> {
  if (answer === 'skip-hooks') return { noVerify: true };
  if (answer === 'amend') return { amend: true };
  if (answer !== 'edit-message') return {};
  await repo.refresh('files');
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

export async function continueStopped({ app, repo, target }: Invocation): Promise<unknown> {
  if (target.answer !== 'show-output') return goOn(app, repo, await optionsFor(repo, target));
  await repo.refresh('files');
  return showHookOutput(app, printedAt(stopOf(repo.operation)));
}

export const droppedByGivingUp = async (repo: OpenRepository, isAbort: boolean): Promise<string[]> =>
  repo.conflicts && isAtConflicts(repo) ? editsAtRisk(repo.conflictGit, repo.conflicts, isAbort) : [];

/** Asks only when there is work to lose. Returns its files. */
async function giveUp(kept: Kept, repo: OpenRepository, verb: 'Skip' | 'Abort'): Promise<string[]> {
  const edited = await droppedByGivingUp(repo, verb === 'Abort');
  if (edited.length && !(await confirm(`${verb}, and drop your edits to ${listed(edited, 3)}?`, COPY_IS_KEPT, verb)))
    throw cancelled();
  if (isAtConflicts(repo)) await closeMergeEditors(kept);
  return edited;
}

async function skipOnce({ kept, runner }: Inside, repo: OpenRepository): Promise<Reached> {
  const edited = await giveUp(kept, repo, 'Skip');
  const title = repo.operation?.plan.title;
  if (title) return { entry: await drive(repo, title, (options) => runner.skip(options)) };
  const [situation, progress] = await forGit(repo, (conflicts) => skipSituation(kept, conflicts.situation));
  mentionSaved(kept, edited);
  return { situation, progress };
}

export async function skipStopped({ app, repo }: Invocation): Promise<void> {
  const reached = await act(repo, 'skipping', { halfMerged: true }, async (inside) => {
    const [skipped] = await Promise.all([skipOnce(inside, repo), delay(DOUBLE_CLICK_MS)]);
    return skipped;
  });
  await follow(app, repo, reached);
}

export async function abortStopped({ app, repo }: Invocation): Promise<void> {
  const entry = await act(repo, 'aborting', { halfMerged: true }, async ({ kept, runner }) => {
    const edited = await giveUp(kept, repo, 'Abort');
    const title = repo.operation?.plan.title;
    if (title) return drive(repo, `Aborting: ${title}`, () => runner.abort());
    const [situation, notes] = await forGit(repo, (conflicts) => abortSituation(kept, conflicts));
    const copies = edited.length ? [`Your version of ${listed(edited, 3)} was kept.`] : [];
    void inform([`Aborted: ${situation.title}.`, ...notes, ...copies].join(' '), {
      'Recover…': edited.length > 0 && invoke('recover', { repository: repo.root }),
    });
    return undefined;
  });
  if (entry) await followRun(app, repo, entry);
}

/** Goes on by itself once the user has committed the resolution, in the editor or a terminal. */
export async function continueAfterCommit(app: App, repo: OpenRepository): Promise<void> {
  const idle = (): boolean =>
    !repo.busy && !repo.acting && !isLocked(repo.repository) && repo.operation?.worktree === repo.root;
  const { operation } = repo;
  if (!operation || !idle() || repo.conflicts) return;
  // Another window may have taken over while git was asked.
  if ((await repo.runner.finishedByHand(operation)) && idle()) await resume(app, repo, operation);
}
