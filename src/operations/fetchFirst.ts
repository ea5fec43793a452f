// Brings the project's branches up to date before a plan is made from them.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { CacheFile } from '../git/cacheFile';
import { reportCaught } from '../git/caught';
import type { Git } from '../git/git';
import { readReflog } from '../git/reflog';
import { HEADS } from '../git/refs';
import { fetchFrom } from '../git/remote';
import { ago, MILLISECONDS, nowInSeconds } from '../util/time';
import { remoteRef } from '../workflow/branches/branches';
import { activeBranches, type Layout } from '../workflow/layout';
import { serverRefs } from './pushes/server';

const MOVES_READ = 50;

const ownFetches = ({ repository }: Layout): CacheFile<number> => new CacheFile(repository, 'fetched', 1);

/** Returns what to tell the user when it fails or is cancelled. */
export async function fetchFirst(layout: Layout, remote: string, git: Git): Promise<string | undefined> {
  try {
    // A failed fetch would empty FETCH_HEAD, which tells when the last good one was.
    await fetchFrom(git, remote, [], ['--no-write-fetch-head']);
    await ownFetches(layout).write(nowInSeconds());
    return undefined;
  } catch (error) {
    reportCaught(error);
    const time = await lastFetch(layout, remote);
    const what = git.options.signal?.aborted ? 'was not fetched' : 'could not be fetched';
    return `${remote} ${what}. This plan goes by the last fetch${time ? `, ${ago(time)}` : ''}.`;
  }
}

async function lastFetch(layout: Layout, remote: string): Promise<number> {
  const { git, gitDir } = layout.repository;
  const record = statSync(join(gitDir, 'FETCH_HEAD'), { throwIfNoEntry: false });
  const copies = activeBranches(layout).filter((branch) => branch.remote?.remote === remote);
  // A clone leaves its date only in the reflog of the remote's HEAD.
  const hasHead = layout.refs.remoteHeads.some((name) => name.startsWith(`${remote}/`));
  const moves = await readReflog(
    git,
    [...copies.map(remoteRef), ...(hasHead ? [`refs/remotes/${remote}/HEAD`] : [])],
    MOVES_READ,
  );
  const fetched = moves.filter(({ action }) => action !== 'update by push').map(({ time }) => time);
  return Math.max(record?.size ? record.mtimeMs / MILLISECONDS : 0, ownFetches(layout).read() ?? 0, ...fetched);
}

/** Whether the project's branches have moved since the last fetch, as far as its server can be asked. */
export async function isFetchDue(layout: Layout, remote: string): Promise<boolean> {
  const { refs } = await serverRefs(layout, remote);
  return activeBranches(layout).some(
    ({ name, remote: copy }) => copy?.remote === remote && (refs.get(HEADS + name) ?? copy.oid) !== copy.oid,
  );
}
