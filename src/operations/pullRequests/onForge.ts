// The requests that the forge has already, for a plan that would make one. Those that people have taken over are left alone.
import { uniqBy } from 'es-toolkit/array';
import { isStillOpen, type Connector, type ForgeRequest } from '../../forge/connector';
import { explain, isKind } from '../../git/errors';
import { isAncestor } from '../../git/log';
import { probeObjects } from '../../git/objects';
import { perObject } from '../../util/memoryCache';
import { DAY } from '../../util/time';
import type { Layout } from '../../workflow/layout';
import { Journal } from '../engine/journal';
import type { PlanBuilder } from '../plan/planBuilder';
import type { Forge } from './forge';
import { markOf } from './mark';

interface Answers {
  /** A preview plans again for each option, and asks only once. */
  byQuestion: Map<string, Promise<unknown>>;
  /** Why the first call that failed did. */
  failure?: string;
}

const answersOf = perObject<Connector, Answers>(() => ({ byQuestion: new Map() }));

/** Undefined without a connection, or where it fails. `forgeFailure` then says why. */
export async function askForge<T>(
  { connector }: Layout,
  question: string,
  ask: (connector: Connector) => Promise<T>,
): Promise<T | undefined> {
  if (!connector) return undefined;
  const answers = answersOf(connector);
  const answer = (answers.byQuestion.get(question) as Promise<T> | undefined) ?? ask(connector);
  answers.byQuestion.set(question, answer);
  try {
    return await answer;
  } catch (error) {
    if (!isKind(error, 'forge-failed')) throw error;
    answers.failure ??= explain(error);
    return undefined;
  }
}

export const forgeFailure = ({ connector }: Layout): string | undefined => connector && answersOf(connector).failure;

export const forkKeyOf = async (connector: Connector, { fork }: Forge): Promise<string> =>
  fork ? connector.forkKey(fork.path) : '';

/** Undo deletes the branch, which closes its request. That is nobody's decision against it. */
function withdrawnIds({ repository }: Layout): string[] {
  const undone = new Journal(repository).entries().filter(({ status }) => status === 'undone');
  return undone.flatMap(({ plan }) => plan.requests?.flatMap(({ id }) => id ?? []) ?? []);
}

/** The open ones, and those that were closed after `since`. With a `head`, only those from that branch of the user's. */
export async function earlierRequests(
  layout: Layout,
  base: string,
  since: number,
  head?: { branch: string; forge: Forge },
): Promise<ForgeRequest[]> {
  const found = await askForge(layout, `into ${base} from ${head?.branch} since ${since}`, async (connector) => {
    const query = { base, head: head && { branch: head.branch, fork: await forkKeyOf(connector, head.forge) } };
    const open = await connector.requests({ ...query, onlyOpen: true });
    // A commit's date is by another clock than the server's.
    const lately = since === Infinity ? [] : await connector.requests({ ...query, since: since - DAY });
    return uniqBy([...open, ...lately], ({ id }) => id);
  });
  const withdrawn = found?.length ? withdrawnIds(layout) : [];
  return (found ?? []).filter(
    (request) => isStillOpen(request) || (request.state === 'closed' && !withdrawn.includes(request.id)),
  );
}

/** Somebody has changed its branch since Branchwise pushed it, and not from this clone. */
export async function isTakenOver({ snapshot, git }: PlanBuilder<Layout>, request: ForgeRequest): Promise<boolean> {
  const { tip, head } = request;
  const [mark, local] = [markOf(request), snapshot.refs.local.get(head)];
  if (!mark || !tip || mark.tip === tip) return false;
  const [isHere] = await probeObjects(snapshot.repository.git, [tip]);
  return !(local && isHere && (await isAncestor(git, tip, local)));
}

export function describeLeftAlone(request: ForgeRequest): string {
  const { id, base, url, tip } = request;
  const isChanged = (markOf(request)?.tip ?? tip) !== tip;
  const state = isStillOpen(request)
    ? `is open${isChanged ? ', and somebody has changed it' : ' already'}`
    : 'was closed without being merged';
  return `The request for this on ${base}, ${id}, ${state}, so it is left alone: ${url}`;
}
