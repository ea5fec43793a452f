// Finds, in two runs of lines, which line is another version of which.
import type { KeyReader } from './manifests';
import { bare, isTelling, withoutNumbers, wordsOf } from './text';

const ALIKE = 0.55;
const SAME_BUT_NUMBERS = 0.95;
/** Pairing takes a step for each two lines. */
const MOST_STEPS = 40_000;

interface Profile {
  bare: string;
  shape: string;
  key?: string;
  words: Map<string, number>;
  size: number;
  isTelling: boolean;
}

/** A name says more about a line than its punctuation does. */
const weightOf = (word: string): number => (/\w/.test(word) ? Math.min(3, 1 + word.length / 4) : 0.4);

function profileOf(line: string, keyOf: KeyReader): Profile {
  const words = new Map<string, number>();
  for (const word of wordsOf(line).map(bare)) words.set(word, (words.get(word) ?? 0) + weightOf(word));
  const size = [...words.values()].reduce((sum, weight) => sum + weight, 0);
  return { bare: bare(line), shape: withoutNumbers(line), key: keyOf(line), words, size, isTelling: isTelling(line) };
}

function likenessOf(a: Profile, b: Profile): number {
  if (a.bare === b.bare) return a.isTelling ? 1 : ALIKE;
  if (a.key ?? b.key) return a.key === b.key ? SAME_BUT_NUMBERS : 0;
  if (!a.isTelling || !b.isTelling) return 0;
  let shared = 0;
  for (const [word, weight] of a.words) shared += Math.min(weight, b.words.get(word) ?? 0);
  const likeness = (2 * shared) / (a.size + b.size);
  return a.shape === b.shape ? SAME_BUT_NUMBERS - (1 - likeness) / 10 : Math.min(likeness, SAME_BUT_NUMBERS - 0.1);
}

export const areAlike = (a: string, b: string): boolean =>
  likenessOf(
    profileOf(a, () => undefined),
    profileOf(b, () => undefined),
  ) >= ALIKE;

/** The positions of the pairs, in order. Empty where the runs are too long to compare. */
export function pairLines(first: string[], second: string[], keyOf: KeyReader): [number, number][] {
  if (first.length * second.length > MOST_STEPS) return [];
  const [left, right] = [first.map((line) => profileOf(line, keyOf)), second.map((line) => profileOf(line, keyOf))];
  const width = right.length + 1;
  // For each two positions, the most likeness that the lines from there on can add up to.
  const best = new Float64Array((left.length + 1) * width);
  const bestFrom = (i: number, j: number): number => best[i * width + j] ?? 0;
  const paired = (i: number, j: number): number => {
    const [a, b] = [left[i], right[j]];
    const likeness = a && b ? likenessOf(a, b) : 0;
    return likeness >= ALIKE ? likeness - ALIKE / 1.1 + bestFrom(i + 1, j + 1) : -1;
  };
  for (let i = left.length - 1; i >= 0; i--) {
    for (let j = right.length - 1; j >= 0; j--)
      best[i * width + j] = Math.max(paired(i, j), bestFrom(i + 1, j), bestFrom(i, j + 1));
  }
  const pairs: [number, number][] = [];
  for (let [i, j] = [0, 0]; i < left.length && j < right.length;) {
    if (bestFrom(i, j) === paired(i, j)) pairs.push([i++, j++]);
    else if (bestFrom(i, j) === bestFrom(i + 1, j)) i++;
    else j++;
  }
  return pairs;
}
