// What the steps that make commits share: they run in memory if they can, and in a checkout if they must.
import { BranchwiseError, isKind } from '../../git/errors';
import type { Oid } from '../../git/git';
import { readReflog } from '../../git/reflog';
import { headOf, HEADS, REFLOG_ACTION } from '../../git/refs';
import { changesBetween, findAtRisk } from '../../uncommitted/atRisk';
import { requireNoClash } from '../../uncommitted/moveFiles';
import type { Incoming } from '../../uncommitted/obstacles';
import { FEW, listed } from '../../util/words';
import type { BranchStep } from '../plan/plan';
import type { Attempt, BranchKind } from './branchKind';
import { canUseOwn, checkOut, hasOwnChanges, isHeldElsewhere, leaveCheckoutOf, placeWithoutAsking } from './checkout';
import { afterNoVerify, checkoutReason } from './checkoutReason';
import { describeLost, noteDropped, noteLeftOut, noteSettled } from './dropped';
import { tipBefore, type WorktreeChoice } from './entry';
import { abortInCheckout, conflictStop, continueInCheckout, skipInCheckout, startInCheckout } from './inCheckout';
import { moveRef, worktreesOn } from './moveRef';
import { movedError, type Operation, type StepKind, type StepResult } from './operation';
import { CHOOSE_WORKTREE } from './stop';

/** Undefined when the user has to choose. */
async function placeForConflict(operation: Operation): Promise<WorktreeChoice | undefined> {
  if (!(await canUseOwn(operation))) return 'separate';
  return operation.entry.resolveIn ?? ((await hasOwnChanges(operation)) ? undefined : 'own');
}

/** Refuses when the user's edits clash with the result. Without hooks, the step would be refused for that too. */
async function requireEditsFit({ entry, git }: Operation, ref: string, tip: Oid, tree: Oid): Promise<void> {
  const own = git.at(entry.worktree);
  if (entry.checkout || entry.resolveIn === 'own' || (await headOf(own)) !== ref) return;
  const base = entry.stagedChange?.base ?? tip;
  await requireNoClash(own, await findAtRisk(own, { base, incoming: await changesBetween(own, base, tree) }), tree);
}

async function commitInMemory(step: BranchStep, commit: () => Promise<Oid>): Promise<Oid> {
  try {
    return await commit();
  } catch (error) {
    if (!isKind(error, 'git-failed')) throw error;
    const [cause = ''] = error.output.replace(/^\w+: /, '').split('\n');
    const message = `${step.sentence}: git refused to make the commit (${cause.replace(/[.:]$/, '')}).`;
    throw new BranchwiseError('git-failed', message, '', error.output).causedBy(error);
  }
}

async function run<S extends BranchStep>(operation: Operation, kind: BranchKind<S>, step: S): Promise<StepResult> {
  const { entry } = operation;
  const ref = HEADS + step.branch;
  const context = await operation.context();
  // Whether the branch is still there shows when it is moved, or checked out.
  const tip = entry.expected[ref] ?? (await operation.read(ref));
  if (!tip) throw movedError(ref);
  const [attempt, worktrees] = await Promise.all([kind.attempt(context, step, tip), worktreesOn(operation, ref)]);
  const { conflicts, reused, settled, driven = [], commit } = attempt;
  noteDropped(
    operation,
    step,
    driven.filter(({ keepsOurs }) => keepsOurs),
  );
  if (!commit) {
    operation.note(`${step.sentence}: ${step.branch} needed no change.`);
    return undefined;
  }
  if (reused && step.kind === 'cherry-pick') Object.assign(step, { conflicted: reused, wasReused: true });
  if (reused) operation.note(`${step.sentence}: an earlier resolution was reused for ${listed(reused, FEW)}.`);
  if (attempt.lost?.length) operation.note(describeLost(step, attempt.lost));
  if (settled) await noteSettled(operation, step, attempt);

  const needsFiles =
    conflicts.length > 0 || afterNoVerify(await checkoutReason(context, { ...attempt, tip }), entry.noVerify);
  if (needsFiles) return runInCheckout(operation, kind, step, { tip, attempt, worktrees });

  const hadCheckout = !!entry.checkout;
  await leaveCheckoutOf(operation, ref);
  const [to] = await Promise.all([commitInMemory(step, commit), operation.begin({ [ref]: tip })]);
  await noteLeftOut(operation, kind, step, tip, to);
  await moveRef(operation, {
    ref,
    from: tip,
    to,
    addsCommits: true,
    hook: kind.afterHook,
    worktrees: hadCheckout ? undefined : worktrees,
  });
  return undefined;
}

