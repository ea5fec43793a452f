// Creates, moves or deletes a ref.
import { reportCaught } from '../../../git/caught';
import type { Oid } from '../../../git/git';
import { isAncestor } from '../../../git/log';
import { isOid, requireCommit } from '../../../git/refs';
import type { RefStep } from '../../plan/plan';
import { leaveCheckoutOf } from '../checkout';
import { moveRef, worktreesOn } from '../moveRef';
import { movedError, type Operation, type StepKind, type StepResult } from '../operation';

interface RefValues {
  from: Oid | null;
  to: Oid | null;
  now: Oid | null;
}

async function valuesOf(operation: Operation, { ref, to }: RefStep): Promise<RefValues> {
  const { expected, running } = operation.entry;
  const now = await operation.read(ref);
  const known = [expected, running?.before ?? {}].find((values) => ref in values);
  return {
    now,
    from: known ? (known[ref] ?? null) : now,
    to: to && (isOid(to) ? to : await requireCommit(operation.git, to)),
  };
}

async function move(operation: Operation, step: RefStep, { from, to, now }: RefValues): Promise<StepResult> {
  const { ref, config, soft, files } = step;
  if (now !== from && now !== to) throw movedError(ref);
  await leaveCheckoutOf(operation, ref);
  const worktrees = await worktreesOn(operation, ref);
  const isForward = !!worktrees.length && !!from && !!to && (await isAncestor(operation.git, from, to));
  await operation.begin({ [ref]: from });
  await moveRef(operation, {
    ref,
    from,
    to,
    config,
    soft,
    files,
    worktrees,
    hook: isForward ? 'post-merge' : 'post-checkout',
  });
  return undefined;
}

export const ref: StepKind<RefStep> = {
  async run(operation, step) {
    const values = await valuesOf(operation, step);
    if (values.now !== values.to) return move(operation, step, values);
    // Someone else has done it, and has seen to the work tree.
    operation.entry.expected[step.ref] = values.to;
    return undefined;
  },

  continue: async (operation, step) => move(operation, step, await valuesOf(operation, step)),

  async abort(operation, step) {
    const values = await valuesOf(operation, step);
    // Once the ref has moved, the step is easier to finish and take back than to find half done.
    if (values.now === values.to) await move(operation, step, values).catch(reportCaught);
  },
};
