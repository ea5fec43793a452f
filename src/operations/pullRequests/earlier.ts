// Finds the branch of an earlier request for the same thing, so that asking again updates that one.
import type { Oid } from '../../git/git';
import { isAncestor } from '../../git/log';
import { cached } from '../../util/memoryCache';
import type { Layout } from '../../workflow/layout';
import { landingOf, type Landing } from '../../workflow/topics/landing';
import type { PlanBuilder, Source } from '../plan/planBuilder';
import { nameOnServer, pushRemote } from '../pushes/destination';
import { branchNamesIn, serverRefs, serverTip } from '../pushes/server';
import { isVariantOf } from './branchNames';
import { forgeOf } from './forge';

/** One copy of a branch. */
interface EarlierTip {
  oid: Oid;
  /** Missing while its request is open. */
  landed?: Landing['how'];
}

export interface EarlierBranch {
  /** Its local name, or the one that it would get. */
  name: string;
  remote: string;
  local?: EarlierTip;
  server?: EarlierTip;
}

export const openCopies = ({ local, server }: EarlierBranch): Oid[] =>
  [local, server].flatMap((copy) => (copy && !copy.landed ? copy.oid : []));

export const isFinished = (branch: EarlierBranch): boolean => !openCopies(branch).length;

/** The branches that `wanted` may have become, here or on the server, and the local ones under `folder`. */
export async function earlierBranches(
  builder: PlanBuilder<Layout>,
  base: string,
  wanted: string,
  folder?: string,
): Promise<EarlierBranch[]> {
  const { snapshot } = builder;
  const { oid: baseTip } = await builder.published(base);
  const forge = await forgeOf(snapshot, { head: wanted, base });
  // Gerrit tells an update by its Change-Id.
  if (!forge || forge.kind === 'gerrit') return [];
  const isCandidate = (name: string): boolean => isVariantOf(wanted, name) || (!!folder && name.startsWith(folder));
  const remoteOf = (name: string): string => pushRemote(snapshot, name, base) ?? forge.pushRemote;
  const locals = [...snapshot.refs.local.keys()].filter(isCandidate);
  const followed = locals.map((name) => nameOnServer(snapshot, name, remoteOf(name)));
  const others = branchNamesIn((await serverRefs(snapshot, forge.pushRemote)).refs).filter(
    (name) => isVariantOf(wanted, name) && !followed.includes(name) && !locals.includes(name),
  );
  const copyAt = async (oid?: Oid): Promise<EarlierTip | undefined> =>
    oid
      ? { oid, landed: await cached(`landing of ${oid} ${baseTip}`, () => landingOf(snapshot, oid, baseTip)) }
      : undefined;
  const branches: EarlierBranch[] = [];
  for (const name of [...locals, ...others].sort()) {
    const remote = remoteOf(name);
    const server = await copyAt(await serverTip(snapshot, remote, nameOnServer(snapshot, name, remote)));
    branches.push({ name, remote, server, local: await copyAt(snapshot.refs.local.get(name)) });
  }
  return branches;
}

/** Puts a request's local branch at a commit, whether or not it exists. */
export async function restartAt(
  builder: PlanBuilder<Layout>,
  name: string,
  at: Pick<Source, 'label' | 'oid'>,
): Promise<void> {
  const local = builder.snapshot.refs.local.get(name);
  if (!local) return builder.create(name, at);
  if (local === at.oid) return builder.pin(name);
  builder.keep(local);
  builder.move(`Put ${name} at ${at.label}`, name, at.oid);
}

/** Lets the plan go on from where an open request stands. */
export async function resumeBranch(
  builder: PlanBuilder<Layout>,
  { name, remote, local, server }: EarlierBranch,
): Promise<void> {
  const isServerAhead =
    server && !server.landed && (!local || local.landed || (await isAncestor(builder.git, local.oid, server.oid)));
  if (isServerAhead) await restartAt(builder, name, { label: `${remote}/${name}`, oid: server.oid });
  else builder.pin(name);
  builder.warn(
    server
      ? `${name} is pushed and not merged yet, so that request is brought up to date.`
      : `${name} is left from an earlier attempt and is not on ${remote}, so it is used again.`,
  );
}
