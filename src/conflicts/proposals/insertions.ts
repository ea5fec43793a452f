// Finds the place in the target for the lines that an edit adds.
import type { LineEdit } from '../../util/edits';
import type { Gap } from './alignment';
import { addItems, hasItem } from './lists';
import { done, inserting, type Replayed, type Sides } from './splices';
import { bare, hasRun, indentOf, isBlank, isTelling } from './text';

/** A shorter block that the target has elsewhere may be needed twice. */
const WHOLE_BLOCK = 3;

/** The lines that the edit removes are dealt with by themselves. Undefined where the two sides disagree. */
export function insert(sides: Sides, edit: LineEdit): Replayed | undefined {
  const { alignment, changed, isItem } = sides;
  const { base, target } = alignment;
  const { start, end, newStart, newEnd } = edit;
  const added = alignment.reindent(changed.slice(newStart, newEnd), Math.min(start, base.length - 1));
  const gap = alignment.gapAround(start, end);
  const telling = added.filter(isTelling);
  if (telling.length && added.every((line) => isBlank(line) || isItem(line))) return addItems(sides, edit, added, gap);
  const [replaced] = Array.from({ length: end - start }, (_, i) => alignment.partnerOf(start + i) ?? []).flat();
  if (replaced !== undefined) return done('as-it-is', inserting(replaced, added));

  const between = target.slice(gap.start, gap.end);
  const hasGained = telling.length >= WHOLE_BLOCK && hasRun(target, added) && !hasRun(base, added);
  if (hasGained || (telling.length && hasRun(between, added))) return done('already-there');
  if (gap.baseStart < gap.baseEnd)
    return telling.length ? besideMissingLines(sides, edit, added, gap) : done('as-it-is');
  if (between.length) return besideOtherAddition(sides, added, gap);
  const isAnchored = alignment.hasNeighbour(start, -1) || alignment.hasNeighbour(end, 1);
  return done(isAnchored ? 'as-it-is' : 'loosely', inserting(gap.start, added));
}

/** The target lacks the line before the new ones, the line after them, or both. */
function besideMissingLines(
  { alignment }: Sides,
  { start, end }: LineEdit,
  added: string[],
  gap: Gap,
): Replayed | undefined {
  const between = alignment.target.slice(gap.start, gap.end);
  const [hasLineBefore, hasLineAfter] = [gap.baseStart === start, gap.baseEnd === end];
  const [hasCodeBefore, hasCodeAfter] = [alignment.hasNeighbour(start, -1), alignment.hasNeighbour(end, 1)];
  const movedTo = start === end && !hasCodeBefore && !hasCodeAfter ? alignment.movedTo(start, end) : undefined;
  if (movedTo !== undefined) return done('moved', inserting(movedTo, added));

  const isWhole = standsAlone(added, alignment.base.slice(gap.baseStart, gap.baseEnd));
  const isRival = between.some(isTelling) && hasLineBefore && hasLineAfter;
  if (start < end && !isWhole) return isRival ? undefined : done('left-out');
  const way = between.length ? 'loosely' : 'beside';
  if (hasLineBefore && (isWhole || hasCodeBefore)) return done(way, inserting(gap.start, added));
  if (hasLineAfter && (isWhole || hasCodeAfter)) return done(way, inserting(gap.end, added));
  return isWhole ? done('loosely', inserting(gap.end, added)) : done('left-out');
}

const isSetApart = (lines: string[]): boolean => isBlank(lines[0]) || isBlank(lines.at(-1));
const depthOf = (lines: string[]): number =>
  lines.reduce((least, line) => (isBlank(line) ? least : Math.min(least, indentOf(line).length)), Infinity);

/** A block of its own, such as a new function, and no part of the code around it. */
function standsAlone(added: string[], around: string[]): boolean {
  const depth = depthOf(added);
  const hasBody = added.some((line) => !isBlank(line) && indentOf(line).length > depth);
  return isSetApart(added) && hasBody && depth <= depthOf(around);
}

/** What a block declares or sets, read from its first line that is no comment or annotation. */
function openingOf(lines: string[]): string {
  const line = bare(lines.find((each) => isTelling(each) && !/^\s*[@#/*]/.test(each)) ?? '');
  return /^[^:=]+[:=]/.exec(line)?.[0] ?? line;
}

function besideOtherAddition({ alignment, isChangelog }: Sides, added: string[], gap: Gap): Replayed | undefined {
  const [own, telling] = [alignment.target.slice(gap.start, gap.end).filter(isTelling), added.filter(isTelling)];
  if (!own.length || !telling.length) return done('beside', inserting(gap.end, added));
  if (telling.every((line) => hasItem(own, line))) return done('already-there');
  if (own.every((line) => hasItem(added, line)))
    return done('replaced', { start: gap.start, end: gap.end, lines: added });
  const isRival = !!openingOf(added) && openingOf(added) === openingOf(own);
  // Nothing says in which order two statements go, but blocks and entries can stand in any.
  return !isRival && (isSetApart(added) || isChangelog) ? done('both', inserting(gap.end, added)) : undefined;
}
