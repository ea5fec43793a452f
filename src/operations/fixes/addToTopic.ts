// After a review: adds a change to the topic of an open pull request, and to its open backports.
import type { Oid } from '../../git/git';
import { readCommit, type Commit } from '../../git/log';
import { HEADS, shortOid } from '../../git/refs';
import { required } from '../../util/required';
import { branchTag } from '../../workflow/copies/branchTag';
import { requireTopic, type Snapshot } from '../../workflow/snapshot';
import type { Topic } from '../../workflow/topics/topics';
import type { Plan } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { backportsOf, requestedBase } from '../pullRequests/inReview';
import { addRequest } from '../pullRequests/requests';
import { changeText } from '../pullRequests/text';
import { ownCommits } from '../topics/moveTopic';
import { commitsAfter, takeOff, whyNotMovable } from './moveCommit';
import { commitOn, commitPending, markStaged, takeOffWorkTree } from './stagedChange';

/** Commits the pending change there. */
export async function planAddToTopic(snapshot: Snapshot, name: string, message: string): Promise<Plan> {
  const builder = new PlanBuilder(snapshot, `Add to ${name} and push`);
  const commit = await commitPending(builder, message);
  if (snapshot.refs.head.branch === name) markStaged(builder, name, commit.oid);
  else takeOffWorkTree(builder, commit);
  return addAndPush(builder, name, commit);
}

/** Moves a commit there, or copies it where others may have it. */
export async function planAddCommitToTopic(snapshot: Snapshot, name: string, oid: Oid): Promise<Plan> {
  const builder = new PlanBuilder(snapshot, `Add ${shortOid(oid)} to ${name} and push`);
  const commit = await readCommit(builder.git, oid);
  const later = await commitsAfter(snapshot, oid);
  const whyNot = await whyNotMovable(snapshot, commit, later);
  if (whyNot) builder.warn(`${shortOid(oid)} ${whyNot}, so it is copied and not moved.`);
  else await takeOff(builder, commit, later, false);
  return addAndPush(builder, name, commit);
}

async function addAndPush(builder: PlanBuilder, name: string, commit: Commit): Promise<Plan> {
  const { snapshot, git } = builder;
  const topic = requireTopic(snapshot, name);
  const baseOf = (each: Topic): string =>
    required(requestedBase(snapshot, each.name) ?? each.base, `the base of ${each.name}`);
  // What others have pushed to it comes in just before the push.
  builder.pin(name);
  await commitOn(builder, commit, name);
  const topics = [topic];
  for (const backport of await backportsOf(snapshot, topic)) {
    const target = baseOf(backport);
    const tag = await branchTag(git, snapshot, target, 'subjects');
    builder.pin(backport.name);
    if (await builder.pick(commit, backport.name, HEADS + name, { tag, target })) topics.push(backport);
  }
  for (const each of topics) {
    const [lead = commit, ...others] = [...(await ownCommits(snapshot, each)), commit];
    const base = baseOf(each);
    await addRequest(builder, {
      head: each.name,
      base,
      isUpdate: true,
      ...(await changeText(snapshot, base, lead, others)),
    });
  }
  return builder.finish();
}
