// Shows that the result is the target with the change's edits, each in its own place, and with nothing else.
import { differenceBy } from 'es-toolkit/array';
import type { Block, Outline, PlacedLine } from '../../syntax/outline';
import { editsBetween } from '../../util/edits';
import { checkItems } from './items';
import { Locator, positionsBy } from './locator';
import { differInVersion, withOwnVersion, type LinePair } from './ownVersions';
import {
  areSame,
  describeLines,
  keyOf,
  MOST_CHANGED_LINES,
  saysSomething,
  type FourVersions,
  type FileSetting,
} from './versions';

/** The lines from `start` on. */
interface PlacedEdit {
  start: number;
  removed: PlacedLine[];
  added: PlacedLine[];
}

/** Undefined where they are too many. A line that goes to another block is removed and added. */
function editsOf(from: PlacedLine[], to: PlacedLine[]): PlacedEdit[] | undefined {
  return editsBetween(from.map(keyOf), to.map(keyOf), MOST_CHANGED_LINES)?.map(({ start, end, newStart, newEnd }) => ({
    start,
    removed: from.slice(start, end),
    added: to.slice(newStart, newEnd),
  }));
}

/** Each version stands for itself. */
function splitVersions(edit: PlacedEdit): PlacedEdit[] {
  const { start, removed, added } = edit;
  if (removed.length !== added.length || !removed.some((line, i) => differInVersion(line, added[i]))) return [edit];
  return removed.map((line, i) => ({ start: start + i, removed: [line], added: added.slice(i, i + 1) }));
}

class EditChecker {
  private readonly locator: Locator;
  private readonly inChanged: (key: string) => number[];
  private readonly texts: Record<'target' | 'changed', (text: string) => number[]>;

  constructor(
    private readonly lines: FourVersions<PlacedLine[]>,
    isRepeated: (block: Block) => boolean,
    private readonly branch: string,
    private readonly isRough: boolean,
  ) {
    this.locator = new Locator(lines.base, lines.target, isRepeated);
    this.inChanged = positionsBy(lines.changed);
    const byText = (version: PlacedLine[]): ((text: string) => number[]) => positionsBy(version, ({ text }) => text);
    this.texts = { target: byText(lines.target), changed: byText(lines.changed) };
  }

  /** The edit as the target needs it, which is none where it has it already. Otherwise the doubt. */
  inTarget({ start, removed, added }: PlacedEdit): PlacedEdit[] | string {
    const { locator, branch } = this;
    const end = start + removed.length;
    const [from, to] = [locator.startOf(start), locator.endOf(end)];
    const standsAt = (some: PlacedLine[], ...starts: (number | undefined)[]): number | undefined =>
      [from, to === undefined ? undefined : to - some.length, ...starts].find(
        (at) => at !== undefined && at >= 0 && areSame(some, this.lines.target.slice(at, at + some.length)),
      );
    const hasNothingBetween = from !== undefined && from === to;
    // A line that reads like its neighbour is there only if the target has one more of them too.
    const hasAsMany = ({ key }: PlacedLine): boolean =>
      locator.inTarget(key).length >= Math.min(this.inChanged(key).length, locator.inBase(key).length + 1);
    const isThere = added.length
      ? !hasNothingBetween && standsAt(added) !== undefined && added.filter(saysSomething).every(hasAsMany)
      : hasNothingBetween;
    const at = removed.length ? standsAt(removed, locator.ownStartOf(start, end)) : (from ?? to);

    if (isThere && (!removed.length || at === undefined)) {
      const kept = removed.filter(
        (line) => saysSomething(line) && this.texts.target(line.text).length > this.texts.changed(line.text).length,
      );
      return kept.length ? `${branch} has ${describeLines(kept)} in another place, where it may need the change.` : [];
    }
    if (removed.length && at === undefined)
      return `The change edits ${describeLines(removed)}, which ${branch} does not have like that in that place.`;
    if (at === undefined || (!removed.length && this.isRough && !hasNothingBetween))
      return `${branch} lacks the lines around ${describeLines(added)}, so check its place.`;
    if (!removed.length && from !== undefined && to !== undefined && from !== to)
      return `${branch} has lines of its own where ${describeLines(added)} goes, so check the order.`;
    const gained = added.filter(
      (line) => saysSomething(line) && locator.inTarget(line.key).length > locator.inBase(line.key).length,
    );
    return gained.length ? `Both sides add ${describeLines(gained)}.` : [{ start: at, removed, added }];
  }
}

