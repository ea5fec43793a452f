// Where each line of the base is in the target's version of the file.
import { once } from 'es-toolkit/function';
import type { LineEdit } from '../../util/edits';
import { append } from '../../util/lists';
import type { KeyReader } from './manifests';
import { pairLines } from './pairing';
import { bare, indentOf, isBlank, isTelling } from './text';

const INDENT_WITHIN = 12;
const CONTEXT = 3;
/** Fewer characters could be anywhere. */
const RECOGNISABLE = 20;

/** The target's lines between the nearest two that stand for lines of the base. */
export interface Gap {
  start: number;
  end: number;
  /** The base's lines between those two. */
  baseStart: number;
  baseEnd: number;
}

export class Alignment {
  private readonly partners = new Map<number, number>();
  /** The stretches that differ, and whose similar lines have not been paired yet. */
  private unpaired: LineEdit[];
  private readonly linesByKey = once(() => {
    const lines = new Map<string | undefined, number[]>();
    for (const [i, line] of this.target.entries()) append(lines, this.keyOf(line), i);
    return lines;
  });

  /** `edits` lead from the base to the target, and ignore white space. */
  constructor(
    readonly base: string[],
    readonly target: string[],
    edits: LineEdit[],
    readonly keyOf: KeyReader,
  ) {
    this.unpaired = this.withoutChanceMatches(edits);
    let [line, partner] = [0, 0];
    for (const { start, end, newEnd } of [...this.unpaired, { start: base.length, end: 0, newEnd: 0 }]) {
      while (line < start) this.partners.set(line++, partner++);
      [line, partner] = [end, newEnd];
    }
  }

  /** A lone bracket or empty line between two different stretches is no common ground. */
  private withoutChanceMatches(edits: LineEdit[]): LineEdit[] {
    const joined: LineEdit[] = [];
    for (const edit of edits) {
      const last = joined.at(-1);
      if (last && !this.base.slice(last.end, edit.start).some(isTelling))
        Object.assign(last, { end: edit.end, newEnd: edit.newEnd });
      else joined.push({ ...edit });
    }
    return joined;
  }

  /** The target's line that is the same as this one, or a version of it. */
  partnerOf(line: number): number | undefined {
    const stretch = this.unpaired.find(({ start, end }) => start <= line && line < end);
    if (stretch) {
      const { start, end, newStart, newEnd } = stretch;
      this.unpaired = this.unpaired.filter((other) => other !== stretch);
      for (const [i, j] of pairLines(this.base.slice(start, end), this.target.slice(newStart, newEnd), this.keyOf))
        this.partners.set(start + i, newStart + j);
    }
    return this.partners.get(line);
  }

  isUnchanged(line: number): boolean {
    const partner = this.partnerOf(line);
    return partner !== undefined && bare(this.base[line] ?? '') === bare(this.target[partner] ?? '');
  }

  /** The target's one line with the same key, wherever it stands. */
  lineWithKeyOf(line: string): number | undefined {
    const key = this.keyOf(line);
    const places = (key && this.linesByKey().get(key)) || [];
    return places.length === 1 ? places[0] : undefined;
  }

  /** Around the base's lines from `start` up to `end`. */
  gapAround(start: number, end: number): Gap {
    let [baseStart, baseEnd] = [start, end];
    while (baseStart > 0 && this.partnerOf(baseStart - 1) === undefined) baseStart--;
    while (baseEnd < this.base.length && this.partnerOf(baseEnd) === undefined) baseEnd++;
    const after = this.partnerOf(baseEnd) ?? this.target.length;
    return { start: (this.partnerOf(baseStart - 1) ?? -1) + 1, end: after, baseStart, baseEnd };
  }

  /** Whether the target has the nearest telling line before the position, or from it on. */
  hasNeighbour(position: number, step: -1 | 1): boolean {
    let line = step < 0 ? position - 1 : position;
    while (this.base[line] !== undefined && !isTelling(this.base[line])) line += step;
    return this.base[line] === undefined || this.partnerOf(line) !== undefined;
  }

  /** Where the target has moved the base's lines to: the one place that has them, in lines that the base lacks. */
  movedTo(start: number, end: number): number | undefined {
    const taken = new Set(this.partners.values());
    for (let context = start === end ? 1 : 0; context <= CONTEXT; context++) {
      const from = Math.max(0, start - context);
      const wanted = this.base.slice(from, end + context).map(bare);
      if (wanted.filter(isTelling).join('').length < RECOGNISABLE) continue;
      const places = this.target.flatMap((_, at) =>
        !taken.has(at + start - from) && wanted.every((line, i) => bare(this.target[at + i] ?? '\0') === line)
          ? at
          : [],
      );
      if (places.length < 2) return places[0] === undefined ? undefined : places[0] + start - from;
    }
    return undefined;
  }

  /** Gives lines that were written near this line of the base the indentation that the target has there. */
  reindent(lines: string[], near: number): string[] {
    const pairs: [string, string][] = [];
    for (let distance = 0; distance < INDENT_WITHIN; distance++) {
      for (const line of [near + distance, near - distance - 1]) {
        const [own, other] = [this.base[line], this.target[this.partnerOf(line) ?? -1]];
        if (own && other && !isBlank(own)) pairs.push([indentOf(own), indentOf(other)]);
      }
    }
    return reindented(lines, pairs);
  }
}

/** `pairs` say what an indentation of the base is in the target, the nearest first. */
export function reindented(lines: string[], pairs: [string, string][]): string[] {
  const [from = '', to = ''] = pairs.find(([indent]) => indent) ?? [];
  if (pairs.slice(0, 2).every(([own, other]) => own === other) && from === to) return lines;
  const isOtherUnit = !!to && from.at(-1) !== to.at(-1);
  return lines.map((line) => {
    if (isBlank(line)) return line;
    const indent = indentOf(line);
    const known = pairs.find(([own]) => own === indent)?.[1];
    const width = isOtherUnit
      ? Math.round((indent.length * to.length) / from.length)
      : indent.length + to.length - from.length;
    return (known ?? (to.at(-1) ?? indent.at(-1) ?? '').repeat(Math.max(0, width))) + line.slice(indent.length);
  });
}
