// Safety copies of whatever an action is about to overwrite.
import { lstatSync, mkdirSync, readdirSync, readFileSync, readlinkSync, rmSync, writeFileSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Git } from '../git/git';
import { uncommittedPaths } from '../git/worktrees';

const KEEP_DAYS = 90;

export interface SavedWork {
  folder: string;
  /** In seconds. */
  time: number;
  why: string;
  /** The work tree that the files came from. */
  worktree: string;
  paths: string[];
}

const savedRoot = (commonDir: string): string => join(commonDir, 'branchwise', 'saved');
export const savedFile = ({ folder }: Pick<SavedWork, 'folder'>, path: string): string => join(folder, 'files', path);

/** Copies files byte for byte. Plain files, not git objects, so that no filter changes them and no gc takes them. */
export async function saveFiles(git: Git, why: string, paths: readonly string[]): Promise<SavedWork | undefined> {
  const present = paths.filter(
    (path) => lstatSync(join(git.cwd, path), { throwIfNoEntry: false })?.isDirectory() === false,
  );
  if (!present.length) return undefined;
  const commonDir = await git.line(['rev-parse', '--path-format=absolute', '--git-common-dir']);
  const time = Date.now() / 1000;
  const folder = join(savedRoot(commonDir), `${Date.now()}-${process.hrtime()[1]}`);
  for (const path of present) {
    const [from, to] = [join(git.cwd, path), savedFile({ folder }, path)];
    mkdirSync(dirname(to), { recursive: true });
    if (lstatSync(from).isSymbolicLink()) writeFileSync(to, readlinkSync(from));
    else await copyFile(from, to);
  }
  const saved = { time, why, worktree: git.cwd, paths: present };
  writeFileSync(join(folder, 'about.json'), JSON.stringify({ version: 1, ...saved }));
  for (const old of listSaved(commonDir))
    if (time - old.time > KEEP_DAYS * 86_400) rmSync(old.folder, { recursive: true, force: true });
  return { folder, ...saved };
}

/** Saves every file that differs from HEAD. */
export async function saveWork(git: Git, why: string, untracked = false): Promise<SavedWork | undefined> {
  return saveFiles(git, why, await uncommittedPaths(git, untracked));
}

/** Newest first. */
export function listSaved(commonDir: string): SavedWork[] {
  const root = savedRoot(commonDir);
  if (!lstatSync(root, { throwIfNoEntry: false })) return [];
  return readdirSync(root)
    .sort()
    .reverse()
    .flatMap((name) => {
      try {
        return [{ ...JSON.parse(readFileSync(join(root, name, 'about.json'), 'utf8')), folder: join(root, name) }];
      } catch {
        // A copy that was cut short. Nothing was overwritten after it.
        return [];
      }
    });
}

/** Writes a saved file into the work tree, after saving what is there. */
export async function restoreSaved(git: Git, saved: SavedWork, path: string): Promise<void> {
  await saveFiles(git, 'Before putting an older copy back', [path]);
  const file = join(git.cwd, path);
  mkdirSync(dirname(file), { recursive: true });
  // Writing through a symbolic link would change its target.
  rmSync(file, { force: true });
  await copyFile(savedFile(saved, path), file);
}
