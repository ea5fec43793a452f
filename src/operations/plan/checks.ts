// Adds the user's check to a plan: after each merge upwards, and after a branch's last cherry-pick.
import { HEADS } from '../../git/refs';
import { isMergeUp, type Check, type CheckStep, type Plan, type Step } from './plan';
import { switchCommand } from './steps';

/** In place of any other check. Without one, there is none. */
export function withChecks(plan: Plan, check?: Check): Plan {
  const steps = plan.steps.filter(({ kind }) => kind !== 'check');
  const lastPicks = new Map(steps.flatMap((step) => (step.kind === 'cherry-pick' ? [[step.branch, step]] : [])));
  const checked = (step: Step): string | undefined => {
    if (step.kind === 'cherry-pick') return lastPicks.get(step.branch) === step ? step.branch : undefined;
    return isMergeUp(step) ? step.branch : undefined;
  };
  return {
    ...plan,
    steps: steps.flatMap((step): Step[] => {
      const name = checked(step);
      return check && name ? [step, checkStep(name, check)] : [step];
    }),
  };
}

export function checkStep(name: string, check: Check): CheckStep {
  const what = check.command ?? check.task;
  const sentence = what ? `Run “${what}” on ${name}` : `Pause on ${name}`;
  return { kind: 'check', sentence, name, ...check, commands: [switchCommand(HEADS + name)] };
}
