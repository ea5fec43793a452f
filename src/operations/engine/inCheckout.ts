// Runs a step as git's own command in the checkout, where a conflict or a hook can stop it.
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { printed, type Git, type Oid } from '../../git/git';
import { COMMIT_HOOKS, VERIFYING_HOOKS, watchingHooks, withoutHooks } from '../../git/hooks';
import { isAncestor } from '../../git/log';
import { currentBranch, HEADS, requireCommit, resolveRev } from '../../git/refs';
import { preparedMessage } from '../../git/preparedMessage';
import { unappliedError } from '../../git/sequencer';
import type { GitResult } from '../../git/simpleGit';
import { resolvedAtStop } from '../../git/series';
import { unmergedPaths, writeTree } from '../../git/staging';
import { untrackedPaths } from '../../git/status';
import { actionAt, gitDirOf, rebasedRef } from '../../git/worktrees';
import { abortAction, discarding } from '../../uncommitted/discard';
import { savedPlace, type SavedWork } from '../../uncommitted/saved';
import { FEW, listed } from '../../util/words';
import type { BranchStep } from '../plan/plan';
import type { Attempt, BranchKind, StepCheckout } from './branchKind';
import { canUseOwn, checkoutGit, leaveCheckout } from './checkout';
import { afterNoVerify, checkoutReason } from './checkoutReason';
import { noteLeftOut, noteUnchanged } from './dropped';
import { checkoutOf, runningOf, tipBefore, type EntryProgress, type Resolution } from './entry';
import { keepAddedUntracked, lookAtWaitingCommit, noteCommittedMarkers } from './fixUps';
import { moveRef } from './moveRef';
import type { Operation, StepResult } from './operation';
import { stopFor, type FailedStop, type Stop } from './stop';

/** A hook may run a whole test suite, and the journal keeps what it printed. */
const MOST_OUTPUT = 100_000;

export const conflictStop = (step: BranchStep, paths: string[]): Stop => ({
  reason: 'conflict',
  message: `${step.sentence}: conflicts in ${listed(paths, FEW)}.`,
});

async function gitFor<S extends BranchStep>(operation: Operation, kind: BranchKind<S>): Promise<Git> {
  const git = await checkoutGit(operation);
  return kind.withDrivers?.(git, await operation.config()) ?? git;
}

/** The checkout's git, if it is stopped in this step. The user may have finished or aborted it by hand. */
async function stoppedGit<S extends BranchStep>(
  operation: Operation,
  kind: BranchKind<S>,
  step: S,
): Promise<Git | undefined> {
  const { entry } = operation;
  if (!entry.running?.started || !entry.checkout || !existsSync(entry.checkout.path)) return undefined;
  const git = await gitFor(operation, kind);
  await kind.markStopped?.(git, step, tipBefore(entry, step));
  if ((await actionAt(git)) !== kind.action) return undefined;
  const [branch, rebased] = [await currentBranch(git), rebasedRef(await gitDirOf(git))];
  const head = branch ? HEADS + branch : rebased;
  return !head?.startsWith(HEADS) || head === HEADS + step.branch ? git : undefined;
}

/** The commit that finished the step in the checkout, whoever made it. */
export async function finishedCommit(entry: EntryProgress, git: Git, step: BranchStep): Promise<Oid | undefined> {
  const from = tipBefore(entry, step);
  const there = git.at(checkoutOf(entry).path);
  let to = await resolveRev(git, HEADS + step.branch);
  if (to === from && existsSync(there.cwd) && !(await currentBranch(there))) to = await resolveRev(there, 'HEAD');
  if (!to || to === from) return undefined;
  const needed = step.kind === 'rebase' ? [step.onto] : [from, runningOf(entry).mergeHead ?? from];
  return (await Promise.all(needed.map((oid) => isAncestor(git, oid, to)))).every(Boolean) ? to : undefined;
}

async function moveBranchTo<S extends BranchStep>(
  operation: Operation,
  kind: BranchKind<S>,
  step: S,
  to: Oid,
): Promise<undefined> {
  const from = tipBefore(operation.entry, step);
  await noteUnchanged(operation, step, from, to);
  await noteLeftOut(operation, kind, step, from, to);
  if (to === from) operation.note(`${step.sentence}: ${step.branch} needed no change.`);
  await moveRef(operation, { ref: HEADS + step.branch, from, to, addsCommits: true, hook: kind.afterHook });
  return undefined;
}

