// The merged request that made a change, as the forge knows it.
import type { Connector, ForgeRequest } from '../../forge/connector';
import { badInput } from '../../git/errors';
import type { Oid } from '../../git/git';
import type { Commit } from '../../git/log';
import { probeObjects } from '../../git/objects';
import { shortOid } from '../../git/refs';
import { perObject } from '../../util/memoryCache';
import { numberOf, ownRequest } from '../../workflow/commits/requests';
import type { Layout } from '../../workflow/layout';
import { commitsLanded, type LandedRequest } from '../../workflow/requests/landed';
import { askForge } from '../pullRequests/onForge';

const foundBy = perObject<Connector, Map<Oid, LandedRequest>>(() => new Map());

/** Without a call. */
export const knownOriginal = ({ connector }: Layout, oid: Oid): LandedRequest | undefined =>
  connector && foundBy(connector).get(oid);

async function withCommits(
  layout: Layout,
  connector: Connector,
  request?: ForgeRequest,
): Promise<LandedRequest | undefined> {
  if (!request) return undefined;
  const { number, mergedAs } = request;
  const { git } = layout.repository;
  const [isHere] = mergedAs ? await probeObjects(git, [mergedAs]) : [];
  const commits = mergedAs && isHere ? await commitsLanded(git, connector, number, mergedAs) : [];
  const original = { ...request, commits };
  for (const oid of commits) foundBy(connector).set(oid, original);
  return original;
}

/** Undefined where the forge does not have it, or cannot be asked. */
export const originalNumbered = (layout: Layout, id: string): Promise<LandedRequest | undefined> =>
  askForge(layout, `request ${numberOf(id)}`, async (connector) =>
    withCommits(layout, connector, await connector.request(Number(numberOf(id)))),
  );

export async function originalOf(layout: Layout, commit: Commit): Promise<LandedRequest | undefined> {
  const { oid } = commit;
  const id = ownRequest(commit);
  if (id && !knownOriginal(layout, oid)) await originalNumbered(layout, id);
  return (
    knownOriginal(layout, oid) ??
    askForge(layout, `request of ${oid}`, async (connector) =>
      withCommits(layout, connector, await connector.requestOfCommit(oid)),
    )
  );
}

/** Why a request has no commits here. */
export function notLanded({ id, state, base, mergedAs }: LandedRequest): Error {
  if (!mergedAs)
    return badInput(
      `${id} is ${state === 'closed' ? 'closed' : 'still open'}, and has not been merged.`,
      'Name the commits that you mean.',
    );
  return badInput(
    `${id} was merged into ${base} as ${shortOid(mergedAs)}, which this clone lacks.`,
    'Fetch it first.',
  ).offering('fetch');
}
