// What carrying an edit over does to the target's lines.
import type { Alignment } from './alignment';

export interface Sides {
  alignment: Alignment;
  /** The file as the change leaves it. */
  changed: string[];
  isItem: (line?: string) => boolean;
  isChangelog: boolean;
  isUpwards: boolean;
}

/** How an edit, or a part of one, was carried over. */
export type Way =
  | 'as-it-is'
  | 'already-there'
  | 'in-order'
  | 'entry'
  | 'release'
  | 'beside'
  | 'both'
  | 'loosely'
  | 'words'
  | 'reflowed'
  | 'kept-version'
  | 'took-version'
  | 'replaced'
  | 'moved'
  | 'left-out';

/** The target's lines from `start` up to `end` give way to `lines`. */
export interface Splice {
  start: number;
  end: number;
  lines: string[];
}

export interface Replayed {
  ways: Way[];
  splices: Splice[];
}

export const done = (way: Way, ...splices: Splice[]): Replayed => ({ ways: [way], splices });
export const inserting = (at: number, lines: string[]): Splice => ({ start: at, end: at, lines });
export const replacing = (at: number, lines: string[]): Splice => ({ start: at, end: at + 1, lines });

export function allOf(parts: (Replayed | undefined)[]): Replayed | undefined {
  if (parts.includes(undefined)) return undefined;
  return { ways: parts.flatMap((part) => part?.ways ?? []), splices: parts.flatMap((part) => part?.splices ?? []) };
}

export function spliced(lines: string[], splices: Splice[]): string[] | undefined {
  const parts: string[][] = [];
  let at = 0;
  for (const splice of splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (splice.start < at) return undefined;
    parts.push(lines.slice(at, splice.start), splice.lines);
    at = splice.end;
  }
  return [...parts, lines.slice(at)].flat();
}
