// Steps that make sense only after an earlier one has run.
import { shortOid } from '../../git/refs';
import { isBranchStep, type Step } from '../plan/plan';
import { adjustRequests } from '../pullRequests/skipped';
import type { Effect, EntryProgress } from './entry';

/** Once a step has made the commit that later merges name by its stand-in, they get the real one. */
export function passOnCommit({ plan, next }: EntryProgress, step: Step, effect?: Effect): void {
  const standIn = isBranchStep(step) && step.standIn;
  if (!standIn || effect?.kind !== 'ref' || !effect.from || !effect.to) return;
  const { from, to } = effect;
  const real = (text: string): string =>
    text.replace(`${standIn}^`, from).replace(standIn, to).replace(shortOid(standIn), shortOid(to));
  for (const later of plan.steps.slice(next + 1)) {
    if (later.kind !== 'merge' || later.awaits !== standIn) continue;
    later.awaits = undefined;
    later.source = real(later.source);
    later.message &&= real(later.message);
    later.commands = later.commands.map((command) => command.map(real));
  }
}

/**
 * Where a branch is merged in parts, the later parts go with a skipped one. Recording a commit as merged would
 * otherwise also record all that came before it, and the last part would bring what was to stay behind.
 */
export function skipStep(entry: EntryProgress): void {
  const { plan } = entry;
  const step = plan.steps[entry.next];
  adjustRequests(plan, entry.next);
  entry.skipped.push(entry.next++);
  if (step?.kind !== 'merge' || !step.isPart) return;
  if (plan.steps[entry.next]?.kind === 'check') entry.skipped.push(entry.next++);
  const following = plan.steps[entry.next];
  if (following?.kind === 'merge' && following.branch === step.branch) skipStep(entry);
}
