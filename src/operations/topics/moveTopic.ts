import { nothingToDo, refusal } from '../../git/errors';
import type { Oid } from '../../git/git';
import { isAncestor, not, readCommits, type Commit } from '../../git/log';
import { HEADS, shortOid, shortRef } from '../../git/refs';
import { throwawayBase } from '../../placement/audit/topicRules';
import { findPresence } from '../../placement/presence/findPresence';
import { count, listed } from '../../util/words';
import { remoteRef } from '../../workflow/branches/branches';
import { isAdapted } from '../../workflow/copies/recogniser';
import { integrationBranch } from '../../workflow/layout';
import { requireTopic, type Snapshot } from '../../workflow/snapshot';
import type { Topic } from '../../workflow/topics/topics';
import { requireWholeHistory } from '../engine/shallow';
import { addRebase } from '../plan/addCommits';
import type { Plan } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { trackStep } from '../plan/steps';
import { addRequest } from '../pullRequests/requests';
import { changeText } from '../pullRequests/text';

/** A commit that has everything the topic was built on, and none of its own commits. */
export function forkPoint({ graph, integration, repository }: Snapshot, topic: Topic): Oid {
  const own = new Set(topic.commits);
  if (!own.size) return topic.tip;
  const parents = topic.commits.flatMap((node) =>
    Array.from({ length: graph.parentCount(node) }, (_, i) => graph.parent(node, i)),
  );
  const forks = [...new Set(parents.filter((node) => !own.has(node)))];
  const covers = (fork: number): boolean => {
    const rest = new Set(forks);
    graph.walk(fork, (node) => {
      rest.delete(node);
      return rest.size > 0;
    });
    return [...rest].every((node) => !graph.isWalked(node));
  };
  const newest = forks.length > 1 ? forks.sort((a, b) => graph.time(b) - graph.time(a)).find(covers) : forks[0];
  if (newest !== undefined) return graph.oid(newest);
  requireWholeHistory(repository, `where ${topic.name} was started`);
  const base = integrationBranch({ integration }, topic.base);
  if (base) return base.tip;
  throw refusal(`${topic.name} shares no history with the integration branches.`);
}

function warnAboutRewriting(builder: PlanBuilder, topic: Topic, willPush = false): void {
  const holders = [...topic.mergedInto, ...topic.partly.map(({ branch }) => branch)];
  const lasting = holders.filter((name) => integrationBranch(builder.snapshot, name)?.role !== 'throwaway');
  if (lasting.length)
    builder.warn(
      `${topic.name} has been merged into ${listed(lasting)}. The old commits stay there, so the work will appear twice. A cherry-pick is usually better.`,
    );
  else if (holders.length)
    builder.warn(`${topic.name} has been merged into ${listed(holders)}, which will need rebuilding.`);
  if (!topic.remote) return;
  const push = willPush ? 'the push replaces it there' : 'your next push must be forced';
  builder.warn(
    `${topic.name} has been published on ${topic.remote.remote}. Whoever built on it will have to rebase, and ${push}.`,
  );
}

export const ownCommits = (
  snapshot: Snapshot,
  topic: Topic,
  upstream = forkPoint(snapshot, topic),
): Promise<Commit[]> =>
  readCommits(snapshot.repository.git, [topic.tip, not(upstream)], ['--no-merges', '--topo-order', '--reverse']);

/** The rebase works on the topic as it is here, so a newer remote copy would be left out. */
export async function requireFresh({ repository }: Snapshot, topic: Topic): Promise<void> {
  const { tip, remote } = topic;
  if (!remote || remote.oid === tip || !(await isAncestor(repository.git, tip, remote.oid))) return;
  throw refusal(`${topic.name} is behind ${shortRef(remoteRef(topic))}.`, 'Bring its new commits in first.').offering({
    action: 'catchUp',
    branch: topic.name,
  });
}

export interface MoveOptions {
  /** Push the topic afterwards, and ask for it to be merged into its new base. */
  byRequest?: boolean;
  /** A commit that the earlier steps have put on the topic. */
  added?: Commit;
}

