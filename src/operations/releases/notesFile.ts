// The file in which the user edits a release's notes. It outlasts a cancelled preview, an abort and an undo.
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Repository } from '../../git/repository';

/** Returns its path. What the user wrote earlier stays, and gets the lines by which the draft has grown since. */
export async function offerNotes({ commonDir }: Repository, tag: string, draft: string): Promise<string> {
  const folder = join(commonDir, 'branchwise', 'notes');
  const path = join(folder, `${tag.replace(/[^\w.-]/g, '_')}.md`);
  const read = (file: string): Promise<string> => readFile(file, 'utf8').catch(() => '');
  const [edited, earlier] = [await read(path), await read(`${path}.draft`)];
  const known = new Set([edited, earlier].flatMap((text) => text.split(/\r?\n/)));
  const added = draft.split('\n').filter((line) => !known.has(line));
  const kept = [edited.trimEnd(), ...added, ''].join('\n');
  await mkdir(folder, { recursive: true });
  await writeFile(path, edited.trim() && edited !== earlier ? kept : draft);
  await writeFile(`${path}.draft`, draft);
  return path;
}
