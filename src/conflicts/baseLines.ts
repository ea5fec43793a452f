// VS Code's merge editor shows an open conflict as the base's lines, with no markers. This converts between the two.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Oid } from '../git/git';
import { lineEdits } from '../git/lineDiff';
import { readObjects, writeBlob, writeFiltered } from '../git/objects';
import { MB } from '../util/bytes';
import { statOf } from '../util/files';
import { choicesAt, updateChoices, type MergeStart } from './choices';
import { areBothFiles, type FileAction } from './conflicts';
import { insideConflicts, keepSideOfMarkers, markerSize } from './markers';
import { hunksOf, type Hunks } from './usual/hunks';

/** The merge editor is of no use for a larger file. */
const LARGEST = 4 * MB;

export const linesOf = (text: string): string[] => (text ? text.split(/(?<=\n)/) : []);

const stageHunks = async ({ git, conflict: { stages } }: FileAction): Promise<Hunks | undefined> =>
  areBothFiles(stages) ? hunksOf(git, stages[2]?.oid, stages[1]?.oid, stages[3]?.oid, LARGEST) : undefined;

/** As git would store it. `content` stands in for the working file. */
export async function storedBlob({ git, conflict }: FileAction, content?: Uint8Array): Promise<Oid | undefined> {
  const file = join(git.cwd, conflict.path);
  const stat = await statOf(file);
  if (!content && (!stat?.isFile() || stat.size > LARGEST)) return undefined;
  return writeFiltered(git, conflict.path, content ? Buffer.from(content) : await readFile(file));
}

/** In Latin-1, which keeps every byte. */
const textOf = async ({ git }: FileAction, oid?: Oid): Promise<string | undefined> =>
  oid && (await readObjects(git, [oid]))[0]?.content.toString('latin1');

/** Defined while the text is as the merge editor first showed it. */
export async function mergeStartOf({ git, situation }: FileAction, oid?: Oid): Promise<MergeStart | undefined> {
  return (await choicesAt(git, situation)).mergeStarts.findLast(({ shown }) => shown === oid);
}

/** The editor finds the conflicts in its own way, so its start cannot always be worked out from the stages. */
export async function noteMergeStart(
  action: FileAction,
  marked: Oid,
  content: Uint8Array,
  isEdited: boolean,
): Promise<void> {
  const shown = await storedBlob(action, content);
  if (!shown) return;
  await updateChoices(action.git, action.situation, ({ mergeStarts }) => ({
    mergeStarts: [...mergeStarts, { marked, shown, isEdited }],
  }));
}

const store = ({ git }: FileAction, text: string): Promise<Oid> => writeBlob(git, Buffer.from(text, 'latin1'));

interface AtBase {
  /** The first line, from 1, of a conflict that it has as the base has it. */
  firstOpen?: number;
  /** It has more than git made of the file. */
  isEdited: boolean;
}

export async function conflictsAtBase(action: FileAction, content?: Uint8Array): Promise<AtBase | undefined> {
  const [merge, oid] = [await stageHunks(action), await storedBlob(action, content)];
  if (!merge?.hunks.length || !oid) return undefined;
  const edits = await lineEdits(action.git, await store(action, merge.keepingBase), oid);
  const open: number[] = [];
  let end = 0;
  for (const [i, hunk] of merge.hunks.entries()) {
    const start = end + linesOf(merge.between[i] ?? '').length;
    end = start + linesOf(hunk.base).length;
    const last = edits.findLast((edit) => edit.start <= end);
    if (!last || last.end < start) open.push(start + 1 + (last ? last.newEnd - last.end : 0));
  }
  const start = await mergeStartOf(action, oid);
  if (start) return { firstOpen: open[0] ?? 1, isEdited: start.isEdited };
  // Lines that are added next to their like can be counted to another place.
  const isOneSide = [merge.keepingNewer, merge.keepingOlder].includes((await textOf(action, oid)) ?? '');
  return { firstOpen: isOneSide ? undefined : open[0], isEdited: edits.length > 0 };
}

function markedBlocks(text: string): string[] {
  const lines = linesOf(text);
  const inside = insideConflicts(lines);
  // The labels differ between git's own result and one that is made again.
  const marked = lines.map((line, i) => (inside[i] ? line.replace(/^([<>|]{7,}) .*/, '$1') : '\0'));
  return marked.join('').split('\0').filter(Boolean);
}

/**
 * The working file with the base's lines in place of each marked conflict. Undefined if that would drop something of
 * the user's, such as an edit between the markers. `originals` are the versions that the markers may come from.
 */
export async function withBaseForMarkers(
  action: FileAction,
  originals: Oid[],
): Promise<{ oid: Oid; isEdited: boolean } | undefined> {
  const { git, conflict } = action;
  const { 1: base, 2: ours, 3: theirs } = conflict.stages;
  const text = await textOf(action, await storedBlob(action));
  if (!ours || !theirs || text === undefined) return undefined;
  const size = await markerSize(git, conflict.path);
  const [current, incoming] = [keepSideOfMarkers(text, size, 'current'), keepSideOfMarkers(text, size, 'incoming')];
  if (current === undefined || incoming === undefined) return undefined;
  // Outside the markers the two agree, so only what is still marked conflicts.
  const left = await hunksOf(git, await store(action, current), base?.oid, await store(action, incoming));
  const blobs = await readObjects(git, [ours.oid, theirs.oid, ...originals]);
  const [ourText = '', theirText = '', ...earlier] = blobs.map((blob) => blob?.content.toString('latin1') ?? '');
  const [blocks, lines] = [new Set(earlier.flatMap(markedBlocks)), new Set(`${ourText}\n${theirText}`.split(/\r?\n/))];
  const isOfSides = (part: string): boolean => part.split(/\r?\n/).every((line) => !line || lines.has(line));
  const isUntouched =
    markedBlocks(text).every((block) => blocks.has(block)) &&
    left?.hunks.every(({ newer, older }) => isOfSides(newer + older));
  if (!left || !isUntouched) return undefined;
  return { oid: await store(action, left.keepingBase), isEdited: text !== earlier[0] || !isOfSides(current) };
}
