// Works out, without changing anything, which of the user's work a write to the work tree would overwrite.
import { readAttributes } from '../git/attributes';
import { changedFiles, type FileChange } from '../git/diff';
import { refusal } from '../git/errors';
import type { Git, Oid } from '../git/git';
import { probeObjects } from '../git/objects';
import { ABSENT, editTree, requireUnlockedIndex, type IndexFlag, type PathEntry } from '../git/staging';
import { parentsOf, statAll } from '../util/files';
import { pathsOf } from '../util/lists';
import { isUnreadableName, readTrees, type PathFilter, type Trees } from './changes';
import { findObstacles, type Incoming } from './obstacles';

/** Uncommitted work. `index` and `files` are `base` with the staged changes, and with all changes. */
export interface Work extends Trees {
  base: Oid;
  /** The tracked paths that differ from `base`. */
  changed: string[];
  /** Untracked and ignored files, links and folders. */
  untracked: string[];
  intentToAdd: string[];
  flagged: Record<IndexFlag, string[]>;
}

export interface AtRisk extends Work {
  /** What `base` has for the changed paths. */
  originals: PathEntry[];
  /** Unchanged to git, but with other bytes than a checkout may give back. */
  converted: string[];
}

export interface Write {
  /** The commit or tree that the work tree is taken to be at. */
  base: Oid;
  incoming: readonly Incoming[];
  /** The command needs a clean work tree, so every change is in its way. */
  needsClean?: boolean;
  /** The work tree will return to `base`, and should then have the same bytes as now. */
  returns?: boolean;
}

/** Whether a path is one of these, or a file where they need a folder, or inside what they need to be a file. */
export function touching(paths: readonly string[]): PathFilter {
  const [files, folders] = [new Set(paths), new Set(paths.flatMap(parentsOf))];
  return (path) => files.has(path) || folders.has(path) || parentsOf(path).some((parent) => files.has(parent));
}

export const changesBetween = async (git: Git, from: Oid, to: Oid): Promise<FileChange[]> =>
  from === to ? [] : changedFiles(git, { from, to });

/** What changes back to the old side. */
export const originalOf = ({ path, oldMode, oldOid }: FileChange): PathEntry => ({ path, mode: oldMode, oid: oldOid });

/** A clean filter or a line-ending rule can hide a difference from git, such as a notebook's output. Its size shows it. */
async function convertedAmong(git: Git, incoming: readonly Incoming[]): Promise<string[]> {
  const known = incoming.filter(({ oldOid }) => oldOid && /[^0]/.test(oldOid));
  const stats = await statAll(git.cwd, pathsOf(known));
  // A sparse, partial clone would download the blobs of the files that it has not got.
  const files = known.filter(({ path }) => stats.get(path)?.isFile());
  const blobs = await probeObjects(
    git,
    files.map(({ oldOid = '' }) => oldOid),
  );
  const paths = new Set(
    files.filter(({ path }, i) => stats.get(path)?.size !== blobs[i]?.size).map(({ path }) => path),
  );
  if (!paths.size) return [];
  const filters = await readAttributes(git, 'filter', [...paths]);
  // Git LFS gives back exactly what it took, and its files are large.
  return [...paths].filter((_, i) => filters[i] !== 'lfs');
}

export async function findAtRisk(git: Git, { base, incoming, needsClean, returns }: Write): Promise<AtRisk> {
  await requireUnlockedIndex(git);
  const isTouched = touching(pathsOf(incoming));
  const isWanted = needsClean ? (): boolean => true : isTouched;
  // Git leaves a skip-worktree file alone unless it has to change it.
  const now = await readTrees(git, { paths: isWanted, skipWorktree: isTouched });
  const allStaged = await changesBetween(git, base, now.index);
  const allEdited = now.files === now.index ? allStaged : await changesBetween(git, base, now.files);
  const [staged, edited] = [
    allStaged.filter(({ path }) => isWanted(path)),
    allEdited.filter(({ path }) => isWanted(path)),
  ];

  const unreadable = [...staged, ...now.unstaged].find(({ path }) => isUnreadableName(path));
  if (unreadable) {
    const message = `${unreadable.path} has changes, and its name is not UTF-8, so Branchwise cannot keep a copy of it.`;
    throw refusal(message, 'Commit or stash it first.').offering('commit', 'retry');
  }

  const originals = new Map([...staged, ...edited].map((change) => [change.path, originalOf(change)]));
  const isWhole = staged.length === allStaged.length;
  const converted = returns ? await convertedAmong(git, incoming) : [];
  return {
    base,
    index: isWhole ? now.index : await editTree(git, base, staged),
    files: isWhole ? now.files : await editTree(git, base, edited),
    changed: [...originals.keys()],
    originals: [...originals.values()],
    untracked: await findObstacles(git, now.modes, [...incoming, ...originals.values()]),
    intentToAdd: now.unstaged.filter(({ oldMode }) => oldMode === ABSENT).map(({ path }) => path),
    flagged: now.flagged,
    converted: converted.filter((path) => now.modes.has(path) && !originals.has(path)),
  };
}
