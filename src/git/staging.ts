import { existsSync } from 'node:fs';
import { copyFile, stat, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { withTemporaryFolder } from '../util/files';
import { pathsOf } from '../util/lists';
import { refusal } from './errors';
import { asRecords, inWholeRecords, type Git, type Oid } from './git';
import { gitDirOf } from './worktrees';

export const SUBMODULE = '160000';
export const SYMLINK = '120000';
/** The mode of a path that a tree or the index does not have. */
export const ABSENT = '000000';

const LOCK_TRIES = 10;
const LOCK_PAUSE_MS = 100;

export type StageNumber = 1 | 2 | 3;

export interface IndexEntry {
  mode: string;
  oid: Oid;
}

/** Stage 0 is a resolved entry. */
export type Entries = Stages | { 0: IndexEntry };
export type Stages = Partial<Record<StageNumber, IndexEntry>>;

/** The mode that a merge gives a file: that of the side which changed it. */
export const mergedMode = (base: IndexEntry | undefined, ours: IndexEntry, theirs: IndexEntry): string =>
  ours.mode === base?.mode ? theirs.mode : ours.mode;

/** Takes records of `mode oid stage<TAB>path`. */
export function parseStages(records: readonly string[]): Map<string, Stages> {
  const paths = new Map<string, Stages>();
  for (const record of records) {
    const tab = record.indexOf('\t');
    const [mode, oid, stage] = record.slice(0, tab).split(' ') as [string, Oid, string];
    const path = record.slice(tab + 1);
    paths.set(path, { ...paths.get(path), [stage]: { mode, oid } });
  }
  return paths;
}

export const readUnmerged = async (git: Git): Promise<Map<string, Stages>> =>
  parseStages(await git.records(['ls-files', '--unmerged', '-z']));

export const unmergedPaths = async (git: Git): Promise<string[]> => [...(await readUnmerged(git)).keys()];

/** The stages of paths that were conflicted and have been marked as resolved. */
export const readResolved = async (git: Git): Promise<Map<string, Stages>> =>
  parseStages(await git.records(['ls-files', '--resolve-undo', '-z']));

/** Replaces all that the index holds for a path. No entries delete the path. `others` are set in the same write. */
export async function setIndexEntries(
  git: Git,
  path: string,
  entries: Entries,
  oidLength: number,
  others: readonly PathEntry[] = [],
): Promise<void> {
  const records = [
    `0 ${'0'.repeat(oidLength)}\t${path}`,
    ...Object.entries(entries).map(([stage, { mode, oid }]) => `${mode} ${oid} ${stage}\t${path}`),
    ...others.map((other) => `${other.mode} ${other.oid}\t${other.path}`),
  ];
  await git.run(['update-index', '-z', '--index-info'], { input: asRecords(records) });
}

export interface PathEntry extends IndexEntry {
  path: string;
}

/** Sets resolved entries. One whose mode is `ABSENT` is removed. */
export async function updateIndex(git: Git, entries: readonly PathEntry[]): Promise<void> {
  if (!entries.length) return;
  // Removals come first, as a file may take the place of a folder.
  const ordered = entries.toSorted((a, b) => Number(b.mode === ABSENT) - Number(a.mode === ABSENT));
  const input = asRecords(ordered.map(({ mode, oid, path }) => `${mode} ${oid}\t${path}`));
  await git.run(['update-index', '-z', '--index-info'], { input });
}

export type IndexFlag = 'assume-unchanged' | 'skip-worktree';

export async function setIndexFlag(git: Git, flag: IndexFlag, on: boolean, paths: readonly string[]): Promise<void> {
  if (paths.length)
    await git.run(['update-index', on ? `--${flag}` : `--no-${flag}`, '-z', '--stdin'], { input: asRecords(paths) });
}

export interface IndexListing {
  /** The mode of every path. */
  modes: Map<string, string>;
  flagged: Record<IndexFlag, string[]>;
}

/** Read as it arrives, since the index of a large project would hold up the event loop. */
export async function listIndex(git: Git): Promise<IndexListing> {
  const listing: IndexListing = { modes: new Map(), flagged: { 'assume-unchanged': [], 'skip-worktree': [] } };
  const onData = inWholeRecords(0, (records) => {
    for (const record of records.toString().split('\0').slice(0, -1)) {
      const [tag = '', mode = ''] = record.split(' ', 2);
      const path = record.slice(record.indexOf('\t') + 1);
      listing.modes.set(path, mode);
      if (tag !== tag.toUpperCase()) listing.flagged['assume-unchanged'].push(path);
      if (tag.toUpperCase() === 'S') listing.flagged['skip-worktree'].push(path);
    }
  });
  await git.run(['ls-files', '-z', '-v', '--stage'], { onData });
  return listing;
}

/** Stages working files, or their deletion. */
export async function addPaths(git: Git, paths: readonly string[]): Promise<void> {
  if (!paths.length) return;
  const args = ['-c', 'core.safecrlf=false', 'update-index', '--add', '--remove', '--replace', '-z', '--stdin'];
  await git.run(args, { input: asRecords(paths) });
}

export async function addWithIntent(git: Git, paths: readonly string[]): Promise<void> {
  if (!paths.length) return;
  const args = ['add', '--intent-to-add', '--force', '--pathspec-from-file=-', '--pathspec-file-nul'];
  await git.run(args, { input: asRecords(paths) });
}

/** Writes files from the index over whatever is there, or into `folder` in place of the work tree. */
export async function checkOutPaths(git: Git, paths: readonly string[], folder?: string): Promise<void> {
  if (!paths.length) return;
  const where = folder ? `--prefix=${folder}/` : '--index';
  await git.run(['checkout-index', '--force', where, '-z', '--stdin'], { input: asRecords(paths), plain: true });
}

/** A tree that is `base` with some entries changed. */
export async function editTree(git: Git, base: Oid, entries: readonly PathEntry[]): Promise<Oid> {
  if (!entries.length) return base;
  return withTemporaryIndex(git, false, async (temporary) => {
    await temporary.run(['read-tree', base]);
    await updateIndex(temporary, entries);
    return writeTree(temporary);
  });
}

export async function requireUnlockedIndex(git: Git): Promise<void> {
  const lock = join(await gitDirOf(git), 'index.lock');
  // A shell prompt or another editor takes it for a moment.
  for (let tries = 0; tries < LOCK_TRIES; tries++) {
    if (!existsSync(lock)) return;
    await setTimeout(LOCK_PAUSE_MS);
  }
  const hint = 'Wait for it, or delete the file if no git is running.';
  throw refusal(`Another git process holds index.lock in ${git.cwd}.`, hint).offering('retry');
}

export const writeTree = (git: Git): Promise<Oid> => git.line(['write-tree']);

/** Runs `work` against a throw-away index: a copy of the real one, or an empty one. */
export function withTemporaryIndex<T>(git: Git, copy: boolean, work: (git: Git) => Promise<T>): Promise<T> {
  return withTemporaryFolder(async (folder) => {
    const file = join(folder, 'index');
    const real = copy && join(await gitDirOf(git), 'index');
    if (real && existsSync(real)) {
      await copyFile(real, file);
      // Git trusts the recorded file dates only for files older than the index.
      const { atime, mtime } = await stat(real);
      await utimes(file, atime, mtime);
    }
    return work(git.with({ env: { GIT_INDEX_FILE: file } }));
  });
}

export const indexTree = (git: Git): Promise<Oid> => withTemporaryIndex(git, true, writeTree);

/** The index as a tree, with those files as they are in the work tree. The real index is not touched. */
export function treeWithWorkingFiles(git: Git, paths: readonly string[]): Promise<Oid> {
  return withTemporaryIndex(git, true, async (temporary) => {
    await addPaths(temporary, paths);
    return writeTree(temporary);
  });
}

/** The work tree as a tree object. The real index is not touched. */
export function workTreeTree(git: Git, untracked = false): Promise<Oid> {
  return withTemporaryIndex(git, true, async (temporary) => {
    await temporary.run(['add', untracked ? '--all' : '--update']);
    return writeTree(temporary);
  });
}

export async function refreshIndex(git: Git): Promise<void> {
  await git.run(['update-index', '-q', '--unmerged', '--refresh'], { ok: 'any' });
}

/** Writes blobs as a checkout would, with line endings and filters applied, and leaves the index alone. */
export function checkOutEntries(git: Git, entries: readonly PathEntry[], folder?: string): Promise<void> {
  return withTemporaryIndex(git, false, async (temporary) => {
    await updateIndex(temporary, entries);
    const paths = pathsOf(entries);
    await checkOutPaths(temporary, paths, folder);
  });
}

export async function loadTree(git: Git, tree: string, prefix = ''): Promise<void> {
  await git.run(['read-tree', '--empty']);
  await git.run(['read-tree', ...(prefix ? [`--prefix=${prefix}/`] : []), tree]);
}

/** Files of a folder outside the repository, as a tree with them under `prefix`. `git add` would not enter a checkout. */
export function folderTree(git: Git, gitDir: string, folder: string, paths: string[], prefix: string): Promise<Oid> {
  return withTemporaryIndex(git, false, async (temporary) => {
    await addPaths(temporary.at(folder).with({ env: { GIT_DIR: gitDir, GIT_WORK_TREE: folder } }), paths);
    if (prefix) await loadTree(temporary, await writeTree(temporary), prefix);
    return writeTree(temporary);
  });
}
