// Lines that differ only in their versions, dates or hashes.
import { done, replacing, type Replayed, type Sides } from './splices';

export const versionsIn = (line: string): string[] =>
  line.match(/(?<![\w.])v?\d+(?:\.\d+)+[\w.-]*|(?<=@)v\d+\b/g) ?? [];

/** Positive if `a` has the later version. Undefined where either has none, or both have the same. */
export function compareVersionsIn(a: string, b: string): number | undefined {
  const [ofA, ofB] = [versionsIn(a), versionsIn(b)];
  const at = ofA.findIndex((version, i) => version !== ofB[i]);
  const [first, second] = [ofA[at], ofB[at]].map((version) => /^v?([\d.]*\d)(.*)/.exec(version ?? ''));
  if (!first || !second) return undefined;
  const order = (x = '', y = ''): number => x.localeCompare(y, 'en', { numeric: true });
  // A release comes after its candidates and snapshots.
  return order(first[1], second[1]) || Number(!first[2]) - Number(!second[2]) || order(first[2], second[2]);
}

/** The later version wins. Where that cannot be told, the newer branch's does. */
export function chooseVersion({ alignment, isUpwards }: Sides, partner: number, incoming: string): Replayed {
  const order = compareVersionsIn(incoming, alignment.target[partner] ?? '');
  const takes = order === undefined ? !isUpwards : order > 0;
  return takes ? done('took-version', replacing(partner, [incoming])) : done('kept-version');
}
