// Keeps a list of the project's recent requests, and asks the forge only for those that have changed since.
import { uniqBy } from 'es-toolkit/array';
import { omit } from 'es-toolkit/object';
import { isStillOpen, MOST_LISTED, type Connector } from '../../forge/connector';
import { CacheFile } from '../../git/cacheFile';
import { explain, isKind } from '../../git/errors';
import { listCommits } from '../../git/log';
import { deciding, originalFinder } from '../../placement/backports/decisions';
import type { Board, BoardRow } from '../../placement/backports/rows';
import { ago, DAY, isoDate, nowInSeconds } from '../../util/time';
import { mainline } from '../../workflow/layout';
import type { KnownRequests, ListedRequest } from '../../workflow/requests/known';
import { commitsLanded } from '../../workflow/requests/landed';
import { originalsOf } from '../../workflow/requests/originals';
import type { Snapshot } from '../../workflow/snapshot';
import { forgeOf } from './forge';

const CACHE_VERSION = 1;
/** Renaming or deleting a label changes no request's date, so the whole list is read again after this time. */
const FRESH_FOR = DAY;
/** Clocks differ, and a commit may be older than it says. */
const SLACK = DAY;
/** Each takes a call or two. The others are shown as open. */
const MOST_CHECKED = 10;

interface KeptRequests extends Pick<KnownRequests, 'requests' | 'commits'> {
  page: string;
  /** The time back to which it was asked for. */
  since: number;
  /** Where the limit on pages has ended it before that. */
  cutAt?: number;
  wholeAt: number;
  readAt: number;
}

async function updateList(connector: Connector, since: number, kept?: KeptRequests): Promise<KeptRequests> {
  const now = nowInSeconds();
  const earlier = kept && kept.since <= since && now - kept.wholeAt < FRESH_FOR ? kept : undefined;
  const from = earlier ? (earlier.requests[0]?.updated ?? earlier.since) : since;
  const changed = await connector.requests({ since: from });
  const listed = changed.map((request) => ({ ...omit(request, ['body']), originals: originalsOf(request) }));
  const isCut = changed.length >= MOST_LISTED;
  return {
    ...(earlier ?? { page: connector.page, since, wholeAt: now, commits: kept?.commits ?? {} }),
    ...(isCut && { cutAt: changed.at(-1)?.updated }),
    readAt: now,
    requests: uniqBy([...listed, ...(earlier?.requests ?? [])], ({ number }) => number),
  };
}

/** The list names only the last commit of a rebased request. The others cost a call, made where it can change a cell. */
async function findRebased(snapshot: Snapshot, connector: Connector, board: Board, kept: KeptRequests): Promise<void> {
  const { git } = snapshot.repository;
  const originalOf = originalFinder(kept);
  const rows = new Map(board.rows.map((row) => [row.commit, row]));
  const tip = mainline(snapshot)?.tip;
  let last: { request: ListedRequest; decide: ReturnType<typeof deciding> } | undefined;
  for (const oid of await listCommits(git, tip ? [tip] : [], ['--first-parent', `--max-age=${kept.since}`])) {
    const row: BoardRow | undefined = rows.get(oid);
    const request = row && originalOf(row);
    if (!row || row.request || request) {
      const mayHaveMore = request && !row.request && !kept.commits[request.number];
      last = mayHaveMore ? { request, decide: deciding(snapshot, request) } : undefined;
    } else if (last && row.cells.some((cell, i) => last?.decide(cell, board.branches[i] ?? '') !== cell)) {
      const { number, mergedAs = '' } = last.request;
      kept.commits[number] = await commitsLanded(git, connector, number, mergedAs);
      last = undefined;
    }
  }
}

async function withFailing(snapshot: Snapshot, connector: Connector, kept: KeptRequests): Promise<ListedRequest[]> {
  const isOwn = ({ head }: ListedRequest): boolean =>
    snapshot.refs.local.has(head) && snapshot.topics.some(({ name }) => name === head);
  const isBackport = ({ base }: ListedRequest): boolean =>
    snapshot.integration.some(({ name, role }) => name === base && role === 'maintenance');
  const open = kept.requests.filter((request) => isStillOpen(request) && request.state !== 'draft' && request.tip);
  const failing = new Set<ListedRequest>();
  for (const request of [...new Set([...open.filter(isOwn), ...open.filter(isBackport)])].slice(0, MOST_CHECKED))
    if (await connector.isFailing(request)) failing.add(request);
  return kept.requests.map((request) => (failing.has(request) ? { ...request, state: 'failing' } : request));
}

function oldestOfInterest({ topics }: Snapshot, board?: Board): number {
  const times = [...topics.filter(({ local, stage }) => local && stage === 'unmerged'), ...(board?.rows ?? [])];
  return Math.floor(times.reduce((oldest, { time }) => Math.min(oldest, time), nowInSeconds())) - SLACK;
}

/** It is worth a word only where it leaves out changes that are still to be decided. */
function describeCut({ cutAt = 0 }: KeptRequests, board?: Board): string | undefined {
  const matters = board?.rows.some(({ time, cells }) => time < cutAt && cells.some(({ isEarlier }) => !isEarlier));
  return matters ? `Requests that have not changed since ${isoDate(cutAt)} were not read.` : undefined;
}

/** For the local topics and a board's changes. Where the forge fails, it gives what was known before, and says why. */
export async function readKnownRequests(
  snapshot: Snapshot,
  connector: Connector,
  board?: Board,
): Promise<KnownRequests> {
  const file = new CacheFile<KeptRequests>(snapshot.repository, 'forge-requests', CACHE_VERSION);
  let kept = [file.read()].find((each) => each?.page === connector.page);
  try {
    kept = await updateList(connector, Math.max(0, oldestOfInterest(snapshot, board)), kept);
    if (board) await findRebased(snapshot, connector, board, kept);
    const fork = (await forgeOf(snapshot))?.fork;
    return {
      requests: await withFailing(snapshot, connector, kept),
      commits: kept.commits,
      fork: fork && (await connector.forkKey(fork.path)),
      problem: describeCut(kept, board),
    };
  } catch (error) {
    if (!isKind(error, 'forge-failed')) throw error;
    const instead = kept ? `Requests are shown as last read, ${ago(kept.readAt)}.` : 'No label or request is shown.';
    return { requests: kept?.requests ?? [], commits: kept?.commits ?? {}, problem: `${explain(error)} ${instead}` };
  } finally {
    if (kept) await file.write(kept);
  }
}
