// Finds the conflict markers in a tree that none of the commits it is made from has.
import { changedFiles, type FileChange } from '../git/diff';
import type { Git, Oid } from '../git/git';
import { readBlobs, readObjects } from '../git/objects';
import { MB } from '../util/bytes';
import { idsOf } from '../util/lists';
import { TimeSlicer } from '../util/timeSlicer';
import { isRegular } from './conflicts';
import { BYTE_ORDER_MARK, USUAL_MARKER_SIZE, type Marker } from './markers';

/** Nobody resolves a larger file in an editor, and it may well not be text. */
const LARGEST_READ = 64 * MB;
const ROW_OF_SIGNS = new RegExp(`^${BYTE_ORDER_MARK}(?:(([<>|])\\2*)(?: .*)?|(=+))\r?$`);

interface Row {
  line: number;
  text: string;
  signs: string;
}

function markerRows(content?: Buffer): Row[] {
  // Without its NULs, UTF-16 reads like ASCII.
  const lines = content?.toString('latin1').replaceAll('\0', '').split('\n') ?? [];
  const rows = lines.flatMap((text, i): Row[] => {
    const [, signs, , divider] = ROW_OF_SIGNS.exec(text) ?? [];
    return signs || divider ? [{ line: i + 1, text: text.trimEnd(), signs: signs ?? divider ?? '' }] : [];
  });
  const seen = new Set(rows.map(({ signs }) => signs));
  // Shorter rows are common as quotes and prompts, so they count only as a whole conflict.
  return rows.filter(({ signs: { length }, signs }) => {
    const isWhole = [...'<=>'].every((sign) => seen.has(sign.repeat(length)));
    return isWhole || (signs.startsWith('=') ? length === USUAL_MARKER_SIZE : length >= USUAL_MARKER_SIZE);
  });
}

function firstNew(rows: Row[], sides: Row[][]): Row | undefined {
  const times = (among: Row[], { text }: Row): number => among.filter((row) => row.text === text).length;
  return rows.find((row) => {
    const before = sides.map((side) => times(side, row));
    // A row of equals signs may underline a heading, and each side may have added one.
    const allowed = row.signs.startsWith('=') ? before.reduce((a, b) => a + b, 0) : Math.max(...before);
    return times(rows, row) > allowed;
  });
}

/**
 * `sides` are commits, since a stage can itself hold markers, as when both sides have renamed a file. `patch` stands
 * for a side that is no commit.
 */
export async function newMarkers(git: Git, tree: Oid, sides: Oid[], patch?: Buffer): Promise<Marker[]> {
  const diffs: Map<string, FileChange>[] = [];
  for (const from of sides)
    diffs.push(new Map((await changedFiles(git, { from, to: tree }, true)).map((change) => [change.path, change])));
  const files = [...(diffs[0]?.values() ?? [])].filter(
    ({ path, mode }) => isRegular(mode) && diffs.every((diff) => diff.has(path)),
  );
  const blobs = await readBlobs(git, idsOf(files), LARGEST_READ);
  const patched = markerRows(patch && Buffer.from(patch.toString('latin1').replace(/^[+ ]/gm, ''), 'latin1'));
  const markers: Marker[] = [];
  const slicer = new TimeSlicer();
  for (const { path, oid } of files) {
    await slicer.pause();
    const rows = markerRows(blobs.get(oid)?.content);
    if (!rows.length) continue;
    const versions = diffs.flatMap((diff) => diff.get(path) ?? []).filter(({ oldMode }) => isRegular(oldMode));
    const before = await readObjects(
      git,
      versions.map(({ oldOid }) => oldOid),
    );
    const found = firstNew(rows, [...before.map((blob) => markerRows(blob?.content)), patched]);
    if (found) markers.push({ path, line: found.line });
  }
  return markers;
}
