// Finds the untracked and ignored things that stand where files are about to be written.
import type { Stats } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Git, Oid } from '../git/git';
import { ABSENT, SUBMODULE } from '../git/staging';
import { parentsOf, statAll, statOf } from '../util/files';

/** A path that is about to be written, or deleted if its mode is `ABSENT`. */
export interface Incoming {
  path: string;
  mode: string;
  /** What it holds now, if that is known. */
  oldOid?: Oid;
}

/** `tracked` gives the mode of every path in the index. The result has files, links and whole folders. */
export async function findObstacles(
  git: Git,
  tracked: Map<string, string>,
  incoming: readonly Incoming[],
): Promise<string[]> {
  const stats = await statAll(
    git.cwd,
    incoming.flatMap(({ path, mode }) => (mode === ABSENT ? [] : [...parentsOf(path), path])),
  );
  const look = async (path: string): Promise<Stats | undefined> => {
    if (!stats.has(path)) stats.set(path, await statOf(join(git.cwd, path)));
    return stats.get(path);
  };
  const deleted = new Map(incoming.filter(({ mode }) => mode === ABSENT).map(({ path }) => [path.toLowerCase(), path]));

  /** Where case does not count, the new name of a file that was renamed only in case finds the old one. */
  const isTracked = async (path: string): Promise<boolean> => {
    if (tracked.has(path)) return true;
    const oldName = deleted.get(path.toLowerCase());
    return !!oldName && tracked.has(oldName) && (await look(oldName))?.ino === (await look(path))?.ino;
  };

  let trackedFolders: Set<string> | undefined;
  const untrackedAt = async (path: string): Promise<string[]> => {
    if (!(await look(path))?.isDirectory()) return (await isTracked(path)) ? [] : [path];
    const names = await readdir(join(git.cwd, path));
    trackedFolders ??= new Set([...tracked.keys()].flatMap(parentsOf));
    if (!trackedFolders.has(path)) return names.length ? [path] : [];
    const found: string[] = [];
    for (const name of names) found.push(...(await untrackedAt(`${path}/${name}`)));
    return found;
  };

  const inTheWayOf = async ({ path, mode }: Incoming): Promise<string[]> => {
    for (const parent of parentsOf(path)) {
      const stat = await look(parent);
      if (!stat) return [];
      if (!stat.isDirectory() || tracked.get(parent) === SUBMODULE) return untrackedAt(parent);
    }
    const stat = await look(path);
    return !stat || (stat.isDirectory() && mode === SUBMODULE) ? [] : untrackedAt(path);
  };

  const obstacles = new Set<string>();
  for (const each of incoming) {
    if (each.mode !== ABSENT) for (const path of await inTheWayOf(each)) obstacles.add(path);
  }
  return [...obstacles].filter((path) => !parentsOf(path).some((parent) => obstacles.has(parent)));
}
