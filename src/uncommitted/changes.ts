// Reads the changes to tracked files, also those that `git status` is told to overlook.
import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { reportCaught } from '../git/caught';
import { unstagedChanges, type FileChange } from '../git/diff';
import { refusal } from '../git/errors';
import type { Git, Oid } from '../git/git';
import {
  ABSENT,
  addPaths,
  checkOutPaths,
  listIndex,
  refreshIndex,
  setIndexFlag,
  SUBMODULE,
  unmergedPaths,
  updateIndex,
  withTemporaryIndex,
  writeTree,
  type IndexListing,
} from '../git/staging';
import { LARGEST_COMPARED, sameBytes, statOf, withTemporaryFolder } from '../util/files';
import { pathsOf } from '../util/lists';
import { FEW, listed } from '../util/words';

export type PathFilter = (path: string) => boolean;

export interface Wanted {
  paths: PathFilter;
  /** Among the files marked skip-worktree, of which a sparse checkout has too many to look at all. */
  skipWorktree: PathFilter;
}

export interface Unstaged extends IndexListing {
  unstaged: FileChange[];
}

/** The index and the tracked files, each as a tree. */
export interface Trees {
  index: Oid;
  files: Oid;
}

const ALL_BUT_SKIPPED: Wanted = { paths: () => true, skipWorktree: () => false };
const SHA1_LENGTH = 40;

/** Node reads a name that is not UTF-8 with this character in it, and then cannot find the file. */
export const isUnreadableName = (path: string): boolean => path.includes('\uFFFD');

/** A switch leaves a file that both branches share as it is, though the new branch's attributes would convert it. */
async function isBlobItself(file: string, oid: Oid): Promise<boolean> {
  const stat = await statOf(file);
  if (!stat?.isFile() || stat.size > LARGEST_COMPARED) return false;
  const hash = createHash(oid.length > SHA1_LENGTH ? 'sha256' : 'sha1').update(`blob ${stat.size}\0`);
  return hash.update(await readFile(file)).digest('hex') === oid;
}

/** A blob that goes against its own attributes, as with CRLF under `text`, looks modified even when just checked out. */
function withoutLineEndingChanges(git: Git, changes: FileChange[]): Promise<FileChange[]> {
  const suspects = changes.filter(
    ({ status, mode, oldMode, path }) => status === 'M' && mode === oldMode && !isUnreadableName(path),
  );
  if (!suspects.length) return Promise.resolve(changes);
  return withTemporaryFolder(async (folder) => {
    const noDownloads = git.with({ env: { GIT_LFS_SKIP_SMUDGE: '1' } });
    // A file that cannot be written there simply counts as changed.
    await checkOutPaths(noDownloads, pathsOf(suspects), folder).catch(reportCaught);
    const untouched = new Set<FileChange>();
    for (const change of suspects) {
      const file = join(git.cwd, change.path);
      if ((await sameBytes(file, join(folder, change.path))) || (await isBlobItself(file, change.oldOid)))
        untouched.add(change);
    }
    return changes.filter((change) => !untouched.has(change));
  });
}

/** Clears flags in the index that `temporary` stands for, so that must be a copy. */
async function findUnstaged(temporary: Git, wanted: Wanted): Promise<Unstaged> {
  const [{ modes, flagged: all }, quickDiff] = await Promise.all([listIndex(temporary), unstagedChanges(temporary)]);
  const skipped: string[] = [];
  for (const path of all['skip-worktree'].filter(wanted.skipWorktree))
    if (await statOf(join(temporary.cwd, path))) skipped.push(path);
  const flagged = { 'assume-unchanged': all['assume-unchanged'].filter(wanted.paths), 'skip-worktree': skipped };
  const isClean =
    !quickDiff.some(({ path }) => wanted.paths(path)) && !skipped.length && !flagged['assume-unchanged'].length;
  if (isClean) return { modes, flagged, unstaged: [] };
  await setIndexFlag(temporary, 'assume-unchanged', false, flagged['assume-unchanged']);
  await setIndexFlag(temporary, 'skip-worktree', false, skipped);
  await refreshIndex(temporary);
  const changes = (await unstagedChanges(temporary)).filter(({ path }) => wanted.paths(path));
  const unmerged = new Set(changes.filter(({ status }) => status === 'U').map(({ path }) => path));
  const unstaged = await withoutLineEndingChanges(
    temporary,
    changes.filter(({ path }) => !unmerged.has(path)),
  );
  return { modes, flagged, unstaged };
}

/** Works while there are conflicts, and leaves those out. */
export const readUnstaged = (git: Git): Promise<Unstaged> =>
  withTemporaryIndex(git, true, (temporary) => findUnstaged(temporary, ALL_BUT_SKIPPED));

/** The unstaged edits that a commit could take in. */
export async function unstagedPaths(git: Git): Promise<string[]> {
  const { unstaged, flagged } = await readUnstaged(git);
  const overlooked = new Set(flagged['assume-unchanged']);
  return pathsOf(unstaged).filter((path) => !overlooked.has(path));
}

async function treeOfIndex(git: Git): Promise<Oid> {
  try {
    return await writeTree(git);
  } catch (error) {
    const paths = await unmergedPaths(git);
    if (!paths.length) throw error;
    throw refusal(`There are conflicts in ${listed(paths, FEW)} in ${git.cwd}.`, 'Resolve them first.').offering(
      'showConflicts',
    );
  }
}

/** `files` is the index with the wanted unstaged edits added. The real index is not touched. */
export function readTrees(git: Git, wanted: Wanted): Promise<Trees & Unstaged> {
  return withTemporaryIndex(git, true, async (temporary) => {
    const found = await findUnstaged(temporary, wanted);
    const index = await treeOfIndex(temporary);
    if (!found.unstaged.length) return { ...found, index, files: index };
    // A repository that stands where a file was is untracked, like any other folder.
    const isGone = ({ mode }: FileChange): boolean => mode === ABSENT || mode === SUBMODULE;
    const readable = found.unstaged.filter(({ path }) => !isUnreadableName(path));
    await updateIndex(
      temporary,
      readable.filter(isGone).map((change) => ({ ...change, mode: ABSENT })),
    );
    await addPaths(
      temporary,
      readable.filter((change) => !isGone(change)).map(({ path }) => path),
    );
    return { ...found, index, files: await writeTree(temporary) };
  });
}
