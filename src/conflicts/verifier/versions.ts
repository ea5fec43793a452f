// What the verifier sees of one file, and the words in which it reports.
import { blocksAround, type PlacedLine } from '../../syntax/outline';

export const MOST_CHANGED_LINES = 1500;
const QUOTED_LENGTH = 50;

export interface FourVersions<T> {
  base: T;
  target: T;
  changed: T;
  result: T;
}

export function eachVersion<T, U>(
  { base, target, changed, result }: FourVersions<T>,
  map: (version: T) => U,
): FourVersions<U> {
  return { base: map(base), target: map(target), changed: map(changed), result: map(result) };
}

/** What the verifier knows besides the versions. */
export interface FileSetting {
  path: string;
  /** The name of the target. */
  branch: string;
  /** The target is the newer branch, and has version numbers of its own. */
  isUpwards: boolean;
}

export const quote = (text: string): string =>
  `“${text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text}”`;

export const saysSomething = ({ text }: PlacedLine): boolean => /[\p{L}\p{N}]/u.test(text);

/** Such as “return x” in “load”, by the first line that says something. */
export function describeLines(lines: PlacedLine[]): string {
  const line = lines.find(saysSomething) ?? lines[0];
  if (!line) return 'a line';
  const around = blocksAround(line.block).filter(({ label }) => !line.text.includes(label));
  const place = around.findLast(({ isItem }) => isItem) ?? around.at(-1);
  return `${quote(line.text)}${place ? ` in ${quote(place.label)}` : ''}`;
}

export const areSame = (a: PlacedLine[], b: PlacedLine[]): boolean =>
  a.length === b.length && a.every(({ key }, i) => key === b[i]?.key);

export const keyOf = ({ key }: PlacedLine): string => key;
