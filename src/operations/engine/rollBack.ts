// Takes back everything that an operation has done, newest first. It can be repeated after a crash or a refusal.
import { existsSync } from 'node:fs';
import { shortRef } from '../../git/refs';
import { readUnmerged } from '../../git/staging';
import { actionAt } from '../../git/worktrees';
import { abortAction } from '../../uncommitted/discard';
import { requestFor } from '../pullRequests/skipped';
import { putWorkBack, switchBack } from './checkout';
import type { Effect } from './entry';
import { mentionCopies } from './inCheckout';
import { retryKept } from './keptWork';
import type { Operation } from './operation';
import { reverse } from './reverse';
import { kindOf } from './steps';
import { describePushed } from './steps/push';

/** Ends the step that has stopped or crashed, without taking it any further than it must. */
export async function abortStep(operation: Operation): Promise<void> {
  const { entry } = operation;
  const step = entry.plan.steps[entry.next];
  if (step && entry.running) await kindOf(step).abort(operation, step);
  entry.running = undefined;
  entry.resolution = undefined;
  await operation.save();
}

/** Conflicts that belong to no action, as after `git merge --quit`, would bar the way back. */
async function dropStrayConflicts(operation: Operation): Promise<void> {
  const { checkout, plan } = operation.entry;
  if (!checkout || checkout.separate || !existsSync(checkout.path)) return;
  const git = operation.git.at(checkout.path);
  if ((await actionAt(git)) || !(await readUnmerged(git)).size) return;
  mentionCopies(operation, await abortAction(git, undefined, `Before aborting “${plan.title}”`, true));
}

async function takeBack(operation: Operation, effect: Effect): Promise<void> {
  if (effect.kind === 'push') return operation.note(describePushed(effect.remote, effect.ref));
  if (effect.kind === 'ref') {
    if (![effect.from, effect.to].includes(await operation.read(effect.ref)))
      return operation.note(`${shortRef(effect.ref)} has moved since, so it was left where it is.`);
    operation.entry.expected[effect.ref] = effect.to;
  } else if ('worktree' in effect && !existsSync(effect.worktree)) return;
  const step = reverse(effect);
  // An earlier attempt may have got halfway.
  await kindOf(step).continue(operation, step);
}

async function takeBackDownTo(
  operation: Operation,
  count: number,
  adjust = (effect: Effect): Effect => effect,
): Promise<void> {
  const { entry } = operation;
  for (const effect of entry.effects.slice(count).reverse()) {
    await takeBack(operation, adjust(effect));
    entry.effects.pop();
    entry.running = undefined;
    await operation.save();
  }
}

/** A push that Undo would not take back has left no effect to be noticed by. */
function notePushed(operation: Operation): void {
  const { plan, next, skipped } = operation.entry;
  for (const [index, step] of plan.steps.slice(0, next).entries()) {
    const opened = step.kind === 'request' && requestFor(plan, step.name)?.id;
    if (opened) operation.note(`The pull request ${opened} stays open.`);
    if (step.kind !== 'push' || step.reversible || skipped.includes(index)) continue;
    for (const { ref } of step.updates) operation.note(describePushed(step.remote, ref));
  }
}

export async function rollBack(operation: Operation): Promise<void> {
  const { entry } = operation;
  operation.isAborting = true;
  if (!operation.rollingBack) await abortStep(operation);
  notePushed(operation);
  operation.state = { status: 'aborting' };
  entry.stagedChange = undefined;
  await operation.save();
  const { checkout } = entry;
  if (checkout) {
    await dropStrayConflicts(operation);
    await switchBack(operation);
    // The staged change comes back with the work that was set aside, so the branch must not bring it too.
    const isChangeAside = checkout.setAside.some((id) => id === checkout.holdsStagedChange);
    const withoutChange = (effect: Effect): Effect =>
      effect.kind === 'ref' && isChangeAside ? { ...effect, base: undefined } : effect;
    await takeBackDownTo(operation, checkout.effects, withoutChange);
    await putWorkBack(operation);
  }
  await takeBackDownTo(operation, 0);
  await retryKept(operation, entry.kept);
}
