// What to say about an operation that has run to its end.
import { FEW, listed } from '../../util/words';
import type { Entry } from './entry';

/** It is only "Done" if nothing was skipped. */
export function describeEnd({ plan, skipped }: Entry): string {
  const sentences = skipped.flatMap((index) => plan.steps[index]?.sentence ?? []).map((each) => `“${each}”`);
  return sentences.length ? `Done in part: ${plan.title}. Skipped: ${listed(sentences, FEW)}.` : `Done: ${plan.title}.`;
}
