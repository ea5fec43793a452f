import { copyFileSync, existsSync, mkdtempSync, rmSync, statSync, utimesSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Git, Oid } from './git';
import { gitDirOf } from './worktrees';

export type StageNumber = 1 | 2 | 3;

export interface IndexEntry {
  mode: string;
  oid: Oid;
}

/** Stage 0 is a resolved entry. */
export type Entries = Stages | { 0: IndexEntry };
export type Stages = Partial<Record<StageNumber, IndexEntry>>;

/** Takes records of `mode oid stage<TAB>path`. */
function parseStages(records: readonly string[]): Map<string, Stages> {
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

/** The stages of paths that were conflicted and have been marked as resolved. */
export const readResolved = async (git: Git): Promise<Map<string, Stages>> =>
  parseStages(await git.records(['ls-files', '--resolve-undo', '-z']));

/** Replaces all that the index holds for a path. No entries delete the path. */
export async function setIndexEntries(git: Git, path: string, entries: Entries, oidLength: number): Promise<void> {
  const lines = Object.entries(entries).map(([stage, { mode, oid }]) => `${mode} ${oid} ${stage}\t${path}\0`);
  await git.run(['update-index', '-z', '--index-info'], {
    input: `0 ${'0'.repeat(oidLength)}\t${path}\0${lines.join('')}`,
  });
}

export const writeTree = (git: Git): Promise<Oid> => git.line(['write-tree']);

/** Runs `work` against a throw-away index: a copy of the real one, or an empty one. */
export async function withTemporaryIndex<T>(git: Git, copy: boolean, work: (git: Git) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'branchwise-'));
  const file = join(folder, 'index');
  try {
    const real = copy && join(await gitDirOf(git), 'index');
    if (real && existsSync(real)) {
      copyFileSync(real, file);
      // Git trusts the recorded file dates only for files older than the index.
      const { atime, mtime } = statSync(real);
      utimesSync(file, atime, mtime);
    }
    return await work(git.with({ env: { GIT_INDEX_FILE: file } }));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export const indexTree = (git: Git): Promise<Oid> => withTemporaryIndex(git, true, writeTree);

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

/** Writes a blob to the work tree as a checkout would, with line endings and filters applied. */
export function checkoutEntry(git: Git, path: string, entry: IndexEntry): Promise<void> {
  return withTemporaryIndex(git, false, async (temporary) => {
    await setIndexEntries(temporary, path, { 0: entry }, entry.oid.length);
    await temporary.run(['checkout-index', '--force', '--', path], { plain: true });
  });
}

/** Stages the working file, or its deletion. */
export async function addPath(git: Git, path: string): Promise<void> {
  await git.run(['update-index', '--add', '--remove', '--', path]);
}

export async function readAttribute(git: Git, attribute: string, path: string): Promise<string | undefined> {
  const [, , value] = await git.records(['check-attr', '-z', attribute, '--', path]);
  return value === 'unspecified' ? undefined : value;
}

export async function loadTree(git: Git, tree: string, prefix = ''): Promise<void> {
  await git.run(['read-tree', '--empty']);
  await git.run(['read-tree', ...(prefix ? [`--prefix=${prefix}/`] : []), tree]);
}

/** Every file of a folder outside the repository, ignored ones too, as a tree with them under `prefix`. */
export function folderTree(git: Git, gitDir: string, folder: string, prefix: string): Promise<Oid> {
  return withTemporaryIndex(git, false, async (temporary) => {
    await temporary.at(folder).run(['add', '--all', '--force'], { env: { GIT_DIR: gitDir, GIT_WORK_TREE: folder } });
    if (prefix) await loadTree(temporary, await writeTree(temporary), prefix);
    return writeTree(temporary);
  });
}
