// What to say about an operation that has run to its end.
import { quoted } from '../../util/words';
import type { Entry } from './entry';

export const isDoneInPart = ({ skipped, leftOut = [] }: Entry): boolean => skipped.length + leftOut.length > 0;

export const describeLeftOutCommits = (subjects: string[] = []): string[] =>
  subjects.length ? [`Left out: ${quoted(subjects)}.`] : [];

/** It is only "Done" if no step was skipped and no commit left out. */
export function describeDone(title: string, leftOut: string[] = [], skipped: string[] = []): string {
  const lacking = [...(skipped.length ? [`Skipped: ${quoted(skipped)}.`] : []), ...describeLeftOutCommits(leftOut)];
  return [`${lacking.length ? 'Done in part' : 'Done'}: ${title}.`, ...lacking].join(' ');
}

export const describeEnd = ({ plan, skipped, leftOut }: Entry): string =>
  describeDone(
    plan.title,
    leftOut,
    skipped.flatMap((index) => plan.steps[index]?.sentence ?? []),
  );