function applied(lines: PlacedLine[], edits: PlacedEdit[]): PlacedLine[] {
  const parts: PlacedLine[][] = [];
  let at = 0;
  for (const { start, removed, added } of edits.toSorted((a, b) => a.start - b.start)) {
    parts.push(lines.slice(at, start), added);
    at = start + removed.length;
  }
  return [...parts, lines.slice(at)].flat();
}

function describeDifference(
  wanted: PlacedLine[],
  { target, result }: FourVersions<PlacedLine[]>,
  branch: string,
): string {
  const [missing, extra] = [differenceBy(wanted, result, keyOf), differenceBy(result, wanted, keyOf)];
  const lost = missing.filter((line) => target.includes(line));
  if (lost.length) return `${branch}’s ${describeLines(lost)} is gone, or is now in another block.`;
  if (missing.length) return `The result lacks ${describeLines(missing)}, or has it in another block.`;
  if (extra.length) return `The result has ${describeLines(extra)}, which the change does not leave there.`;
  const first = wanted.findIndex(({ key }, i) => key !== result[i]?.key);
  return `Check the order of the lines around ${describeLines(first < 0 ? result.slice(wanted.length) : wanted.slice(first))}.`;
}

/** What both sides have deleted, and the target has not replaced, is nothing to apply an edit to. */
function withoutGone(
  { base, target, changed }: FourVersions<PlacedLine[]>,
  isRepeated: (block: Block) => boolean,
): PlacedLine[] {
  const locator = new Locator(base, target, isRepeated);
  const [inChanged, onTarget] = [positionsBy(changed), positionsBy(target, ({ text }) => text)];
  const textInBase = positionsBy(base, ({ text }) => text);
  const isOwn = ({ key }: PlacedLine): boolean =>
    locator.inTarget(key).length > Math.max(locator.inBase(key).length, inChanged(key).length);
  const isGone = (line: PlacedLine, at: number): boolean => {
    if (inChanged(line.key).length || locator.inTarget(line.key).length) return false;
    const hasMoved = saysSomething(line) && onTarget(line.text).length >= textInBase(line.text).length;
    return !hasMoved && locator.around(at)?.some(isOwn) === false;
  };
  return base.filter((line, at) => !isGone(line, at));
}

/** The first doubt. In a language that is read only `isRough`ly, new lines need both their neighbours. */
export function checkEdits(
  outlines: FourVersions<Outline>,
  setting: FileSetting,
  isRough: boolean,
): string | undefined {
  const isRepeated = ({ key }: Block): boolean =>
    Object.values(outlines).some(({ repeated }: Outline) => repeated.has(key));
  const { doubt, rest: all } = checkItems(outlines, isRepeated, setting);
  if (doubt) return doubt;
  const rest = { ...all, base: withoutGone(all, isRepeated) };
  const edits = editsOf(rest.base, rest.changed)?.flatMap(splitVersions);
  if (!edits) return 'The change is too large to be checked.';

  const inResult = positionsBy(rest.result);
  const versionsLeftOut = edits.flatMap(({ removed: [before, more], added: [after] }): LinePair[] =>
    setting.isUpwards && before && !more && after && differInVersion(before, after) && !inResult(after.key).length
      ? [[before, after]]
      : [],
  );
  const excused = withOwnVersion(versionsLeftOut, rest);
  const checker = new EditChecker(rest, isRepeated, setting.branch, isRough);
  const needed: PlacedEdit[] = [];
  for (const edit of edits.filter(({ removed: [first] }) => !first || !excused.has(first))) {
    const found = checker.inTarget(edit);
    if (typeof found === 'string') return found;
    needed.push(...found);
  }
  const wanted = applied(rest.target, needed);
  return areSame(wanted, rest.result) ? undefined : describeDifference(wanted, rest, setting.branch);
}
