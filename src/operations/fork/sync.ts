import { inPortions } from '../../git/commandLine';
import { badInput } from '../../git/errors';
import type { Oid } from '../../git/git';
import { isAncestor } from '../../git/log';
import { probeObjects } from '../../git/objects';
import { HEADS, REMOTES, shortRef, TAGS } from '../../git/refs';
import { fetchFrom, listRemote, pushArguments, type PushUpdate } from '../../git/remote';
import { count, listed } from '../../util/words';
import type { Layout } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import type { Plan } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { pushStep } from '../plan/steps';
import { branchesOn, forkBranches, otherTrackedNames, requireFork, type ForkBranch } from './branches';
import { addLfsTransfer } from './lfs';
import { addToUpstreamHistory, type UpstreamHistory } from './upstreamHistory';

export interface Fetched {
  upstreamHistory: UpstreamHistory;
  upstreamTags: Map<string, Oid>;
  forkTags: Map<string, Oid>;
}

export function rememberUpstream(layout: Layout, more: Iterable<[string, Oid]> = []): UpstreamHistory {
  const { upstream } = requireFork(layout);
  const tracked = [...branchesOn(layout, upstream)].map(([name, oid]): [string, Oid] => [HEADS + name, oid]);
  return addToUpstreamHistory(layout.repository, layout.config.get(`remote.${upstream}.url`) ?? '', [
    ...tracked,
    ...more,
  ]);
}

/** Fetches both remotes. Take a new snapshot afterwards. */
export async function fetchFork(layout: Layout, signal?: AbortSignal): Promise<Fetched> {
  const git = layout.repository.git.with({ signal });
  const { upstream, fork } = requireFork(layout);
  const [theirs, ours] = [await listRemote(git, upstream), await listRemote(git, fork)];
  // Before the fetch prunes them, the remote-tracking branches show what upstream last had.
  const upstreamHistory = rememberUpstream(layout, theirs);
  for (const remote of [upstream, fork]) {
    await fetchFrom(
      git,
      remote,
      // Pruning would take whatever else is kept there for a branch that is gone.
      [`+${HEADS}*:${REMOTES}${remote}/*`, ...otherTrackedNames(layout, remote).map((name) => `^${HEADS}${name}`)],
      ['--prune', '--no-prune-tags', ...(remote === fork ? ['--no-tags'] : [])],
    );
  }
  const tags = (refs: Map<string, Oid>): Map<string, Oid> => new Map([...refs].filter(([ref]) => ref.startsWith(TAGS)));
  // A tag is pushed from here, and the fork's old one is needed for undo.
  for (const [remote, own, other] of [
    [upstream, theirs, ours],
    [fork, ours, theirs],
  ] as const) {
    const differing = [...tags(own)].filter(([ref, oid]) => other.get(ref) !== oid);
    const present = await probeObjects(
      git,
      differing.map(([, oid]) => oid),
    );
    const missing = differing.filter((_, i) => !present[i]).map(([ref]) => ref);
    if (missing.length) await fetchFrom(git, remote, missing, ['--no-tags', '--no-prune', '--refmap=']);
  }
  return { upstreamHistory, upstreamTags: tags(theirs), forkTags: tags(ours) };
}

type Noun = [singular: string, plural: string];
export const BRANCH: Noun = ['branch', 'branches'];
const TAG: Noun = ['tag', 'tags'];

const inState = (branches: ForkBranch[], state: ForkBranch['state']): ForkBranch[] =>
  branches.filter((branch) => branch.state === state);

const branchUpdate = ({ name, upstream, fork }: ForkBranch): PushUpdate => ({
  ref: HEADS + name,
  to: upstream ?? null,
  lease: fork ?? null,
});

export function addPushes(builder: PlanBuilder, fork: string, verb: string, noun: Noun, updates: PushUpdate[]): void {
  for (const part of inPortions(updates, (update) => pushArguments(fork, [update]))) {
    const names = listed(part.map(({ ref }) => shortRef(ref)));
    builder.add(pushStep(`${verb} ${count(part.length, ...noun)} on ${fork}: ${names}`, fork, part, true));
  }
}

