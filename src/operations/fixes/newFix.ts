// The first half of a backport whose change is not in its place yet: the steps that commit it.
import type { Oid } from '../../git/git';
import { readCommit, type Commit } from '../../git/log';
import { shortOid } from '../../git/refs';
import { required } from '../../util/required';
import { listed } from '../../util/words';
import { findTopic, requireTopic, type Snapshot } from '../../workflow/snapshot';
import type { Topic } from '../../workflow/topics/topics';
import type { PullRequest } from '../plan/plan';
import type { PlanBuilder } from '../plan/planBuilder';
import { backportsOf, requestedBase } from '../pullRequests/inReview';
import { startRequestBranch } from '../pullRequests/requests';
import { changeText } from '../pullRequests/text';
import { ownCommits, requireFresh } from '../topics/moveTopic';
import { fixBranch } from './commitOnOlder';
import { commitHere, commitOn, commitPending, markStaged, requireCurrent, takeOffWorkTree } from './stagedChange';
import { commitsAfter, takeOff, whyNotMovable } from './takeOff';

export type NewFix =
  /** The pending change goes where it was going. `base` is the branch that the work is for. */
  | { message: string; base: string }
  /** After a review, the pending change or a commit is added to the topic of an open pull request. */
  | { topic: string; message: string }
  | { topic: string; commit: Oid };

interface FixOptions {
  targets: string[];
  byRequest?: boolean;
  signOff?: boolean;
}

export interface PlacedFix {
  title: string;
  commit: Commit;
  branch: string;
  /** For that branch. */
  request?: PullRequest;
  /** The topic's open backports, which take the place of the targets. */
  backports?: { base: string; topic: Topic }[];
}

export async function addNewFix(builder: PlanBuilder, fix: NewFix, options: FixOptions): Promise<PlacedFix> {
  if ('topic' in fix) return addToTopic(builder, fix, options);
  const { snapshot } = builder;
  const { message, base } = fix;
  const { targets, byRequest, signOff } = options;
  if (!byRequest) {
    const branch = requireCurrent(snapshot);
    const commit = await commitPending(builder, message, signOff);
    await commitHere(builder, commit, branch);
    return { title: `Commit on ${branch} and backport to ${listed(targets)}`, commit, branch };
  }
  const topic = findTopic(snapshot, snapshot.refs.head.branch);
  if (topic) await requireFresh(snapshot, topic);
  const commit = await takePending(builder, message, topic?.name, signOff);
  const branch = topic?.name ?? (await startRequestBranch(builder, base, fixBranch(snapshot, base, commit.subject)));
  await commitOn(builder, commit, branch, base);
  const text = await changeText(snapshot, base, commit, topic ? await ownCommits(snapshot, topic) : []);
  const title = `Send the fix to ${listed([base, ...targets])} by pull request`;
  return { title, commit, branch, request: { head: branch, base, ...text } };
}

/** It stays in the work tree only if it is for the current branch. */
async function takePending(builder: PlanBuilder, message: string, branch?: string, signOff?: boolean): Promise<Commit> {
  const commit = await commitPending(builder, message, signOff);
  if (branch && branch === builder.snapshot.refs.head.branch) markStaged(builder, branch, commit.oid);
  else takeOffWorkTree(builder, commit);
  return commit;
}

/** Moves it, or copies it where others may have it. */
async function takeCommit(builder: PlanBuilder, oid: Oid): Promise<Commit> {
  const commit = await readCommit(builder.git, oid);
  const later = await commitsAfter(builder.snapshot, oid);
  const whyNot = await whyNotMovable(builder.snapshot, commit, later);
  if (whyNot) builder.warn(`${shortOid(oid)} ${whyNot}, so it is copied and not moved.`);
  else await takeOff(builder, commit, later, false);
  return commit;
}

async function addToTopic(
  builder: PlanBuilder,
  fix: Extract<NewFix, { topic: string }>,
  { signOff }: FixOptions,
): Promise<PlacedFix> {
  const { snapshot } = builder;
  const branch = fix.topic;
  const topic = requireTopic(snapshot, branch);
  const commit = await ('commit' in fix
    ? takeCommit(builder, fix.commit)
    : takePending(builder, fix.message, branch, signOff));
  const baseOf = (each: Topic): string =>
    required(requestedBase(snapshot, each) ?? each.base, `the base of ${each.name}`);
  builder.pin(branch);
  await commitOn(builder, commit, branch);
  return {
    title: `Add ${'commit' in fix ? `${shortOid(fix.commit)} ` : ''}to ${branch} and push`,
    commit,
    branch,
    request: await topicRequest(snapshot, topic, baseOf(topic), commit),
    backports: (await backportsOf(snapshot, topic)).map((each) => ({ base: baseOf(each), topic: each })),
  };
}

/** The open request of a topic that gets one more commit. */
export async function topicRequest(
  snapshot: Snapshot,
  topic: Topic,
  base: string,
  added: Commit,
): Promise<PullRequest> {
  const [lead = added, ...others] = [...(await ownCommits(snapshot, topic)), added];
  return { head: topic.name, base, isUpdate: true, ...(await changeText(snapshot, base, lead, others)) };
}
