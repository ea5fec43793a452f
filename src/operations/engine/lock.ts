import { existsSync, mkdirSync, readdirSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { BranchwiseError, explain, refusal } from '../../git/errors';
import { stateFolder, type Repository } from '../../git/repository';
import { isRunning } from '../../util/isRunning';

const HEARTBEAT_MS = 5000;
const STALE_MS = 60_000;
const HOST = encodeURIComponent(hostname());
let claims = 0;

const folderOf = (repository: Repository): string => join(stateFolder(repository), 'locks');

/** A claim lapses when its process is gone, or has stopped touching it, which covers other machines and reused ids. */
function isLive(folder: string, name: string): boolean {
  const touched = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (Date.now() - touched > STALE_MS) return false;
  return !name.endsWith(`@${HOST}`) || isRunning(parseInt(name));
}

export function isLocked(repository: Repository): boolean {
  const folder = folderOf(repository);
  return !!statSync(folder, { throwIfNoEntry: false }) && readdirSync(folder).some((name) => isLive(folder, name));
}

/**
 * One operation at a time for a repository, across windows and terminals. Each process writes its own claim and
 * then looks for others, so clearing a dead claim can never remove a live one. A process that was suspended
 * may find its claim cleared, so `work` gets a check to call before each thing that it does.
 */
export async function withLock<T>(repository: Repository, work: (requireLock: () => void) => Promise<T>): Promise<T> {
  const folder = folderOf(repository);
  const own = `${process.pid}-${claims++}@${HOST}`;
  const file = join(folder, own);
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(file, '');
  } catch (error) {
    throw refusal(
      `The git directory cannot be written: ${explain(error)}.`,
      'Check the disk and the permissions.',
    ).causedBy(error);
  }
  const touch = (): void => {
    if (existsSync(file)) utimesSync(file, new Date(), new Date());
  };
  const requireLock = (): void => {
    if (existsSync(file)) return;
    throw new BranchwiseError(
      'busy',
      'While this operation was suspended, another window or terminal took over, so it has stopped here.',
      'Check the Operation view, or run "git branchwise status".',
    );
  };
  const heartbeat = setInterval(touch, HEARTBEAT_MS).unref();
  try {
    for (const other of readdirSync(folder).filter((name) => name !== own)) {
      if (isLive(folder, other)) {
        throw new BranchwiseError(
          'busy',
          'Another window or terminal is running an operation in this repository.',
          'Wait for it to finish.',
        ).offering('retry');
      }
      rmSync(join(folder, other), { force: true });
    }
    return await work(requireLock);
  } finally {
    clearInterval(heartbeat);
    rmSync(file, { force: true });
  }
}
