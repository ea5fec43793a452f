// Checks a branch out after its merge or its cherry-picks, to run the user's command there or to let them look, test and amend.
import { existsSync } from 'node:fs';
import type { Git } from '../../../git/git';
import { isAncestor } from '../../../git/log';
import { treeOf } from '../../../git/objects';
import { currentBranch, HEADS, resolveRev } from '../../../git/refs';
import { untrackedFiles, untrackedPaths } from '../../../git/status';
import { FEW, listed } from '../../../util/words';
import type { CheckStep } from '../../plan/plan';
import { amendAsAnswered, hideFromCheck, isDirty } from '../amend';
import { checkOut, checkoutGit, isHeldElsewhere, placeWithoutAsking } from '../checkout';
import { checkoutOf, runningOf } from '../entry';
import { moveRef, worktreesOn } from '../moveRef';
import { movedError, type Operation, type StepKind, type StepResult } from '../operation';
import { adoptTag, commitWhatIsLeft, settleTag } from '../releaseTool';
import type { CheckStop } from '../stop';

const waiting = (message: string): CheckStop => ({ reason: 'check', message });

async function run(operation: Operation, step: CheckStep): Promise<StepResult> {
  const { entry } = operation;
  const ref = HEADS + step.name;
  const tip = await operation.read(ref);
  if (!tip) throw movedError(ref);
  const place = await placeWithoutAsking(operation);
  const isElsewhere = isHeldElsewhere(operation, place, await worktreesOn(operation, ref));
  await checkOut(operation, place, isElsewhere ? tip : ref, []);
  const git = await checkoutGit(operation);
  await hideFromCheck(operation, git, checkoutOf(entry).leftOut ?? []);
  entry.running = { before: { [ref]: tip }, started: true, untracked: await untrackedPaths(git) };
  await operation.save();
  const pause = waiting(`${step.name} is checked out, for you to look at, test and amend.`);
  return checkCommit(operation, git, step, pause);
}

/** A pass counts only for the tree that the branch ends with. `withoutCommand` is for when nothing can be run. */
async function checkCommit(
  operation: Operation,
  git: Git,
  step: CheckStep,
  withoutCommand?: CheckStop,
): Promise<StepResult> {
  const { options, entry } = operation;
  const command = step.command ?? step.task;
  const [tree, beside] = [await treeOf(git, 'HEAD'), await untrackedFiles(git)];
  const passed = command ? await options.runCheck?.(step, git.cwd) : undefined;
  if (passed === undefined) return withoutCommand ?? requireClean(operation, git, step);
  if (passed && step.prepares) {
    await commitWhatIsLeft(operation, git, step.prepares.message);
    await adoptCommits(operation, step);
    return settleTag(operation, step);
  }
  // What the check itself leaves behind is not the user's to commit.
  const running = runningOf(entry);
  running.untracked = await untrackedPaths(git);
  if (!passed) return { ...waiting(`“${command}” failed on ${step.name}.`), hasFailed: true };
  const stop = await requireClean(operation, git, step);
  if (stop) return stop;
  if ((await treeOf(git, HEADS + step.name)) !== tree)
    return waiting(`“${command}” did not run on what ${step.name} has now. Continue to run it again.`);
  if (beside.length) operation.note(`“${command}” ran beside ${listed(beside, FEW)}, which git does not track.`);
  return undefined;
}

/** Makes the user's commits a part of the operation, so that later merges have them and Abort takes them back. */
async function adoptCommits(operation: Operation, step: CheckStep): Promise<void> {
  const { entry } = operation;
  const ref = HEADS + step.name;
  await adoptTag(operation, step);
  const from = entry.running?.before[ref];
  if (!from || !entry.running || !entry.checkout) return;
  const there = operation.git.at(entry.checkout.path);
  const isDetached = existsSync(there.cwd) && !(await currentBranch(there));
  const head = isDetached ? await resolveRev(there, 'HEAD') : undefined;
  // A detached HEAD counts only while it is on the new commit, and not where the user has gone to look at older commits.
  const isOnNew = head && (await isAncestor(there, `${from}^`, head)) && !(await isAncestor(there, head, from));
  const to = isOnNew ? head : await operation.read(ref);
  await moveRef(operation, { ref, from, to });
  entry.running.before[ref] = to;
  await operation.save();
}

async function requireClean(operation: Operation, git: Git, step: CheckStep): Promise<StepResult> {
  await adoptCommits(operation, step);
  if (!(await isDirty(git))) return undefined;
  return waiting(`${step.name} has uncommitted changes. Amend the last commit with them, or discard them.`);
}

export const check: StepKind<CheckStep> = {
  run,
  async continue(operation, step) {
    const { checkout } = operation.entry;
    if (!checkout || !existsSync(checkout.path)) return run(operation, step);
    const git = await checkoutGit(operation);
    const stop = (await amendAsAnswered(operation, git, step)) ?? (await requireClean(operation, git, step));
    if (stop) return stop;
    // The user may have gone to look at another branch.
    if ((await treeOf(git, 'HEAD')) !== (await treeOf(git, HEADS + step.name)) && (step.command ?? step.task))
      return run(operation, step);
    return checkCommit(operation, git, step);
  },
  async abort(operation, step) {
    await adoptCommits(operation, step);
    // They cannot be told from the user's own, which an abort leaves too.
    const { checkout } = operation.entry;
    if (step.prepares && checkout?.returnTo === HEADS + step.name && (await isDirty(await checkoutGit(operation))))
      operation.note(`What “${step.command}” left uncommitted is still in your work tree.`);
  },
};