/** HEAD is detached while the branch is checked out elsewhere too. For the length of a commit, hooks get its name. */
async function onBranch<T>(git: Git, ref: string, work: () => Promise<T>): Promise<T> {
  if ((await currentBranch(git)) || (await resolveRev(git, 'HEAD')) !== (await resolveRev(git, ref))) return work();
  await git.run(['symbolic-ref', 'HEAD', ref]);
  try {
    return await work();
  } finally {
    await git.run(['update-ref', '--no-deref', 'HEAD', await requireCommit(git, 'HEAD')]);
  }
}

/** Runs one of the step's commands, and works out from git's state how it went. */
async function perform<S extends BranchStep>(
  operation: Operation,
  kind: BranchKind<S>,
  step: S,
  command: (checkout: StepCheckout) => Promise<GitResult>,
): Promise<StepResult> {
  const { entry, options } = operation;
  const running = runningOf(entry);
  const { noVerify } = entry;
  // `--no-verify` leaves some hooks running, and `git am` has known it only since 2.40.
  const flagIsNotEnough = kind.action === 'am' || (!!running.refusedBy && !VERIFYING_HOOKS.includes(running.refusedBy));
  const [plain, config] = [await gitFor(operation, kind), await operation.config()];
  const git = noVerify && flagIsNotEnough ? withoutHooks(plain, config) : plain;
  running.message = options.message ?? running.message;
  const { message } = running;
  const watch = (): Promise<{ result: GitResult; refusedBy?: string }> =>
    watchingHooks(git, (watched) => command({ git: watched, running, noVerify, message }));
  const hasStoppedBefore = running.clean !== undefined;
  const meetsNewCommit = kind.isSeries || !hasStoppedBefore;
  const { result, refusedBy } = await (kind.isSeries ? watch() : onBranch(git, HEADS + step.branch, watch));

  const action = await actionAt(git);
  if (!result.code && !action) return moveBranchTo(operation, kind, step, await requireCommit(git, 'HEAD'));

  let conflicts = await unmergedPaths(git);
  // With rerere.autoUpdate, git stops with its conflicts staged already.
  if (!conflicts.length && action && !refusedBy && meetsNewCommit && config.isTrue('rerere.autoupdate'))
    conflicts = [...(await resolvedAtStop(git, await gitDirOf(git))).keys()];
  running.refusedBy = refusedBy;
  running.mergeHead = await resolveRev(git, 'MERGE_HEAD');
  running.clean = !conflicts.length && running.clean !== false;
  const unapplied = action === 'am' && !refusedBy ? await unappliedError(git) : undefined;
  if (conflicts.length || unapplied || !running.untracked) running.untracked = await untrackedPaths(git);
  if (conflicts.length) return conflictStop(step, conflicts);
  if (unapplied) {
    running.clean = false;
    return { ...stopFor(unapplied), output: printed(result) };
  }
  if (!action) running.started = false;
  const stop: FailedStop = {
    reason: 'failed',
    message: `${step.sentence}: git refused.`,
    output: printed(result).slice(-MOST_OUTPUT),
  };
  if (!refusedBy) return stop;
  const commitMessage = action && !kind.isSeries ? (message ?? (await preparedMessage(git))) : undefined;
  return { ...stop, message: `${step.sentence}: the ${refusedBy} hook refused.`, hook: refusedBy, commitMessage };
}

/** Settles the conflicts that git has just stopped at in the way that they were settled elsewhere. */
async function loadResolution(operation: Operation, git: Git, { tree, message }: Resolution): Promise<void> {
  const { entry } = operation;
  await git.run(['read-tree', '--reset', '-u', tree], { plain: true });
  runningOf(entry).message = message;
  entry.resolution = undefined;
  await operation.save();
}

export async function startInCheckout<S extends BranchStep>(
  operation: Operation,
  kind: BranchKind<S>,
  step: S,
  attempt: Attempt,
): Promise<StepResult> {
  const { entry } = operation;
  runningOf(entry).started = true;
  runningOf(entry).driven = attempt.driven;
  runningOf(entry).handLines = attempt.handLines;
  await operation.save();
  const outcome = await perform(operation, kind, step, (checkout) => kind.start(checkout, step, attempt));
  const isHeldForEdits =
    !!attempt.carried?.length && !runningOf(entry).refusedBy && !!(await actionAt(await checkoutGit(operation)));
  if (!entry.resolution || (outcome?.reason !== 'conflict' && !isHeldForEdits)) return outcome;
  await loadResolution(operation, await checkoutGit(operation), entry.resolution);
  return perform(operation, kind, step, (checkout) => kind.continue(checkout, step));
}

