// Checks a branch out after its merge or its cherry-picks, to run the user's command there or to let them look, test and amend.
import { existsSync } from 'node:fs';
import type { Git } from '../../../git/git';
import { isAncestor } from '../../../git/log';
import { currentBranch, HEADS, refsContaining, requireCommit, resolveRev } from '../../../git/refs';
import { hasStagedChanges } from '../../../git/status';
import { unstagedPaths } from '../../../uncommitted/changes';
import type { CheckStep } from '../../plan/plan';
import { checkOut, checkoutGit, isHeldElsewhere, placeWithoutAsking } from '../checkout';
import { moveRef, worktreesOn } from '../moveRef';
import { movedError, type Operation, type StepKind, type StepResult } from '../operation';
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
  entry.running = { before: { [ref]: tip }, started: true };
  await operation.save();
  const passed = await runCheck(operation, step);
  if (passed === undefined) return waiting(`${step.name} is checked out, for you to look at, test and amend.`);
  return passed ? finish(operation, step) : failed(step);
}

async function runCheck({ options, entry }: Operation, step: CheckStep): Promise<boolean | undefined> {
  const folder = entry.checkout?.path;
  return (step.command ?? step.task) && folder ? options.runCheck?.(step, folder) : undefined;
}

const failed = ({ name, command, task }: CheckStep): CheckStop => ({
  ...waiting(`“${command ?? task}” failed on ${name}.`),
  hasFailed: true,
});

const isDirty = async (git: Git): Promise<boolean> =>
  (await hasStagedChanges(git)) || (await unstagedPaths(git)).length > 0;

async function amend(operation: Operation, { name }: CheckStep): Promise<StepResult> {
  const git = await checkoutGit(operation);
  if (!(await isDirty(git))) return undefined;
  const head = await requireCommit(git, 'HEAD');
  // After a skipped step, the last commit is somebody else's.
  const others = (await refsContaining(git, head, 'refs/heads', 'refs/remotes')).filter((ref) => ref !== HEADS + name);
  if (others.length || Object.values(operation.entry.plan.expect).includes(head))
    return waiting(`The last commit of ${name} is not this operation’s own, so it is not amended. Commit your edits.`);
  const flags = operation.entry.noVerify ? ['--no-verify'] : [];
  await git.run(['commit', '--all', '--amend', '--no-edit', '--cleanup=whitespace', ...flags], { plain: true });
  return undefined;
}

/** Makes the user's commits a part of the operation, so that later merges have them and Abort takes them back. */
async function adoptCommits(operation: Operation, { name }: CheckStep): Promise<void> {
  const { entry } = operation;
  const ref = HEADS + name;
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

async function finish(operation: Operation, step: CheckStep): Promise<StepResult> {
  await adoptCommits(operation, step);
  if (!(await isDirty(await checkoutGit(operation)))) return undefined;
  return waiting(`${step.name} has uncommitted changes. Amend the last commit with them, or discard them.`);
}

export const check: StepKind<CheckStep> = {
  run,
  async continue(operation, step) {
    const { checkout } = operation.entry;
    if (!checkout || !existsSync(checkout.path)) return run(operation, step);
    const refusal = operation.options.amend ? await amend(operation, step) : undefined;
    const stop = refusal ?? (await finish(operation, step));
    if (stop) return stop;
    return (await runCheck(operation, step)) === false ? failed(step) : finish(operation, step);
  },
  abort: adoptCommits,
};
