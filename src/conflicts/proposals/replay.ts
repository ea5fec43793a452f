// Makes the edits of a change, one by one, in the target's version of a file.
import type { LineEdit } from '../../util/edits';
import { isImport } from '../../placement/reach/sourceText';
import { reindented, type Alignment, type Gap } from './alignment';
import { insert } from './insertions';
import { hasItem } from './lists';
import { pairLines } from './pairing';
import { allOf, done, replacing, type Replayed, type Sides } from './splices';
import { bare, hasRun, indentOf, isBlank, isTelling, withoutNumbers } from './text';
import { chooseVersion, compareVersionsIn } from './versions';
import { mergeWords } from './words';

const MOST_REFLOWED = 12;

export class Replayer {
  private readonly base: string[];
  private readonly target: string[];
  private readonly alignment: Alignment;
  private readonly changed: string[];

  constructor(private readonly sides: Sides) {
    ({ alignment: this.alignment, changed: this.changed } = sides);
    ({ base: this.base, target: this.target } = sides.alignment);
  }

  /** Undefined where the two sides disagree. */
  replay(edit: LineEdit): Replayed | undefined {
    const { start, end, newStart, newEnd } = edit;
    if (start === end) return insert(this.sides, edit);
    const first = this.alignment.partnerOf(start) ?? NaN;
    const lines = Array.from({ length: end - start }, (_, i) => start + i);
    const added = this.changed.slice(newStart, newEnd);
    const isIntact = lines.every(
      (line, i) => this.alignment.isUnchanged(line) && this.alignment.partnerOf(line) === first + i,
    );
    if (isIntact && !added.some((line) => this.sides.isItem(line)))
      return done('as-it-is', {
        start: first,
        end: first + lines.length,
        lines: this.alignment.reindent(added, start),
      });
    const gap = this.alignment.gapAround(start, end);
    if (!isIntact && this.hasResult(edit, gap)) return done('already-there');
    if (lines.every((line) => !isTelling(this.base[line]) || this.alignment.partnerOf(line) === undefined)) {
      const missing = !isIntact && this.withoutItsLines(edit, gap);
      if (missing !== false) return missing;
    }
    const byLine = this.lineByLine(edit);
    const isDoubtful = !byLine || byLine.ways.some((way) => ['left-out', 'replaced', 'loosely'].includes(way));
    return (isDoubtful && this.reflow(edit, gap)) || byLine;
  }

  private hasResult({ start, end, newStart, newEnd }: LineEdit, gap: Gap): boolean {
    const [there, added] = [this.target.slice(gap.start, gap.end), this.changed.slice(newStart, newEnd)];
    const removed = this.base.slice(start, end).filter((line) => isTelling(line) && !hasItem(added, line));
    if (!added.some(isTelling) || removed.some((line) => hasItem(there, line))) return false;
    return hasRun(there, added);
  }

  /** The target has none of the lines that the edit replaces, at least not there. False leaves it to the lines. */
  private withoutItsLines(edit: LineEdit, gap: Gap): Replayed | undefined | false {
    const { start, end, newStart, newEnd } = edit;
    const [removed, added] = [this.base.slice(start, end), this.changed.slice(newStart, newEnd)];
    if (added.some(isTelling) && added.filter(isTelling).every((line) => this.sides.isItem(line))) return false;
    const at = this.alignment.movedTo(start, end);
    if (at !== undefined) {
      const indents = removed.flatMap((line, i): [string, string][] =>
        isBlank(line) ? [] : [[indentOf(line), indentOf(this.target[at + i] ?? '')]],
      );
      return done('moved', { start: at, end: at + removed.length, lines: reindented(added, indents) });
    }
    const reflowed = this.reflow(edit, gap);
    if (reflowed) return reflowed;
    if (!added.some(isTelling))
      return done(this.target.slice(gap.start, gap.end).some(isTelling) ? 'left-out' : 'already-there');
    return false;
  }

  private lineByLine({ start, end, newStart, newEnd }: LineEdit): Replayed | undefined {
    const pairs = pairLines(this.base.slice(start, end), this.changed.slice(newStart, newEnd), this.alignment.keyOf);
    const parts: (Replayed | undefined)[] = [];
    let [line, newLine] = [start, newStart];
    for (const [i, j] of [...pairs, [end - start, newEnd - newStart] as const]) {
      const between = { start: line, end: start + i, newStart: newLine, newEnd: newStart + j };
      for (; line < between.end; line++) parts.push(this.remove(line));
      if (newLine < between.newEnd) parts.push(insert(this.sides, between));
      if (line < end) parts.push(this.change(line, newStart + j));
      [line, newLine] = [line + 1, newStart + j + 1];
    }
    return allOf(parts);
  }

  private remove(line: number): Replayed {
    const partner = this.alignment.partnerOf(line);
    if (partner === undefined)
      return done(isTelling(this.base[line]) && !this.sides.isItem(this.base[line]) ? 'left-out' : 'as-it-is');
    return done(this.alignment.isUnchanged(line) ? 'as-it-is' : 'replaced', replacing(partner, []));
  }

  private change(line: number, newLine: number): Replayed | undefined {
    const [before = '', after = ''] = [this.base[line], this.changed[newLine]];
    const partner = this.alignment.partnerOf(line) ?? this.alignment.lineWithKeyOf(before);
    if (partner === undefined) {
      if (isImport(after))
        return insert(this.sides, { start: line, end: line + 1, newStart: newLine, newEnd: newLine + 1 });
      const at = this.alignment.movedTo(line, line + 1);
      if (at === undefined) return done(isTelling(before) ? 'left-out' : 'as-it-is');
      return done('moved', replacing(at, reindented([after], [[indentOf(before), indentOf(this.target[at] ?? '')]])));
    }
    const own = this.target[partner] ?? '';
    const [indented = ''] = this.alignment.reindent([after], line);
    if (bare(own) === bare(before)) {
      const isDuplicate = isImport(after) && bare(after) !== bare(before) && hasItem(this.target, after);
      return done('as-it-is', replacing(partner, isDuplicate ? [] : [indented]));
    }
    if (bare(own) === bare(after)) return done('already-there');
    const isNumbers = withoutNumbers(before) === withoutNumbers(after);
    // The numbers of one line go together, as a hash and the version in its comment do.
    const isOneVersion =
      isNumbers && withoutNumbers(own) === withoutNumbers(before) && compareVersionsIn(own, after) !== undefined;
    const merged = isOneVersion ? undefined : mergeWords([before], [own], [after]);
    if (merged)
      return bare(merged.join('')) === bare(own) ? done('already-there') : done('words', replacing(partner, merged));
    return isNumbers || this.alignment.keyOf(before) ? chooseVersion(this.sides, partner, indented) : undefined;
  }

  /** For a statement or a paragraph that the two sides break into lines differently. */
  private reflow({ start, end, newStart, newEnd }: LineEdit, gap: Gap): Replayed | undefined {
    const base = this.base.slice(gap.baseStart, gap.baseEnd);
    const own = this.target.slice(gap.start, gap.end);
    if (!own.some(isTelling) || Math.max(base.length, own.length) > MOST_REFLOWED) return undefined;
    const changed = base.toSpliced(start - gap.baseStart, end - start, ...this.changed.slice(newStart, newEnd));
    const lines = changed.some(isTelling) ? mergeWords(base, own, changed) : undefined;
    return lines && done('reflowed', { start: gap.start, end: gap.end, lines });
  }
}
