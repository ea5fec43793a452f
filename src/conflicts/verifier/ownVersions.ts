// The one thing that a merge upwards may leave out: a version that the newer branch sets for itself.
import { countBy, difference } from 'es-toolkit/array';
import { VERSION, type PlacedLine } from '../../syntax/outline';
import { positionsBy } from './locator';
import type { FourVersions } from './versions';

const LONGEST_LINE = 400;
const SETS_VERSION = /^[^=(]*VERSION\w* *=(?= *["'\d])/;
const TIMESTAMP = /\d{4}-\d\d-\d\dT\d\d:\d\d/;
/** The parts of one version stand this close together, as a number and its hash or its date do. */
const NEAR = 8;

export type LinePair = [before: PlacedLine, after: PlacedLine];

const versionsIn = ({ text }: PlacedLine): string[] => (text.length > LONGEST_LINE ? [] : (text.match(VERSION) ?? []));
const numbersIn = (line: PlacedLine): string[] =>
  versionsIn(line).flatMap((each) => /^v?(\d+\.[\d.]*\d|\d{1,3}$)/.exec(each)?.[1] ?? []);

/** The same for two lines that differ only in their versions, and are in the same place. */
function stemOf({ key, block, text }: PlacedLine): string {
  if (text.length > LONGEST_LINE) return key;
  return `${block.key}\0${(SETS_VERSION.exec(text)?.[0] ?? text).replace(VERSION, '0')}`;
}

export const differInVersion = (a: PlacedLine, b?: PlacedLine): boolean => !!b && stemOf(a) === stemOf(b);

const isLater = (a: string, b: string): boolean => a.localeCompare(b, 'en', { numeric: true }) > 0;

/** The base's lines, of those edits for which the target has left the old version behind and has no earlier one. */
export function withOwnVersion(edits: LinePair[], { target, changed }: FourVersions<PlacedLine[]>): Set<PlacedLine> {
  if (!edits.length) return new Set();
  const inTarget = positionsBy(target, stemOf);
  const [onTarget, inChange] = [target, changed].map((lines) => countBy(lines.flatMap(versionsIn), (each) => each));
  const isOwn = ([before, after]: LinePair): boolean => {
    const same = inTarget(stemOf(before)).flatMap((at) => target[at] ?? []);
    const old = difference(versionsIn(before), versionsIn(after));
    const fresh = difference(numbersIn(after), numbersIn(before));
    if (!same.length) return old.every((each) => (onTarget?.[each] ?? 0) <= (inChange?.[each] ?? 0));
    return same.every(
      (line) => line.key !== before.key && !fresh.some((each) => numbersIn(line).some((own) => isLater(each, own))),
    );
  };
  const own = edits
    .filter((edit) => (numbersIn(edit[0]).length || TIMESTAMP.test(edit[0].text)) && isOwn(edit))
    .map(([before]) => before);
  const isPartOfOwn = ([before]: LinePair): boolean =>
    !numbersIn(before).length && own.some(({ row }) => Math.abs(row - before.row) <= NEAR);
  return new Set([...own, ...edits.filter(isPartOfOwn).map(([before]) => before)]);
}
