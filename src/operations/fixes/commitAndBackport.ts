// For a project that backports: commits a staged fix and cherry-picks it to older branches.
import { HEADS } from '../../git/refs';
import { listed } from '../../util/words';
import { branchTag } from '../../workflow/copies/branchTag';
import { findTopic, type Snapshot } from '../../workflow/snapshot';
import { nameChange } from '../backports/changeNames';
import { backportBranch, backportText } from '../backports/requestText';
import type { Plan, PullRequest } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { addRequest, startRequestBranch } from '../pullRequests/requests';
import { changeText } from '../pullRequests/text';
import { ownCommits, requireFresh } from '../topics/moveTopic';
import { fixBranch } from './commitOnOlder';
import { commitHere, commitOn, commitPending, markStaged, requireCurrent, takeOffWorkTree } from './stagedChange';

/** For a backport flow: the commit goes where it was going, and then down. */
export async function planCommitAndBackport(snapshot: Snapshot, message: string, targets: string[]): Promise<Plan> {
  const branch = requireCurrent(snapshot);
  const builder = new PlanBuilder(snapshot, `Commit on ${branch} and backport to ${listed(targets)}`);
  const commit = await commitPending(builder, message);
  await commitHere(builder, commit, branch);
  for (const target of targets)
    await builder.pick(commit, target, HEADS + branch, {
      tag: await branchTag(builder.git, snapshot, target, 'subjects'),
    });
  return builder.finish();
}

/** The same with one pull request for `mainBase`, the branch that the work is for, and one for each backport. */
export async function planCommitAndBackportRequests(
  snapshot: Snapshot,
  message: string,
  mainBase: string,
  targets: string[],
): Promise<Plan> {
  const topic = findTopic(snapshot, snapshot.refs.head.branch);
  const builder = new PlanBuilder(snapshot, `Send the fix to ${listed([mainBase, ...targets])} by pull request`);
  if (topic) await requireFresh(snapshot, topic);
  const commit = await commitPending(builder, message);
  if (topic) markStaged(builder, topic.name, commit.oid);
  else takeOffWorkTree(builder, commit);
  const first =
    topic?.name ?? (await startRequestBranch(builder, mainBase, fixBranch(snapshot, mainBase, commit.subject)));
  await commitOn(builder, commit, first, mainBase);
  const others = topic ? await ownCommits(snapshot, topic) : [];
  const requests: PullRequest[] = [
    { head: first, base: mainBase, ...(await changeText(snapshot, mainBase, commit, others)) },
  ];
  for (const base of targets) {
    const head = await startRequestBranch(builder, base, backportBranch(base, [nameChange(commit)]));
    const { title } = await backportText(snapshot, base, [nameChange(commit)]);
    const body = `Backport of the request for ${first} to ${base}.\n\n${commit.body}`.trim();
    const tag = await branchTag(builder.git, snapshot, base, 'subjects');
    if (await builder.pick(commit, head, HEADS + first, { tag })) requests.push({ head, base, title, body });
    else builder.uncreate(head);
  }
  for (const request of requests) await addRequest(builder, request);
  return builder.finish();
}