/** Deletes or moves only what upstream is known to have had, since anything else may be the user's own. */
async function addCreationsAndDeletions(
  builder: PlanBuilder,
  branches: ForkBranch[],
  { upstreamHistory, upstreamTags, forkTags }: Fetched,
): Promise<void> {
  const { snapshot } = builder;
  const { upstream, fork } = requireFork(snapshot);
  const dropped = inState(branches, 'orphaned').filter(
    ({ name, fork: oid }) =>
      upstreamHistory.get(HEADS + name)?.at(-1) === oid && !snapshot.refs.remoteHeads.includes(`${fork}/${name}`),
  );
  const tagUpdate = (ref: string): PushUpdate => ({
    ref,
    to: upstreamTags.get(ref) ?? null,
    lease: forkTags.get(ref) ?? null,
  });
  const differing = [...forkTags].filter(([ref, oid]) => upstreamTags.get(ref) !== oid);
  const stale = differing.filter(([ref, oid]) => upstreamHistory.get(ref)?.includes(oid)).map(([ref]) => ref);

  // Deletions come first: a new `a/b` cannot stand beside an old `a`.
  addPushes(builder, fork, 'Delete', BRANCH, dropped.map(branchUpdate));
  addPushes(builder, fork, 'Delete', TAG, stale.filter((ref) => !upstreamTags.has(ref)).map(tagUpdate));
  addPushes(builder, fork, 'Add', BRANCH, inState(branches, 'new').map(branchUpdate));
  addPushes(builder, fork, 'Add', TAG, [...upstreamTags.keys()].filter((ref) => !forkTags.has(ref)).map(tagUpdate));
  addPushes(builder, fork, 'Move', TAG, stale.filter((ref) => upstreamTags.has(ref)).map(tagUpdate));

  const overwritten = [
    ...dropped.flatMap((branch) => branch.fork ?? []),
    ...stale.flatMap((ref) => forkTags.get(ref) ?? []),
  ];
  for (const oid of overwritten) {
    const [commit] = await probeObjects(builder.git, [`${oid}^{commit}`]);
    if (commit) builder.keep(commit.oid);
  }
  const foreign = differing
    .filter(([ref]) => upstreamTags.has(ref) && !stale.includes(ref))
    .map(([ref]) => shortRef(ref));
  if (foreign.length)
    builder.warn(
      `Left alone, because ${upstream} is not known to have had the fork’s version: the tag ${listed(foreign)}.`,
    );
}

export interface SyncChoices {
  /** In place of all branches. */
  branches?: string[];
  /** Leave the fork's tags as they are. */
  withoutTags?: boolean;
  /** Fast-forward the local copies of those branches too. */
  withLocal?: boolean;
}

/** The local branches that upstream has only added to, each with upstream's tip. */
export async function staleLocalBranches(layout: Layout, among?: string[]): Promise<Map<string, Oid>> {
  const theirs = branchesOn(layout, requireFork(layout).upstream);
  const stale = new Map<string, Oid>();
  for (const { name, local } of layout.integration) {
    const tip = theirs.get(name);
    if (!local || !tip || local === tip || (among && !among.includes(name))) continue;
    if (await isAncestor(layout.repository.git, local, tip)) stale.set(name, tip);
  }
  return stale;
}

function chosenAmong(all: ForkBranch[], names?: string[]): ForkBranch[] {
  const unknown = names?.find((name) => !all.some((branch) => branch.name === name));
  if (unknown === undefined) return all.filter(({ name }) => !names || names.includes(name));
  const hint = `They have ${listed(all.map(({ name }) => name))}.`;
  throw badInput(`Neither upstream nor the fork has a branch "${unknown}".`, hint);
}

/** Without `fetched`, it only fast-forwards. */
export async function planSyncFork(snapshot: Snapshot, fetched?: Fetched, choices: SyncChoices = {}): Promise<Plan> {
  const { upstream, fork } = requireFork(snapshot);
  const builder = new PlanBuilder(snapshot, `Synchronise ${fork} with ${upstream}`);
  const branches = chosenAmong(await forkBranches(snapshot), choices.branches);

  addPushes(builder, fork, 'Fast-forward', BRANCH, inState(branches, 'behind').map(branchUpdate));

  const tags = choices.withoutTags ? { upstreamTags: new Map(), forkTags: new Map() } : {};
  if (fetched) await addCreationsAndDeletions(builder, branches, { ...fetched, ...tags });
  const diverged = inState(branches, 'diverged').map(({ name }) => name);
  if (diverged.length)
    builder.warn(`Left alone, because both sides have commits of their own (diverged): ${listed(diverged)}.`);
  await addLfsTransfer(
    builder,
    { upstream, fork },
    builder.plan.steps.flatMap((step) => (step.kind === 'push' ? step.updates.flatMap(({ to }) => to ?? []) : [])),
  );
  for (const [name, tip] of choices.withLocal ? await staleLocalBranches(snapshot, choices.branches) : [])
    builder.move(`Fast-forward your ${name} to ${upstream}/${name}`, name, tip);
  return builder.finish([`${fork} needs nothing from ${upstream}.`, ...builder.plan.warnings].join(' '));
}
