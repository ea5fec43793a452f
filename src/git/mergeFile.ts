// Three-way merges of single files.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { withTemporaryFolder } from '../util/files';
import { required } from '../util/required';
import type { Git, Oid } from './git';
import { readObjects } from './objects';
import { FATAL } from './simpleGit';

/** A three-way merge of blobs. Undefined when git takes them for binary. */
export async function mergeBlobs(
  git: Git,
  ours: Oid,
  base: Oid | undefined,
  theirs: Oid,
  options: string[],
): Promise<Buffer | undefined> {
  const blobs = await readObjects(git, [ours, theirs, ...(base ? [base] : [])]);
  const textAt = (i: number): Buffer => required(blobs[i], 'a side of the merge').content;
  return mergeTexts(git, textAt(0), base ? textAt(2) : Buffer.alloc(0), textAt(1), options);
}

export function mergeTexts(
  git: Git,
  ours: Buffer,
  base: Buffer,
  theirs: Buffer,
  options: string[],
): Promise<Buffer | undefined> {
  return withTemporaryFolder(async (folder) => {
    const texts = Object.entries({ ours, base, theirs }).map(([name, text]) => ({ file: join(folder, name), text }));
    await Promise.all(texts.map(({ file, text }) => writeFile(file, text)));
    // The exit code counts the conflicts, up to 127.
    const args = ['merge-file', '--stdout', ...options, ...texts.map(({ file }) => file)];
    const { code, stdout } = await git.run(args, { ok: 'any' });
    return code < FATAL ? stdout : undefined;
  });
}
