import { createReadStream, lstatSync } from 'node:fs';
import { join } from 'node:path';
import { readAttribute } from '../git/attributes';
import type { Git } from '../git/git';
import { readObjects } from '../git/objects';
import { readResolved } from '../git/staging';
import { FEW, listed } from '../util/words';

const USUAL_MARKER_SIZE = 7;
/** Enough for a byte-order mark before a marker, and the character after it. */
const AROUND_MARKER = 8;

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

const markerPattern = (size: number): RegExp =>
  new RegExp(`^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?(<{${size}}|>{${size}}|\\|{${size}})(\\s|$)`);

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

/** In what is staged for the files that conflicted. A marker that one of the sides had is the file's own text. */
export async function stagedMarkers(git: Git): Promise<Marker[]> {
  const resolved = [...(await readResolved(git))];
  const staged = await readObjects(
    git,
    resolved.map(([path]) => `:0:${path}`),
  );
  const linesOf = (blob?: { content: Buffer }): string[] =>
    blob?.content.toString('latin1').replaceAll('\0', '').split('\n') ?? [];
  const markers: Marker[] = [];
  for (const [i, [path, stages]] of resolved.entries()) {
    const lines = linesOf(staged[i]);
    if (!lines.some((line) => /^.{0,3}(<<<|>>>|\|\|\|)/.test(line))) continue;
    const marker = markerPattern(await markerSize(git, path));
    const sides = await readObjects(git, [stages[2]?.oid ?? [], stages[3]?.oid ?? []].flat());
    const timesIn = (all: string[], line: string): number => all.filter((each) => each === line).length;
    const isNew = (line: string): boolean => sides.every((side) => timesIn(linesOf(side), line) < timesIn(lines, line));
    const at = lines.findIndex((line) => marker.test(line) && isNew(line));
    if (at >= 0) markers.push({ path, line: at + 1 });
  }
  return markers;
}

export const describeMarkers = (markers: Marker[]): string =>
  listed(
    markers.map(({ path, line }) => `${path} (line ${line})`),
    FEW,
  );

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
