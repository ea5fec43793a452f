// What a user of the command line can do about what a plan has found.
import { shortOid } from '../git/refs';
import { hasMovableEntry, type Plan } from '../operations/plan/plan';

export const PICK_ANYWAY = 'To pick what is left out, add --anyway.';

export function withHints(plan: Plan): Plan {
  const { skipsPicks, prerequisites = [], warnings } = plan;
  const idsOf = (areCorrections: boolean): string => {
    const wanted = prerequisites.filter(({ isCorrection = false }) => isCorrection === areCorrections);
    return [...new Set(wanted.map(({ commit }) => shortOid(commit)))].join(' ');
  };
  const hints = [
    skipsPicks && PICK_ANYWAY,
    idsOf(false) && `To bring what it needs, name ${idsOf(false)} too.`,
    idsOf(true) && `To bring what corrects it, name ${idsOf(true)} too.`,
    hasMovableEntry(plan) && 'To put the changelog entry under the unreleased changes, add --move-entries.',
  ];
  return { ...plan, warnings: [...warnings, ...hints.flatMap((hint) => hint || [])] };
}
