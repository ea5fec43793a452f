// Continue, Skip and Abort for an operation that git, and not Branchwise, is running.
import { goOnWith } from '../git/caught';
import { BranchwiseError, refusal } from '../git/errors';
import { printed, type Git } from '../git/git';
import { watchingHooks } from '../git/hooks';
import { patchedPaths } from '../git/mail';
import { wantedMessage, withRebaseEditor } from '../git/rebaseMessages';
import { requireCommit } from '../git/refs';
import { continueAction, unappliedError } from '../git/sequencer';
import { leftOutOf, seriesUnderWay, stoppedPatch } from '../git/series';
import type { GitResult } from '../git/simpleGit';
import type { GitAction } from '../git/state';
import { hasStagedChanges } from '../git/status';
import { gitDirOf } from '../git/worktrees';
import type { Omission } from '../placement/presence/omissions';
import { unstagedPaths } from '../uncommitted/changes';
import { abortAction, changesBackToStart, discarding } from '../uncommitted/discard';
import { FEW, listed } from '../util/words';
import { lookBeforeCommit, madeSince, type CommitAnswers, type Objection } from './beforeCommit';
import { forgetChoices } from './choices';
import { readConflicts, type Conflicts } from './conflicts';
import type { Kept } from './door';
import { readHandWork } from './handEdits';
import { putEditsBack, setEditsAside } from './leftOutEdits';
import { describeOmitted, omittedAtStop } from './omitted';
import { withdrawElsewhere } from './proposals/withdraw';
import type { Situation } from './situation';
import { popTakenBack, takeBackPop } from './stashPop';

const isAction = (action: Situation['action']): action is GitAction => action !== 'stash' && action !== 'other';

export const canContinue = ({ action }: Situation): boolean => isAction(action);
export const canSkip = (situation: Situation): boolean => canContinue(situation) && situation.action !== 'merge';

/** How far git has got. */
export type GitProgress = { notes: string[] } & (
  | { status: 'objected'; objection: Objection }
  /** A rebase is at a reword or a squash. */
  | { status: 'wants-message'; message: string }
  /** At a later commit: for its conflicts, or where the list of a rebase says "edit" or "break". */
  | { status: 'stopped'; conflicts: Conflicts }
  /** `leftOut` has the subjects of the commits that were skipped, or came to nothing. */
  | { status: 'done'; leftOut: string[]; omitted?: Omission[] }
);

export function requireResolved({ files }: Conflicts): void {
  const paths = files.filter(({ resolved }) => !resolved).map(({ path }) => path);
  if (!paths.length) return;
  throw refusal(
    `There are still conflicts in ${listed(paths, FEW)}.`,
    'Accept a side, or edit the file and mark it as resolved.',
  ).offering('showConflicts');
}

function errorOf(result: GitResult, refusedBy?: string): BranchwiseError {
  if (refusedBy) return new BranchwiseError('hook-refused', `The ${refusedBy} hook refused.`, '', printed(result));
  const lines = printed(result).split(/[\r\n]+/);
  const labelled = lines.filter((line) => /^\p{L}+ ?: /u.test(line));
  // "error:" says more than "Executing:", but some languages capitalise both.
  const cause = labelled.find((line) => /^\p{Ll}/u.test(line)) ?? labelled[0] ?? lines[0] ?? '';
  return new BranchwiseError('git-failed', 'Git refused to go on.', cause.replace(/^\p{L}+ ?: /u, ''), printed(result));
}

/** Runs one of git's commands, and works out from its state how that went. */
async function advance(
  kept: Kept,
  { theirs, progress, ours }: Situation,
  action: GitAction,
  command: (git: Git) => Promise<GitResult>,
): Promise<GitProgress> {
  const { git } = kept;
  const series = await seriesUnderWay(git, action, theirs.oid);
  const { result, refusedBy } = await watchingHooks(git, command);
  const conflicts = await readConflicts(git, await gitDirOf(git));
  const hasConflicts = !!conflicts?.files.some(({ resolved }) => !resolved);
  if (!conflicts || !canContinue(conflicts.situation)) {
    const leftOut = series ? await leftOutOf(git, series, await requireCommit(git, 'HEAD')) : [];
    // An autostash may have conflicted at the end.
    return { status: 'done', leftOut, notes: hasConflicts ? [] : await putEditsBack(kept) };
  }
  const now = conflicts.situation;
  const hasMoved = now.progress !== progress || now.theirs.oid !== theirs.oid || now.ours.oid !== ours.oid;
  if (result.code && !hasConflicts) {
    const message = refusedBy ? undefined : await wantedMessage(git);
    if (message !== undefined && hasMoved) return { status: 'wants-message', message, notes: [] };
    // Git also stops with an error at a commit that has become empty, and where rerere has staged a resolution.
    const isAtNextCommit =
      hasMoved && (conflicts.files.length > 0 || ![undefined, theirs.oid].includes(now.theirs.oid));
    if (refusedBy || !isAtNextCommit) {
      const error = (await unappliedError(git)) ?? errorOf(result, refusedBy);
      if (!hasMoved) await putEditsBack(kept);
      throw error;
    }
  }
  return { status: 'stopped', conflicts, notes: [] };
}

