// Lets the user reword each merge of a planned merge upwards.
import { HEADS, shortRef } from '../../git/refs';
import { mergeArguments } from '../engine/steps/merge';
import type { MergeStep, Plan, Step } from '../plan/plan';
import { switchCommand } from '../plan/steps';

/** `edit` gets each merge with its usual message. A merge whose message comes back unchanged is left to git. */
export async function withMessages(
  plan: Plan,
  edit: (step: MergeStep, message: string) => Promise<string>,
): Promise<Plan> {
  const steps: Step[] = [];
  const isEditable = (step: Step): step is MergeStep => step.kind === 'merge' && !!(step.upwardsInto || step.ours);
  for (const step of plan.steps) steps.push(isEditable(step) ? await reworded(step, edit) : step);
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
