import { createReadStream, lstatSync } from 'node:fs';
import { join } from 'node:path';
import { readAttribute } from '../git/attributes';
import type { Git } from '../git/git';

const USUAL_MARKER_SIZE = 7;
/** Enough for a byte-order mark before a marker, and the character after it. */
const AROUND_MARKER = 8;

export async function markerSize(git: Git, path: string): Promise<number> {
  return Number(await readAttribute(git, 'conflict-marker-size', path)) || USUAL_MARKER_SIZE;
}

/** The first line, from 1, that still opens or closes a conflict. Reads in pieces, so that a huge file blocks nothing. */
export async function leftoverMarker(git: Git, path: string): Promise<number | undefined> {
  const file = join(git.cwd, path);
  if (!lstatSync(file, { throwIfNoEntry: false })?.isFile()) return undefined;
  const size = await markerSize(git, path);
  const marker = new RegExp(`^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?(<{${size}}|>{${size}}|\\|{${size}})(\\s|$)`);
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
