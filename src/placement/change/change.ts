import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { readPatch, type DiffLimits, type DiffSource } from '../../git/diff';
import { isKind, NOT_DOWNLOADED } from '../../git/errors';
import type { Git } from '../../git/git';
import { probeObjects } from '../../git/objects';
import type { FilePatch } from '../../git/patchParser';
import { MB } from '../../util/bytes';

export const LIMITS: DiffLimits = { files: 1000, bytes: 2 * MB, fileBytes: 4 * MB };
const TOO_LARGE = `The change is too large to judge: the limit is ${LIMITS.files} files, ${LIMITS.bytes / MB} MB of diff and ${LIMITS.fileBytes / MB} MB a file.`;

export interface Change {
  source: DiffSource;
  files: FilePatch[];
  /** Why it cannot be judged. */
  unjudged?: string;
}

export async function readChange(git: Git, source: DiffSource): Promise<Change> {
  let files: FilePatch[] | undefined;
  try {
    files = await readPatch(git, source, LIMITS);
  } catch (error) {
    if (isKind(error, 'not-downloaded')) return { source, files: [], unjudged: NOT_DOWNLOADED };
    throw error;
  }
  if (files && !(await hasHugeFile(git, source, files))) return { source, files };
  return { source, files: [], unjudged: TOO_LARGE };
}

/** The staged change, or the working changes when nothing is staged. */
export async function readPendingChange(git: Git, head: string): Promise<Change> {
  const staged = await readChange(git, { from: head, to: 'index' });
  return staged.files.length || staged.unjudged ? staged : readChange(git, { from: head, to: 'worktree' });
}

async function hasHugeFile(git: Git, source: DiffSource, files: FilePatch[]): Promise<boolean> {
  const binary = files.filter((file) => file.binary);
  const sizes = (
    await probeObjects(
      git,
      binary.flatMap((file) => file.oids),
    )
  ).map((object) => object?.size);
  if (source.to === 'worktree') {
    sizes.push(...binary.map(({ path }) => lstatSync(join(git.cwd, path), { throwIfNoEntry: false })?.size));
  }
  return sizes.some((size = 0) => size > LIMITS.fileBytes);
}

export const linesOf = (files: readonly FilePatch[], sign: '+' | '-'): string[] =>
  files.flatMap((file) => file.hunks.flat().flatMap((line) => (line.sign === sign ? [line.text] : [])));
