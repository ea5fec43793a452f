// What to say about an operation that has run to its end.
import { describeOmitted } from '../../conflicts/omitted';
import type { Omission } from '../../placement/presence/omissions';
import { quoted } from '../../util/words';
import { isBranchStep, type Plan } from '../plan/plan';
import type { Entry } from './entry';

/** Sentences about whole commits, and about the parts of a change that resolutions have left out. */
export const describeLeftOut = (subjects: string[] = [], omitted: Omission[] = [], branch?: string): string[] => [
  ...(subjects.length ? [`Left out: ${quoted(subjects)}.`] : []),
  ...(omitted.length ? [`Left out${branch ? ` on ${branch}` : ''}: ${describeOmitted(omitted)}.`] : []),
];

/** A sentence for each pull request that was to be opened or updated, and was not. */
export const unsentRequests = ({ requests = [] }: Plan): string[] =>
  requests.flatMap(({ id, base, failure }) =>
    failure ? `The pull request into ${base} was not ${id ? 'updated' : 'opened'}: ${failure}` : [],
  );

export const leftOutBy = ({ plan, leftOut, status }: Entry): string[] => [
  ...(status === 'done' ? unsentRequests(plan) : []),
  ...describeLeftOut(leftOut),
  ...plan.steps.filter(isBranchStep).flatMap(({ omitted, branch }) => describeLeftOut([], omitted, branch)),
];

export const isDoneInPart = (entry: Entry): boolean => entry.skipped.length + leftOutBy(entry).length > 0;

/** It is only "Done" if nothing is `lacking`. */
export const describeDone = (title: string, lacking: string[]): string =>
  [`${lacking.length ? 'Done in part' : 'Done'}: ${title}.`, ...lacking].join(' ');

export function describeEnd(entry: Entry): string {
  const { title, steps } = entry.plan;
  const skipped = entry.skipped.flatMap((index) => steps[index]?.sentence ?? []);
  return describeDone(title, [...(skipped.length ? [`Skipped: ${quoted(skipped)}.`] : []), ...leftOutBy(entry)]);
}
