import { outputOf } from '../../../git/errors';
import { watchingHooks } from '../../../git/hooks';
import { isOid, requireCommit } from '../../../git/refs';
import { listRemote, push as pushRefs, type PushUpdate } from '../../../git/remote';
import type { PushStep } from '../../plan/plan';
import { leaveCheckout } from '../checkout';
import type { Operation, Outcome, StepKind } from '../operation';

function record(operation: Operation, { remote, reversible }: PushStep, arrived: PushUpdate[]): void {
  for (const { ref, to, lease } of reversible ? arrived : []) {
    const isRecorded = operation.entry.effects.some((effect) => effect.kind === 'push' && effect.ref === ref);
    if (!isRecorded) operation.record({ kind: 'push', remote, ref, from: lease ?? null, to });
  }
}

/** After a crash or a partial refusal, only the remote knows what arrived. */
async function arrivedUpdates({ git }: Operation, { remote, updates }: PushStep): Promise<PushUpdate[]> {
  const theirs = await listRemote(git, remote);
  return updates.filter(({ ref, to }) => (theirs.get(ref) ?? null) === to);
}

async function recordArrived(operation: Operation, step: PushStep): Promise<void> {
  if (step.reversible) record(operation, step, await arrivedUpdates(operation, step).catch(() => []));
}

async function send(operation: Operation, step: PushStep, updates: PushUpdate[]): Promise<Outcome> {
  await leaveCheckout(operation);
  await operation.begin();
  const { result: failure, refusedBy } = await watchingHooks(operation.git, async (git) => {
    try {
      const isAtomic = !updates.length || (await pushRefs(git, step.remote, updates, !operation.entry.noVerify));
      if (!isAtomic)
        operation.note(`${step.remote} cannot take several refs as one, so they were pushed one after another.`);
      return undefined;
    } catch (error) {
      return error;
    }
  });
  if (!failure) {
    record(operation, step, step.updates);
    return undefined;
  }
  // The hooks of a remote on this disk show up too, and those are not the user's to skip.
  if (refusedBy === 'pre-push') {
    return {
      reason: 'failed',
      hook: refusedBy,
      message: `${step.sentence}: the pre-push hook refused.`,
      output: outputOf(failure),
    };
  }
  await recordArrived(operation, step);
  throw failure;
}

/** The step with the commits that its branches hold by now. */
async function resolved({ git }: Operation, step: PushStep): Promise<PushStep> {
  const updates: PushUpdate[] = [];
  for (const update of step.updates) {
    const { to } = update;
    updates.push(to && !isOid(to) ? { ...update, to: await requireCommit(git, to) } : update);
  }
  return { ...step, updates };
}

export const push: StepKind<PushStep> = {
  async run(operation, planned) {
    const step = await resolved(operation, planned);
    return send(operation, step, step.updates);
  },
  async continue(operation, planned) {
    const step = await resolved(operation, planned);
    const arrived = await arrivedUpdates(operation, step);
    return send(
      operation,
      step,
      step.updates.filter((update) => !arrived.includes(update)),
    );
  },
  abort: async (operation, planned) => recordArrived(operation, await resolved(operation, planned)),
};