/** What trying a step in memory has found. */
interface StepTrial {
  tip: Oid;
  attempt: Attempt;
  /** Those that have the branch checked out. */
  worktrees: string[];
}

async function runInCheckout<S extends BranchStep>(
  operation: Operation,
  kind: BranchKind<S>,
  step: S,
  { tip, attempt, worktrees }: StepTrial,
): Promise<StepResult> {
  const { entry, git } = operation;
  const { conflicts, reused, settled, carried } = attempt;
  const ref = HEADS + step.branch;
  if ((await operation.read(ref)) !== tip) throw movedError(ref);
  if (reused || ((settled || carried?.length) && !conflicts.length)) entry.resolution = { tip, tree: attempt.tree };
  if (entry.resolution?.tip !== tip) entry.resolution = undefined;
  const isSettled = !conflicts.length || !!entry.resolution;
  const place = isSettled ? await placeWithoutAsking(operation) : await placeForConflict(operation);
  if (!place) return { ...conflictStop(step, conflicts), reason: CHOOSE_WORKTREE };
  const tree = entry.resolution?.tree ?? attempt.tree;
  if (isSettled && place === 'own') await requireEditsFit(operation, ref, tip, tree);

  const incoming: Incoming[] = [
    ...(await changesBetween(git, tip, attempt.tree)),
    ...(await changesBetween(git, attempt.tree, tree)),
    ...((await attempt.passing?.()) ?? []),
  ];
  const returnsToIt = place === 'separate' && entry.checkout?.returnTo === ref;
  const isElsewhere = returnsToIt || isHeldElsewhere(operation, place, worktrees);
  await checkOut(operation, place, isElsewhere ? tip : ref, incoming);
  await operation.begin({ [ref]: tip });
  return startInCheckout(operation, kind, step, attempt);
}

/** After a crash: the step is done if the branch's last move was Branchwise's. Returns whether it is. */
async function recoverFromMemory<S extends BranchStep>(
  operation: Operation,
  kind: BranchKind<S>,
  step: S,
): Promise<boolean> {
  const ref = HEADS + step.branch;
  const [from, to] = [tipBefore(operation.entry, step), await operation.read(ref)];
  const [last] = await readReflog(operation.git, [ref], 1);
  if (!to || to === from || !(last?.action ?? REFLOG_ACTION).startsWith(REFLOG_ACTION)) return false;
  await moveRef(operation, { ref, from, to, addsCommits: true, hook: kind.afterHook });
  return true;
}

export function branchStep<S extends BranchStep>(kind: BranchKind<S>): StepKind<S> {
  return {
    run: (operation, step) => run(operation, kind, step),

    async continue(operation, step) {
      const { entry } = operation;
      if (entry.running?.started) {
        const outcome = await continueInCheckout(operation, kind, step);
        if (outcome !== 'start-again') return outcome;
      } else if (await recoverFromMemory(operation, kind, step)) return undefined;
      entry.running = undefined;
      entry.expected[HEADS + step.branch] = await operation.read(HEADS + step.branch);
      return run(operation, kind, step);
    },

    async abort(operation, step) {
      if (operation.entry.running?.started) await abortInCheckout(operation, kind, step);
      else await recoverFromMemory(operation, kind, step);
    },

    skipCommit: (operation, step) => skipInCheckout(operation, kind, step),
  };
}
