// Takes uncommitted work out of the way. `git stash` would miss ignored files and drop assume-unchanged edits.
import { mkdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Git, Oid } from '../git/git';
import { setIndexFlag } from '../git/staging';
import { findStashes, storeStash } from '../git/stash';
import { commonDirOf } from '../git/worktrees';
import { errorCode, retryWhileBusy } from '../util/files';
import { nowInSeconds } from '../util/time';
import { FEW, listed } from '../util/words';
import { touching, type AtRisk, type Work } from './atRisk';
import {
  copyExactly,
  describeSaved,
  newSaved,
  readSaved,
  savedFile,
  savedPlace,
  savedRoot,
  type SavedWork,
} from './saved';
import { isFileAt, resetPaths } from './workTree';

/** Work that is waiting to be put back: copies of its files, and its trees to merge by. */
export type SetAside = SavedWork & Work;

export interface SetAsideOptions {
  why: string;
  /** Called once the copies are safe and before anything is touched, so that a crash cannot orphan them. */
  onSaved: (id: string) => Promise<void>;
  /** Also lists it as a stash, where the user would look for it and git will not collect it. */
  stash?: boolean;
}

export const idOf = ({ folder }: SavedWork): string => basename(folder);
export const stashMessage = (id: string): string => `Branchwise set this aside (${id})`;

const onlyUntracked = (base: Oid, untracked: string[]): Work => ({
  base,
  index: base,
  files: base,
  changed: [],
  untracked,
  intentToAdd: [],
  flagged: { 'assume-unchanged': [], 'skip-worktree': [] },
});

export async function movePath(from: string, to: string): Promise<void> {
  await mkdir(dirname(to), { recursive: true });
  try {
    await retryWhileBusy(() => rename(from, to));
  } catch (error) {
    // The git directory may be on another disk.
    if (errorCode(error) !== 'EXDEV') throw error;
    await copyExactly(from, to);
    await rm(from, { recursive: true });
  }
}

async function save(git: Git, work: Work, copied: string[], { why, onSaved }: SetAsideOptions): Promise<SetAside> {
  const paths = [...new Set([...copied, ...work.untracked])];
  const saved: SetAside = { ...(await newSaved(git, why, paths)), ...work, setAside: true };
  for (const path of copied) await copyExactly(join(git.cwd, path), savedFile(saved, path));
  await describeSaved(saved);
  await onSaved(idOf(saved));
  return saved;
}

/** Afterwards the paths at risk are as `base` has them. Undefined when nothing was at risk. */
export async function setAside(git: Git, atRisk: AtRisk, options: SetAsideOptions): Promise<SetAside | undefined> {
  const { originals, converted, ...work } = atRisk;
  const { changed, untracked, flagged } = work;
  if (![changed, untracked, converted, ...Object.values(flagged)].some((paths) => paths.length)) return undefined;
  const isUntracked = touching(untracked);
  const copied: string[] = [];
  for (const path of [...changed, ...converted])
    if (!isUntracked(path) && (await isFileAt(git.cwd, path))) copied.push(path);
  const saved = await save(git, work, copied, options);
  if (options.stash && changed.length)
    await storeStash(git, stashMessage(idOf(saved)), work.base, work.index, work.files);

  for (const path of untracked) await movePath(join(git.cwd, path), savedFile(saved, path));
  await setIndexFlag(git, 'assume-unchanged', false, flagged['assume-unchanged']);
  await setIndexFlag(git, 'skip-worktree', false, flagged['skip-worktree']);
  await resetPaths(git, originals);
  return saved;
}

export const moveAside = (
  git: Git,
  base: Oid,
  paths: string[],
  options: SetAsideOptions,
): Promise<SetAside | undefined> =>
  setAside(git, { ...onlyUntracked(base, paths), originals: [], converted: [] }, options);

/** For untracked files that git may delete later, and that should stay in place until it does. */
export async function copyAside(
  git: Git,
  base: Oid,
  paths: string[],
  options: SetAsideOptions,
): Promise<SetAside | undefined> {
  return paths.length ? save(git, onlyUntracked(base, paths), paths, options) : undefined;
}

/** Undefined once it has been put back. */
export async function readSetAside(git: Git, id: string): Promise<SetAside | undefined> {
  const folder = join(savedRoot(await commonDirOf(git)), id);
  const saved = await readSaved(folder);
  if (saved) return saved as SetAside;
  // Version 0.1.0 made only a stash.
  const [stash] = await findStashes(git, stashMessage(id));
  if (!stash) return undefined;
  const [base = '', index = '', files = ''] = await git.lines([
    'rev-parse',
    `${stash.oid}^1`,
    `${stash.oid}^2`,
    stash.oid,
  ]);
  const changed = await git.records(['diff-tree', '-r', '-z', '--name-only', base, files]);
  const about = { folder, time: nowInSeconds(), why: 'Stashed for a conflict', worktree: git.cwd, paths: [] };
  return { ...about, ...onlyUntracked(base, []), index, files, changed, setAside: true };
}

/** Tells the user where to find work that could not go back. */
export async function describeKept(git: Git, kept: SetAside): Promise<string> {
  const [stash] = await findStashes(git, stashMessage(idOf(kept)));
  const sentences: string[] = [];
  if (stash) {
    sentences.push(
      `Your changes to ${listed(kept.changed, FEW)} could not be put back cleanly. They are in ${stash.name}; "git stash pop" merges them.`,
    );
  }
  if (kept.untracked.length) {
    sentences.push(
      `Your untracked ${listed(kept.untracked, FEW)} had to make way for tracked files, and can be found in ${savedPlace(kept)}.`,
    );
  }
  return sentences.join(' ');
}
