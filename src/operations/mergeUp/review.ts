// Changes a planned merge upwards for a user who wants a say in each merge: its message, and a check afterwards.
import { HEADS, shortRef } from '../../git/refs';
import { mergeArguments } from '../engine/steps/merge';
import { isMergeUp, type Check, type CheckStep, type MergeStep, type Plan, type Step } from '../plan/plan';
import { switchCommand } from '../plan/steps';

/** Adds the check after each merge, in place of any other. Without one, there is none. */
export function withChecks(plan: Plan, check?: Check): Plan {
  const steps = plan.steps.filter(({ kind }) => kind !== 'check');
  return {
    ...plan,
    steps: steps.flatMap((step): Step[] => (check && isMergeUp(step) ? [step, checkStep(step.branch, check)] : [step])),
  };
}

function checkStep(name: string, check: Check): CheckStep {
  const what = check.command ?? check.task;
  const sentence = what ? `Run “${what}” on ${name}` : `Pause on ${name}`;
  return { kind: 'check', sentence, name, ...check, commands: [switchCommand(HEADS + name)] };
}

/** `edit` gets each merge with its usual message. A merge whose message comes back unchanged is left to git. */
export async function withMessages(
  plan: Plan,
  edit: (step: MergeStep, message: string) => Promise<string>,
): Promise<Plan> {
  const steps: Step[] = [];
  for (const step of plan.steps) steps.push(isMergeUp(step) ? await reworded(step, edit) : step);
  return { ...plan, steps };
}

async function reworded(
  step: MergeStep,
  edit: (step: MergeStep, message: string) => Promise<string>,
): Promise<MergeStep> {
  const usual = step.message ?? `Merge branch '${shortRef(step.source)}' into ${step.upwardsInto}`;
  const message = await edit(step, usual);
  if (!message || message === usual) return step;
  const edited = { ...step, message };
  return { ...edited, commands: [switchCommand(HEADS + step.branch), mergeArguments(edited)] };
}
