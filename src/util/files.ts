import type { Stats } from 'node:fs';
import { lstat, mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { chunk } from 'es-toolkit/array';
import { MB } from './bytes';

export const LARGEST_COMPARED = 16 * MB;
const BUSY_CODES = ['EPERM', 'EACCES', 'EBUSY'];
const STATS_AT_ONCE = 64;
const RETRY_DELAYS_MS = [10, 30, 100, 200, 400, 800];

export const errorCode = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? '';

/** On Windows a rename fails for as long as a virus scanner, an indexer or another window has the file open. */
export async function retryWhileBusy<T>(work: () => Promise<T>): Promise<T> {
  for (const delay of RETRY_DELAYS_MS) {
    try {
      return await work();
    } catch (error) {
      if (!BUSY_CODES.includes(errorCode(error))) throw error;
      await setTimeout(delay);
    }
  }
  return work();
}

export async function withTemporaryFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'branchwise-'));
  try {
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** Does not follow a symbolic link. Undefined when there is nothing. */
export async function statOf(path: string): Promise<Stats | undefined> {
  try {
    return await lstat(path);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'ELOOP'].includes(errorCode(error))) return undefined;
    throw error;
  }
}

export async function sameBytes(a: string, b: string): Promise<boolean> {
  const [first, second] = [await statOf(a), await statOf(b)];
  if (!first?.isFile() || !second?.isFile() || first.size !== second.size || first.size > LARGEST_COMPARED)
    return false;
  return (await readFile(a)).equals(await readFile(b));
}

/** The folders above a path in a repository, outermost first. */
export function parentsOf(path: string): string[] {
  const parts = path.split('/');
  return parts.slice(1).map((_, i) => parts.slice(0, i + 1).join('/'));
}

/** `statOf` for many paths of a folder, several at a time. */
export async function statAll(root: string, paths: Iterable<string>): Promise<Map<string, Stats | undefined>> {
  const stats = new Map<string, Stats | undefined>();
  for (const some of chunk([...new Set(paths)], STATS_AT_ONCE))
    await Promise.all(some.map(async (path) => stats.set(path, await statOf(join(root, path)))));
  return stats;
}

export async function writeFiles(
  folder: string,
  files: Iterable<{ path: string; content: Uint8Array }>,
): Promise<void> {
  for (const { path, content } of files) {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await writeFile(join(folder, path), content);
  }
}
