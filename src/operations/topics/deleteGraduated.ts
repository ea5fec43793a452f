import type { Oid } from '../../git/git';
import { isAncestor } from '../../git/log';
import { HEADS, REMOTES, shortRef } from '../../git/refs';
import { listWorktrees } from '../../git/worktrees';
import { count } from '../../util/words';
import { forkRemotes } from '../../workflow/branches/forkRemotes';
import { isStable } from '../../workflow/policy/policy';
import type { Snapshot } from '../../workflow/snapshot';
import { findLanding, type Landing } from '../../workflow/topics/landing';
import type { Topic } from '../../workflow/topics/topics';
import { addPushes, BRANCH } from '../fork/sync';
import type { Plan } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { refStep } from '../plan/steps';
import { nameOnServer } from '../pushes/destination';
import { serverRefs } from '../pushes/server';

export interface Graduate extends Landing {
  topic: Topic;
  /** Nothing shows that it was ever worked on. */
  isUnused?: boolean;
  /** The tip of its branch on the user's fork, where that has nothing more. */
  onFork?: Oid;
}

/** Undefined where upstream has a branch of that name, or the fork's has been added to. */
async function forkCopyOf(snapshot: Snapshot, { name, tip }: Topic): Promise<Oid | undefined> {
  const { upstream, fork } = forkRemotes(snapshot) ?? {};
  const { remote, remoteHeads } = snapshot.refs;
  const oid = fork && remote.get(`${fork}/${nameOnServer(snapshot, name, fork)}`);
  if (!oid || remote.has(`${upstream}/${name}`) || remoteHeads.includes(`${fork}/${name}`)) return undefined;
  return oid === tip || (await isAncestor(snapshot.repository.git, oid, tip)) ? oid : undefined;
}

/** The topics, here or on the user's fork, whose work is in a stable branch. One that another worktree has checked out is left alone. */
export async function findGraduates(snapshot: Snapshot, signal?: AbortSignal): Promise<Graduate[]> {
  const { git, root } = snapshot.repository;
  const elsewhere = (await listWorktrees(git)).filter(({ path }) => path !== root);
  const checkedOut = new Set(elsewhere.map(({ ref }) => ref));
  const graduates: Graduate[] = [];
  for (const topic of snapshot.topics) {
    if (checkedOut.has(HEADS + topic.name) || signal?.aborted) continue;
    const onFork = await forkCopyOf(snapshot, topic);
    if (!topic.local && !onFork) continue;
    const landing = await findLanding(snapshot, topic);
    const holder = snapshot.integration.find((branch) => topic.mergedInto.includes(branch.name) && isStable(branch));
    if (landing) graduates.push({ topic, onFork, ...landing });
    else if (topic.local && topic.stage === 'empty' && holder && topic.name !== snapshot.refs.head.branch)
      graduates.push({ topic, how: 'merged', branch: holder.name, isUnused: true });
  }
  return graduates;
}

/** The lease keeps what has been pushed there since the last fetch, and Undo pushes the branch back. */
async function deleteOnFork(builder: PlanBuilder, graduates: Graduate[]): Promise<void> {
  const { snapshot } = builder;
  const fork = forkRemotes(snapshot)?.fork ?? '';
  const updates = graduates.flatMap(({ topic, onFork }) =>
    onFork ? { ref: HEADS + nameOnServer(snapshot, topic.name, fork), to: null, lease: onFork } : [],
  );
  if (!updates.length) return;
  const { refs, isFromLastFetch } = await serverRefs(snapshot, fork);
  if (isFromLastFetch) return builder.warn(`${fork} cannot be reached, so its branches stay.`);
  const unchanged = updates.filter(({ ref, lease }) => refs.get(ref) === lease);
  for (const { ref, lease } of updates) {
    const [name, tracking] = [shortRef(ref), `${REMOTES}${fork}/${shortRef(ref)}`];
    builder.keep(lease);
    if (refs.has(ref) && refs.get(ref) !== lease)
      builder.warn(`${name} has new commits on ${fork}, so it stays there.`);
    if (refs.has(ref)) continue;
    builder.plan.expect[tracking] = lease;
    builder.add(refStep(`Forget ${fork}/${name}, which is gone from the server`, tracking, null));
  }
  addPushes(builder, fork, 'Delete', BRANCH, unchanged);
}

export async function planDeleteGraduated(snapshot: Snapshot, graduates: Graduate[]): Promise<Plan> {
  const builder = new PlanBuilder(snapshot, `Delete ${count(graduates.length, 'graduated topic')}`);
  for (const { topic, how, branch } of graduates.filter((each) => each.topic.local)) {
    if (topic.name === snapshot.refs.head.branch) {
      await builder.target(branch);
      builder.switchTo(branch);
    }
    builder.move(`Delete ${topic.name}, ${how} into ${branch}`, topic.name, null);
    if (how !== 'merged') builder.keep(topic.tip);
  }
  await deleteOnFork(builder, graduates);
  return builder.finish('No local topic has graduated, apart from any that another worktree has checked out.');
}