export async function continueSituation(
  kept: Kept,
  conflicts: Conflicts,
  answers: CommitAnswers & { noVerify?: boolean } = {},
): Promise<GitProgress> {
  const { git } = kept;
  const { situation } = conflicts;
  const { action, title, since } = situation;
  requireResolved(conflicts);
  if (!isAction(action)) return { status: 'done', leftOut: [], notes: [] };
  const waiting = { situation, isNew: madeSince(git, since), leaveOut: () => setEditsAside(kept, title) };
  const objection = await lookBeforeCommit(kept, waiting, answers);
  if (objection)
    return { status: 'objected', objection: { ...objection, message: `${title}: ${objection.message}` }, notes: [] };
  const message = action === 'rebase' && answers.message === undefined ? await wantedMessage(git) : undefined;
  if (message !== undefined) return { status: 'wants-message', message, notes: [] };
  const isEmptied = action !== 'merge' && conflicts.files.length > 0 && !(await hasStagedChanges(git));
  const omitted = isEmptied ? [] : await omittedAtStop(git, conflicts).catch(goOnWith([]));
  const progress = await advance(kept, situation, action, (watched) => continueAction(watched, action, answers));
  if (progress.status === 'done') return omitted.length ? { ...progress, omitted } : progress;
  if (isEmptied) progress.notes.push('That commit changed nothing, so it was left out.');
  if (omitted.length) progress.notes.push(`That commit is without ${describeOmitted(omitted)}.`);
  return progress;
}

export async function skipSituation(kept: Kept, situation: Situation): Promise<GitProgress> {
  const { action, title } = situation;
  if (action === 'merge' || !isAction(action))
    throw refusal('There is no commit to skip here.', 'Resolve the conflicts, or abort.').offering(
      'showConflicts',
      'abort',
    );
  return advance(kept, situation, action, async (git) => {
    const why = `Before skipping a commit of “${title}”`;
    return (await discarding(await withRebaseEditor(git), why, [action, '--skip'])).result;
  });
}

/** Returns what the user should be told. */
export async function abortSituation(kept: Kept, conflicts: Conflicts): Promise<string[]> {
  const { git } = kept;
  const { situation, files } = conflicts;
  const { action, title } = situation;
  const notes: string[] = [];
  if (action === 'stash') {
    for (const conflict of files) await withdrawElsewhere({ kept, git, situation, conflict });
    notes.push(...(await takeBackPop(kept, conflicts)));
  } else await abortAction(git, isAction(action) ? action : undefined, `Before aborting “${title}”`);
  await forgetChoices(git);
  const left = await readConflicts(git, await gitDirOf(git));
  return [...notes, ...(left ? [] : await putEditsBack(kept))];
}

/** `git am` records no result, so what it has staged would look like the user's work. */
async function patchedByGit(git: Git, { files }: Conflicts): Promise<(path: string) => boolean> {
  const patch = await stoppedPatch(await gitDirOf(git));
  const patched = new Set(patch && (await patchedPaths(git, patch)));
  for (const path of patch ? [...files.map((file) => file.path), ...(await unstagedPaths(git))] : [])
    patched.delete(path);
  return (path) => patched.has(path);
}

/** The files in which Skip or Abort would drop something of the user's. */
export async function editsAtRisk(git: Git, conflicts: Conflicts, isAbort: boolean): Promise<string[]> {
  const { action } = conflicts.situation;
  const { files, onlyUnstaged } = await readHandWork(git, conflicts);
  // Only a rebase resets all the files. The others keep an unstaged edit where they need not touch its file.
  if (action === 'rebase') return files;
  const taken = action === 'stash' ? await popTakenBack(git, conflicts) : isAbort && (await changesBackToStart(git));
  const touched = new Set((taken || []).map(({ path }) => path));
  if (action === 'stash') return files.filter((path) => touched.has(path));
  const isPatchedByGit = await patchedByGit(git, conflicts);
  return files.filter((path) => (onlyUnstaged.includes(path) ? touched.has(path) : !isPatchedByGit(path)));
}
