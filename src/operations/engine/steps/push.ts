import { goOnWith } from '../../../git/caught';
import { BranchwiseError, outputOf } from '../../../git/errors';
import type { Oid } from '../../../git/git';
import { watchingHooks } from '../../../git/hooks';
import { isOid, requireCommit, resolveRev, shortRef } from '../../../git/refs';
import { listPushed, push as pushRefs, type PushUpdate } from '../../../git/remote';
import type { PushStep } from '../../plan/plan';
import { leaveCheckout } from '../checkout';
import type { Operation, StepKind, StepResult } from '../operation';
import { dropIfEmpty, fitToServer, followNewRemote, whileRequesting } from './requestPush';

export const describePushed = (remote: string, ref: string): string =>
  `${shortRef(ref)} has been pushed to ${remote}, and stays so.`;

function record(operation: Operation, { remote, reversible }: PushStep, arrived: PushUpdate[]): void {
  for (const { ref, to, lease } of reversible ? arrived : []) {
    const isRecorded = operation.entry.effects.some((effect) => effect.kind === 'push' && effect.ref === ref);
    if (!isRecorded && to !== lease) operation.record({ kind: 'push', remote, ref, from: lease ?? null, to });
  }
}

const listServer = async (operation: Operation, { remote }: PushStep): Promise<Map<string, Oid>> =>
  listPushed(operation.git, await operation.config(), remote);

/** After a crash or a partial refusal, only the remote knows what arrived. */
async function arrivedUpdates(operation: Operation, step: PushStep): Promise<PushUpdate[]> {
  const theirs = await listServer(operation, step);
  return step.updates.filter(({ ref, to }) => (theirs.get(ref) ?? null) === to);
}

async function recordArrived(operation: Operation, step: PushStep): Promise<void> {
  if (step.reversible) record(operation, step, await arrivedUpdates(operation, step).catch(goOnWith([])));
}

/** A server's hook may take a push and drop it. A pull request would then have no branch. */
async function requireOnServer(operation: Operation, step: PushStep): Promise<void> {
  const theirs = await listServer(operation, step).catch(goOnWith(undefined));
  const lost = theirs && step.updates.find(({ ref }) => !theirs.has(ref));
  if (!lost) return;
  const message = `${step.remote} took the push, but does not have ${shortRef(lost.ref)}.`;
  throw new BranchwiseError('push-refused', message, 'Ask whoever runs that server about its hooks.');
}

async function send(operation: Operation, step: PushStep, updates: PushUpdate[]): Promise<StepResult> {
  await leaveCheckout(operation);
  await operation.begin();
  const { result: failure, refusedBy } = await watchingHooks(operation.git, async (git) => {
    try {
      const config = await operation.config();
      const isAtomic =
        !updates.length || (await pushRefs(git, config, step.remote, updates, !operation.entry.noVerify));
      if (!isAtomic)
        operation.note(`${step.remote} cannot take several refs as one, so they were pushed one after another.`);
      return undefined;
    } catch (error) {
      return error;
    }
  });
  if (!failure) {
    if (step.request && step.reversible && updates.length) await requireOnServer(operation, step);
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
  throw step.request ? whileRequesting(operation, step, step.request, failure) : failure;
}

/** The step with the commits that its branches hold by now. */
async function resolved({ git }: Operation, step: PushStep): Promise<PushStep> {
  const updates: PushUpdate[] = [];
  for (const update of step.updates) {
    const { to } = update;
    // An annotated tag is pushed as itself, and not as its commit.
    const value = to && !isOid(to) ? ((await resolveRev(git, to)) ?? (await requireCommit(git, to))) : to;
    updates.push({ ...update, to: value });
  }
  return { ...step, updates };
}

async function run(operation: Operation, planned: PushStep): Promise<StepResult> {
  const { request, reversible } = planned;
  if (request && (await dropIfEmpty(operation, request))) return undefined;
  // Where the server cannot be asked, the push will say why, or its lease will do.
  const onServer = request && reversible && (await listServer(operation, planned).catch(goOnWith(undefined)));
  const stop = onServer && (await fitToServer(operation, planned, request, onServer));
  if (stop) return stop;
  const step = await resolved(operation, planned);
  return send(operation, step, step.updates);
}

export const push: StepKind<PushStep> = {
  run,
  async continue(operation, planned) {
    const step = await resolved(operation, planned);
    const arrived = await arrivedUpdates(operation, step).catch(goOnWith<PushUpdate[]>([]));
    if (planned.request && !arrived.length) {
      await followNewRemote(operation, planned, planned.request);
      return run(operation, planned);
    }
    return send(
      operation,
      step,
      step.updates.filter((update) => !arrived.includes(update)),
    );
  },
  async abort(operation, planned) {
    const step = await resolved(operation, planned);
    if (step.reversible) return recordArrived(operation, step);
    for (const { ref } of await arrivedUpdates(operation, step).catch(goOnWith([])))
      operation.note(describePushed(step.remote, ref));
  },
};
