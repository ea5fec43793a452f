import { createReadStream, lstatSync } from 'node:fs';
import { join } from 'node:path';
import { readAttribute } from '../git/attributes';
import type { Git } from '../git/git';
import { FEW, listed } from '../util/words';

export const USUAL_MARKER_SIZE = 7;
/** Enough for a byte-order mark, the longer markers of a nested conflict, and the start of a label. */
const AROUND_MARKER = 16;
export const BYTE_ORDER_MARK = '(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?';

/** The part of a conflict that a marker begins, by the part that it stands in. */
const PART_AFTER: Record<string, string> = {
  'outside <': 'current',
  'current |': 'base',
  'current =': 'incoming',
  'base =': 'incoming',
  'incoming >': 'outside',
};

export async function markerSize(git: Git, path: string): Promise<number> {
  return Number(await readAttribute(git, 'conflict-marker-size', path)) || USUAL_MARKER_SIZE;
}

/** Git writes longer markers where one conflict lies within another. Their label tells them from a row of signs. */
const markerPattern = (size: number): RegExp =>
  new RegExp(`^${BYTE_ORDER_MARK}([<>|])\\1{${size - 1}}(\\s|$|\\1+ \\S)`);

/** The first line, from 1, that still opens or closes a conflict. Reads in pieces, so that a huge file blocks nothing. */
export async function leftoverMarker(git: Git, path: string): Promise<number | undefined> {
  const file = join(git.cwd, path);
  if (!lstatSync(file, { throwIfNoEntry: false })?.isFile()) return undefined;
  const size = await markerSize(git, path);
  const marker = markerPattern(size);
  let [number, rest] = [0, ''];
  for await (const chunk of createReadStream(file, 'latin1')) {
    // Without its NULs, UTF-16 reads like ASCII.
    const lines = (rest + (chunk as string).replaceAll('\0', '')).split('\n');
    rest = (lines.pop() ?? '').slice(0, size + AROUND_MARKER);
    const at = lines.findIndex((line) => marker.test(line));
    if (at >= 0) return number + at + 1;
    number += lines.length;
  }
  return marker.test(rest) ? number + 1 : undefined;
}

export interface Marker {
  path: string;
  /** From 1. */
  line: number;
}

export const describeMarkers = (markers: Marker[]): string =>
  listed(
    markers.map(({ path, line }) => `${path} (line ${line})`),
    FEW,
  );

/** For each line, whether it is a part of a conflict, markers included. */
export function insideConflicts(lines: readonly string[]): boolean[] {
  let depth = 0;
  return lines.map((line) => {
    if (/^<{7,}(\s|$)/.test(line)) depth++;
    const isInside = depth > 0;
    if (isInside && /^>{7,}(\s|$)/.test(line)) depth--;
    return isInside;
  });
}

/** Undefined unless the text has conflicts, and each has its markers once and in order. */
export function keepSideOfMarkers(text: string, size: number, side: 'current' | 'incoming'): string | undefined {
  const marker = new RegExp(`^(?:(<{${size}}|\\|{${size}}|>{${size}})(?: |\r?\n|$)|(={${size}})\r?\n)`);
  const kept: string[] = [];
  let [part, conflicts] = ['outside', 0];
  for (const line of text.split(/(?<=\n)/)) {
    const sign = marker.test(line) ? line.charAt(0) : '';
    // Outside a conflict, a row of equals signs underlines a heading.
    if (!sign || (sign === '=' && part === 'outside')) {
      if (part === 'outside' || part === side) kept.push(line);
      continue;
    }
    const next = PART_AFTER[`${part} ${sign}`];
    if (!next) return undefined;
    if (sign === '>') conflicts++;
    part = next;
  }
  return conflicts && part === 'outside' ? kept.join('') : undefined;
}
