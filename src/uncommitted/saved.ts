// Safety copies of files. They are plain files, not git objects, so that no filter changes them and no gc takes them.
import { cp, mkdir, readdir, readFile, readlink, rm, writeFile } from 'node:fs/promises';
import { dirname, isAbsolute, join, posix, relative } from 'node:path';
import type { Git } from '../git/git';
import { stateFolder } from '../git/repository';
import { commonDirOf } from '../git/worktrees';
import { writeAtomically } from '../util/atomicWrite';
import { sameBytes, statOf } from '../util/files';
import { DAY, nowInSeconds } from '../util/time';

const KEEP_DAYS = 90;

export interface SavedWork {
  folder: string;
  /** In seconds. */
  time: number;
  why: string;
  /** The work tree that the files came from. */
  worktree: string;
  paths: string[];
  /** These were taken out of the work tree and have not gone back, so they never expire. */
  setAside?: true;
  /** A bisection is many operations, so this is how the last one finds what the first has kept. */
  untilBisectEnds?: true;
  /** These go back when the merge, rebase or series that git is in has ended. */
  untilGitEnds?: true;
}

export const savedRoot = (commonDir: string): string => join(stateFolder({ commonDir }), 'saved');
export const savedFile = ({ folder }: Pick<SavedWork, 'folder'>, path: string): string => join(folder, 'files', path);

/** The folder of the copies, as short as it can be said from their work tree. */
export function savedPlace({ folder, worktree }: SavedWork): string {
  const inside = relative(worktree, join(folder, 'files'));
  return inside.startsWith('..') || isAbsolute(inside) ? join(folder, 'files') : inside;
}

/** Copies a file, a symbolic link or a folder, with its permissions, over what is there. */
export async function copyExactly(from: string, to: string): Promise<void> {
  // Writing through a symbolic link would change its target.
  await rm(to, { force: true, recursive: true });
  await cp(from, to, { recursive: true, verbatimSymlinks: true });
}

export async function newSaved(git: Git, why: string, paths: string[]): Promise<SavedWork> {
  const folder = join(savedRoot(await commonDirOf(git)), `${Date.now()}-${process.hrtime()[1]}`);
  return { folder, time: nowInSeconds(), why, worktree: git.cwd, paths };
}

/** Written after the copies. A folder without it was cut short, and nothing was overwritten after it. */
export const describeSaved = ({ folder, ...about }: SavedWork): Promise<void> =>
  writeAtomically(join(folder, 'about.json'), JSON.stringify({ version: 1, ...about }));

export async function readSaved(folder: string): Promise<SavedWork | undefined> {
  try {
    return { ...JSON.parse(await readFile(join(folder, 'about.json'), 'utf8')), folder };
  } catch {
    return undefined;
  }
}

/** Copies those of the files that exist, byte for byte. They are read from `source`, by default the work tree. */
export async function saveFiles(
  git: Git,
  why: string,
  paths: readonly string[],
  source = git.cwd,
): Promise<SavedWork | undefined> {
  const present: string[] = [];
  for (const path of new Set(paths))
    if ((await statOf(join(source, path)))?.isDirectory() === false) present.push(path);
  if (!present.length) return undefined;
  const saved = await newSaved(git, why, present);
  for (const path of present) {
    const [from, to] = [join(source, path), savedFile(saved, path)];
    await mkdir(dirname(to), { recursive: true });
    if ((await statOf(from))?.isSymbolicLink()) await writeFile(to, await readlink(from));
    else await copyExactly(from, to);
  }
  await describeSaved(saved);
  for (const old of await savedIn(dirname(saved.folder))) {
    if (!old.setAside && saved.time - old.time > KEEP_DAYS * DAY)
      await rm(old.folder, { recursive: true, force: true });
  }
  return saved;
}

async function copyAmong(all: SavedWork[], path: string, file: string): Promise<SavedWork | undefined> {
  for (const saved of all)
    if (saved.paths.includes(path) && (await sameBytes(savedFile(saved, path), file))) return saved;
  return undefined;
}

/** As `saveFiles`, but a file that was copied today as it is now is not copied again. Returns where each is. */
export async function keepCopies(
  git: Git,
  why: string,
  paths: readonly string[],
  source = git.cwd,
): Promise<SavedWork[]> {
  if (!paths.length) return [];
  const all = await listSaved(await commonDirOf(git));
  const recent = all.filter(({ setAside, time }) => !setAside && nowInSeconds() - time < DAY);
  const found: SavedWork[] = [];
  const lacking: string[] = [];
  for (const path of paths) {
    const earlier = await copyAmong(recent, path, join(source, path));
    if (earlier) found.push({ ...earlier, paths: [path] });
    else lacking.push(path);
  }
  return [(await saveFiles(git, why, lacking, source)) ?? [], found].flat();
}

/** Each saved file, newest first, without the older copies that are the same. */
export async function distinctCopies(commonDir: string, most: number): Promise<{ saved: SavedWork; path: string }[]> {
  const copies: { saved: SavedWork; path: string }[] = [];
  for (const saved of await listSaved(commonDir)) {
    for (const path of saved.paths) {
      if (copies.length >= most) return copies;
      const newer = copies.filter((copy) => copy.path === path).map((copy) => copy.saved);
      if (!(await copyAmong(newer, path, savedFile(saved, path)))) copies.push({ saved, path });
    }
  }
  return copies;
}

async function savedIn(root: string): Promise<SavedWork[]> {
  const all: SavedWork[] = [];
  for (const name of (await readdir(root).catch(() => [])).sort().reverse()) {
    const saved = await readSaved(join(root, name));
    if (saved) all.push(saved);
  }
  return all;
}

/** Newest first. */
export const listSaved = (commonDir: string): Promise<SavedWork[]> => savedIn(savedRoot(commonDir));

/** The files and symbolic links at or below a path, but for those within the names that `isWanted` refuses. */
export async function filesAt(root: string, path: string, isWanted?: (name: string) => boolean): Promise<string[]> {
  const stat = await statOf(join(root, path));
  if (!stat?.isDirectory()) return stat ? [path] : [];
  const files: string[][] = [];
  for (const name of await readdir(join(root, path)))
    if (!isWanted || isWanted(name)) files.push(await filesAt(root, posix.join(path, name), isWanted));
  return files.flat();
}

/** Writes a saved file into the work tree, after saving what is there. */
export async function restoreSaved(git: Git, saved: SavedWork, path: string): Promise<void> {
  await saveFiles(git, 'Before putting an older copy back', await filesAt(git.cwd, path));
  await copyExactly(savedFile(saved, path), join(git.cwd, path));
}