/** A separate worktree lacks the tools that hooks need, so a commit with hooks is made in the user's own. */
async function handOverToOwn(operation: Operation, git: Git, step: BranchStep): Promise<boolean> {
  const { entry, options } = operation;
  const [tip, tree] = [tipBefore(entry, step), await writeTree(git)];
  const effect = { tip, tree, hooks: COMMIT_HOOKS };
  const reason = await checkoutReason(await operation.context(), effect);
  if (!afterNoVerify(reason, entry.noVerify)?.hooks.length || !(await canUseOwn(operation))) return false;
  entry.resolution = {
    tip,
    tree,
    message: options.message ?? runningOf(entry).message ?? (await preparedMessage(git)),
  };
  await operation.save();
  await abortAction(git, await actionAt(git), `The resolution of “${step.sentence}”`, true);
  return true;
}

export async function continueInCheckout<S extends BranchStep>(
  operation: Operation,
  kind: BranchKind<S>,
  step: S,
): Promise<StepResult | 'start-again'> {
  const { entry } = operation;
  const git = await stoppedGit(operation, kind, step);
  if (!git) {
    const to = await finishedCommit(entry, operation.git, step);
    if (!to) return 'start-again';
    await noteCommittedMarkers(operation, step, to);
    await keepAddedUntracked(operation, tipBefore(entry, step));
    return moveBranchTo(operation, kind, step, to);
  }
  if (entry.resolution) await loadResolution(operation, git, entry.resolution);
  const conflicts = await unmergedPaths(git);
  if (conflicts.length) return conflictStop(step, conflicts);
  const question = await lookAtWaitingCommit(operation, git, step);
  if (question) return question;
  await keepAddedUntracked(operation, tipBefore(entry, step));
  const mayHandOver = checkoutOf(entry).separate && !kind.isSeries && !runningOf(entry).clean;
  if (mayHandOver && (await handOverToOwn(operation, git, step))) {
    entry.running = undefined;
    await leaveCheckout(operation);
    return 'start-again';
  }
  return perform(operation, kind, step, (checkout) => kind.continue(checkout, step));
}

export function mentionCopies(operation: Operation, saved?: SavedWork): void {
  const { entry } = operation;
  const place = saved && savedPlace({ ...saved, worktree: entry.worktree });
  if (!place) return;
  const where = entry.copiesNote === undefined ? `in ${place}` : `under ${dirname(dirname(place))}`;
  entry.copiesNote ??= entry.notes.length;
  entry.notes[entry.copiesNote] = `Copies of the files as you left them are ${where}.`;
}

export async function abortInCheckout<S extends BranchStep>(
  operation: Operation,
  kind: BranchKind<S>,
  step: S,
): Promise<void> {
  const { entry } = operation;
  const git = await stoppedGit(operation, kind, step);
  await keepAddedUntracked(operation, tipBefore(entry, step));
  if (git) mentionCopies(operation, await abortAction(git, kind.action, `Before giving up “${step.sentence}”`, true));
  const to = await finishedCommit(entry, operation.git, step);
  if (to && to === (await operation.read(HEADS + step.branch))) await moveBranchTo(operation, kind, step, to);
}

export async function skipInCheckout<S extends BranchStep>(
  operation: Operation,
  kind: BranchKind<S>,
  step: S,
): Promise<boolean> {
  const git = kind.isSeries && (await stoppedGit(operation, kind, step));
  if (!git) return false;
  await keepAddedUntracked(operation, tipBefore(operation.entry, step));
  const { saved } = await discarding(git, `Before skipping a commit of “${step.sentence}”`, [kind.action, '--skip']);
  mentionCopies(operation, saved);
  Object.assign(runningOf(operation.entry), { refusedBy: undefined, clean: false });
  // With every commit skipped the branch is as it was, and the whole step counts as skipped.
  return !!(await actionAt(git)) || !!(await finishedCommit(operation.entry, git, step));
}
