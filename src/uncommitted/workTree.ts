// Raw writes to the work tree. Whoever calls these has kept what they overwrite.
import { rm, rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Git } from '../git/git';
import { ABSENT, checkOutPaths, updateIndex, type PathEntry } from '../git/staging';
import { parentsOf, statOf } from '../util/files';

/** Whether there is a file or a link at a path, with no link or file among the folders above it. */
export async function isFileAt(root: string, path: string): Promise<boolean> {
  for (const parent of parentsOf(path)) if (!(await statOf(join(root, parent)))?.isDirectory()) return false;
  return (await statOf(join(root, path)))?.isDirectory() === false;
}

/** Like git, it also removes the folders that are left empty. */
export async function removeFiles(root: string, paths: readonly string[]): Promise<void> {
  for (const path of paths) {
    if (!(await isFileAt(root, path))) continue;
    await rm(join(root, path));
    for (const parent of parentsOf(path).reverse()) await rmdir(join(root, parent)).catch(() => undefined);
  }
}

/** Makes the index and the files match the entries. */
export async function resetPaths(git: Git, entries: readonly PathEntry[]): Promise<void> {
  const pathsOf = (absent: boolean): string[] =>
    entries.filter(({ mode }) => (mode === ABSENT) === absent).map(({ path }) => path);
  await removeFiles(git.cwd, pathsOf(true));
  await updateIndex(git, entries);
  await checkOutPaths(git, pathsOf(false));
}