export async function planMoveTopic(
  snapshot: Snapshot,
  name: string,
  onto: string,
  options?: MoveOptions,
): Promise<Plan> {
  const builder = new PlanBuilder(snapshot, `Move ${name} onto ${onto}`);
  await addMoveTopic(builder, name, onto, options);
  return builder.finish();
}

export async function addMoveTopic(
  builder: PlanBuilder,
  name: string,
  onto: string,
  { byRequest, added }: MoveOptions = {},
): Promise<void> {
  const { snapshot } = builder;
  const topic = requireTopic(snapshot, name);
  const base = await (byRequest ? builder.published(onto) : builder.source(onto));
  const upstream = (await throwawayBase(snapshot, topic, builder.git))?.oid ?? forkPoint(snapshot, topic);
  if (!topic.commits.length && topic.stage !== 'empty')
    throw refusal(
      `${name} was merged so long ago that Branchwise cannot tell which commits are its own.`,
      'Cherry-pick the commits that you need.',
    ).offering({ action: 'pickDown', into: onto });
  const isThere = await isAncestor(builder.git, upstream, base.oid);
  if (isThere && !byRequest && !added)
    throw nothingToDo(`${name} has nothing newer than ${onto} in it, so it can be merged there as it is.`).offering({
      action: 'mergeTopic',
      branch: name,
      into: onto,
    });
  if (!added) await requireFresh(snapshot, topic);
  const own = await ownCommits(snapshot, topic, upstream);
  const commits = added ? [...own, added] : own;
  if (!isThere) {
    if (topic.commits.length) warnAboutRewriting(builder, topic, byRequest);
    if (topic.remote) builder.warn(`If ${name} has a pull request already, that needs ${onto} as its new base.`);
    await addRebase(builder, name, base, upstream, commits, { reapplyCopies: true });
  }
  const lead = added ?? commits[0];
  if (byRequest && lead) {
    const others = commits.filter((commit) => commit !== lead);
    await addRequest(builder, { head: name, base: onto, ...(await changeText(snapshot, onto, lead, others)) });
  } else followNewBase(builder, name, onto);
}

/** A topic that still followed its old base would get all of that back with the next pull. */
function followNewBase(builder: PlanBuilder, name: string, onto: string): void {
  const { snapshot } = builder;
  const [remote, merge = ''] = ['remote', 'merge'].map((key) => snapshot.config.get(`branch.${name}.${key}`));
  const followed = integrationBranch(snapshot, shortRef(merge));
  if (!remote || !followed || followed.name === onto) return;
  const isThere = remote === '.' ? snapshot.refs.local.has(onto) : snapshot.refs.remote.has(`${remote}/${onto}`);
  builder.add(trackStep(name, isThere ? { remote, merge: HEADS + onto } : null));
}

/** Rebases a topic on the tip of its base, leaving out the patches that have been accepted there. */
export async function planUpdateTopic(snapshot: Snapshot, name: string, onto: string): Promise<Plan> {
  const topic = requireTopic(snapshot, name);
  const builder = new PlanBuilder(snapshot, `Rebase ${name} on ${onto}`);
  const base = await builder.source(onto);
  const linear = topic.commits.every((node) => snapshot.graph.parentCount(node) === 1);
  if (linear && (await isAncestor(builder.git, base.oid, topic.tip)))
    throw nothingToDo(`${name} is up to date with ${onto}.`);
  await requireFresh(snapshot, topic);
  const commits = await ownCommits(snapshot, topic, base.oid);
  const remaining: Commit[] = [];
  // Git would drop a commit that the base has had, even if the base has taken it out again.
  let reapplyCopies = false;
  for (const commit of commits) {
    const { state, copy } = await findPresence(snapshot, builder.git, commit, base.oid);
    reapplyCopies ||= state === 'undone';
    // An adapted copy may lack a part of the commit, and a rebase must lose nothing.
    if (state === 'there' && copy && !isAdapted(copy))
      builder.warn(`Accepted as ${shortOid(copy.oid)}: ${commit.subject}`);
    else remaining.push(commit);
  }
  builder.warn(
    `${count(commits.length - remaining.length, 'patch', 'patches')} of ${commits.length} accepted in ${onto}.`,
  );
  warnAboutRewriting(builder, topic);
  await addRebase(builder, name, base, base.oid, remaining, { force: !linear, reapplyCopies });
  return builder.finish();
}
