// VS Code's merge editor shows an open conflict as the base's lines, with no markers. This converts between the two.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Oid } from '../git/git';
import { lineEdits } from '../git/lineDiff';
import { readObjects, writeBlob, writeFiltered } from '../git/objects';
import { MB } from '../util/bytes';
import { statOf } from '../util/files';
import { areBothFiles, type FileAction } from './conflicts';
import { keepSideOfMarkers, markerSize } from './markers';
import { hunksOf, type Hunk, type Hunks } from './usual/hunks';

/** The merge editor is of no use for a larger file. */
const LARGEST = 4 * MB;

export const linesOf = (text: string): string[] => (text ? text.split(/(?<=\n)/) : []);

const stageHunks = async ({ git, conflict: { stages } }: FileAction): Promise<Hunks | undefined> =>
  areBothFiles(stages) ? hunksOf(git, stages[2]?.oid, stages[1]?.oid, stages[3]?.oid, LARGEST) : undefined;

/** As git would store it, in Latin-1. `content` stands in for the working file. */
async function storedText({ git, conflict }: FileAction, content?: Uint8Array): Promise<string | undefined> {
  const file = join(git.cwd, conflict.path);
  const stat = await statOf(file);
  if (!content && (!stat?.isFile() || stat.size > LARGEST)) return undefined;
  const oid = await writeFiltered(git, conflict.path, content ? Buffer.from(content) : await readFile(file));
  return (await readObjects(git, [oid]))[0]?.content.toString('latin1');
}

const store = ({ git }: FileAction, text: string): Promise<Oid> => writeBlob(git, Buffer.from(text, 'latin1'));

interface AtBase {
  lines: string[];
  /** The conflicts that it has as the base has them, each with its lines, counted from 0. */
  open: { hunk: Hunk; start: number; end: number }[];
  /** It differs from the merge editor's starting point. */
  isEdited: boolean;
}

export async function conflictsAtBase(action: FileAction, content?: Uint8Array): Promise<AtBase | undefined> {
  const [merge, text] = [await stageHunks(action), await storedText(action, content)];
  if (!merge?.hunks.length || text === undefined) return undefined;
  const edits = await lineEdits(action.git, await store(action, merge.keepingBase), await store(action, text));
  const open: AtBase['open'] = [];
  let at = 0;
  for (const [i, hunk] of merge.hunks.entries()) {
    const start = at + linesOf(merge.between[i] ?? '').length;
    const end = start + linesOf(hunk.base).length;
    at = end;
    if (edits.some((edit) => edit.start <= end && edit.end >= start)) continue;
    const last = edits.findLast((edit) => edit.end < start);
    const shift = last ? last.newEnd - last.end : 0;
    open.push({ hunk, start: start + shift, end: end + shift });
  }
  // Lines that are added next to their like can be counted to another place.
  const isOneSide = [merge.keepingNewer, merge.keepingOlder].includes(text);
  return { lines: linesOf(text), open: isOneSide ? [] : open, isEdited: edits.length > 0 };
}

/** From 1. */
export async function firstAtBase(action: FileAction): Promise<number | undefined> {
  const [first] = (await conflictsAtBase(action))?.open ?? [];
  return first && first.start + 1;
}

/** The working file with one side in each conflict that still has the base's lines. Undefined if none has. */
export async function settledAtBase(action: FileAction, side: 'newer' | 'older'): Promise<Oid | undefined> {
  const { lines = [], open = [] } = (await conflictsAtBase(action)) ?? {};
  if (!open.length) return undefined;
  for (const { hunk, start, end } of open.toReversed()) lines.splice(start, end - start, hunk[side]);
  return store(action, lines.join(''));
}

/**
 * The working file with the base's lines in place of each marked conflict. Undefined if that would drop something of
 * the user's, such as an edit between the markers.
 */
export async function withBaseForMarkers(action: FileAction): Promise<{ oid: Oid; isEdited: boolean } | undefined> {
  const { git, conflict } = action;
  const [original, text] = [await stageHunks(action), await storedText(action)];
  if (!original || text === undefined) return undefined;
  const size = await markerSize(git, conflict.path);
  const [current, incoming] = [keepSideOfMarkers(text, size, 'current'), keepSideOfMarkers(text, size, 'incoming')];
  if (current === undefined || incoming === undefined) return undefined;
  // Outside the markers the two agree, so only what is still marked conflicts.
  const left = await hunksOf(git, await store(action, current), conflict.stages[1]?.oid, await store(action, incoming));
  const known = new Set(original.hunks.map((hunk) => JSON.stringify(hunk)));
  const isUntouched = left?.hunks.length && left.hunks.every((hunk) => known.has(JSON.stringify(hunk)));
  if (!isUntouched) return undefined;
  return { oid: await store(action, left.keepingBase), isEdited: left.keepingBase !== original.keepingBase };
}
