// Lists whose order is by rule: imports, authors and dependencies.
import { posix } from 'node:path';
import type { LineEdit } from '../../util/edits';
import { isImport } from '../../placement/reach/sourceText';
import { perObject } from '../../util/memoryCache';
import type { Alignment, Gap } from './alignment';
import type { KeyReader } from './manifests';
import { allOf, done, inserting, type Replayed, type Sides } from './splices';
import { bare, isBlank, isTelling } from './text';
import { chooseVersion } from './versions';

const LIST_FILE = /^(AUTHORS|CONTRIBUTORS|THANKS|\.mailmap|\.gitignore)\b/;

const NEAR = 4;
/** Each new item is compared with each of the target's own beside it. */
const MOST_COMPARED = 20_000;

export type ItemTest = (line?: string) => boolean;

export const itemTestFor =
  (path: string, keyOf: KeyReader): ItemTest =>
  (line = '') =>
    isImport(line) || !!keyOf(line) || (LIST_FILE.test(posix.basename(path)) && !isBlank(line));

const sortKey = (line: string): string =>
  line
    .replace(/^\t[\w.]+ "/, '"')
    .replace(/^\s*(from|import|use) /, '')
    .replace(/[;'",]|[\\/.]/g, (sign) => (/[\\/.]/.test(sign) ? '!' : ''))
    .trimStart();

const ORDERS: ((a: string, b: string) => boolean)[] = [
  (a, b) => sortKey(a).toLowerCase() <= sortKey(b).toLowerCase(),
  (a, b) => sortKey(a) <= sortKey(b),
];

/**
 * Where an item goes among the target's lines from `start` up to `end`. `neighbours` are the items around it on
 * its own side, and tell which order the list has. Undefined if it has none.
 */
function sortedPlace(
  item: string,
  lines: string[],
  start: number,
  end: number,
  neighbours: string[],
  isItem: ItemTest,
): number | undefined {
  const rivals = lines.slice(start, end);
  const block = lines.slice(Math.max(0, start - NEAR), end + NEAR).map((line) => (isItem(line) ? line : ''));
  const isSorted = (some: string[], inOrder: (a: string, b: string) => boolean): boolean =>
    some.every((line, i) => !i || isBlank(line) || isBlank(some[i - 1]) || inOrder(some[i - 1] ?? '', line));
  const order = ORDERS.find((each) => isSorted(block, each) && isSorted(neighbours, each));
  if (!order) return undefined;
  return start + rivals.findLastIndex((line) => !isBlank(line) && order(line, item)) + 1;
}

/** The same lines are asked about each item of a list. */
const placesIn = perObject((lines: string[]) => new Map(lines.map((line, i) => [bare(line), i] as const).reverse()));
const placeOf = (lines: string[], item: string): number | undefined => placesIn(lines).get(bare(item));

export const hasItem = (lines: string[], item: string): boolean => placeOf(lines, item) !== undefined;

/** Whether the target has the item, and will still have it when the change has moved it from its old place. */
function keeps(alignment: Alignment, item: string): boolean {
  const before = placeOf(alignment.base, item);
  return hasItem(alignment.target, item) && (before === undefined || !alignment.isUnchanged(before));
}

/** The imports around it may show that their package has another path on the target. */
function withTargetsPrefix(alignment: Alignment, item: string, { start, end }: LineEdit): string {
  const { base, target } = alignment;
  for (const line of [start - 1, end].filter((each) => isImport(base[each]))) {
    const [parts, after] = [(base[line] ?? '').split(/(?<=[/.\\])/), target[alignment.partnerOf(line) ?? -1]];
    const shared = parts.findIndex((_, i) => !item.startsWith(parts.slice(0, i + 1).join('')));
    const [prefix, rest] = [parts.slice(0, shared).join(''), parts.slice(shared).join('')];
    if (shared > 0 && after?.endsWith(rest) && !target.some((other) => other.startsWith(prefix)))
      return after.slice(0, -rest.length) + item.slice(prefix.length);
  }
  return item;
}

export function addItems(sides: Sides, edit: LineEdit, added: string[], gap: Gap): Replayed | undefined {
  const { alignment, changed, isItem } = sides;
  const { base, target, keyOf } = alignment;
  if (added.length * (gap.end - gap.start) > MOST_COMPARED) return undefined;
  const isOfList = (line: string): boolean => isBlank(line) || isItem(line);
  const around = changed.slice(Math.max(0, edit.newStart - 1), edit.newEnd + 1).filter(isOfList);
  const between = target.slice(gap.start, gap.end);
  const listEnd = gap.start + between.findLastIndex((line) => isItem(line)) + 1;
  const addItem = (given: string): Replayed => {
    const item = withTargetsPrefix(alignment, given, edit);
    if (isBlank(item))
      return between.some(isTelling) ? done('as-it-is') : done('as-it-is', inserting(gap.start, [item]));
    if (keeps(alignment, item)) return done('already-there');
    const rival = alignment.lineWithKeyOf(item);
    if (rival !== undefined && !base.some((line) => keyOf(line) === keyOf(item)))
      return chooseVersion(sides, rival, item);
    const place = between.some(isTelling) ? sortedPlace(item, target, gap.start, listEnd, around, isItem) : gap.start;
    const splice = inserting(place ?? listEnd, [item]);
    if (item !== given) return done('words', splice);
    if (!between.some(isTelling)) return done('as-it-is', splice);
    return done(place !== undefined && between.every(isOfList) ? 'in-order' : 'both', splice);
  };
  return allOf(added.map(addItem));
}
