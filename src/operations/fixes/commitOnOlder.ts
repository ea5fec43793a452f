// Puts a fix that is staged on too new a branch where it belongs.
import { badInput } from '../../git/errors';
import type { Commit } from '../../git/log';
import { topicPrefix } from '../../workflow/branches/gitFlow';
import { branchesAbove, integrationBranch } from '../../workflow/layout';
import { requireTopic, type Snapshot } from '../../workflow/snapshot';
import { addCascade } from '../mergeUp/mergeUp';
import { addMerge } from '../plan/addMerge';
import type { Plan } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { slugOf } from '../pullRequests/branchNames';
import { addRequest, startRequestBranch } from '../pullRequests/requests';
import { changeText } from '../pullRequests/text';
import { addMoveTopic, requireFresh } from '../topics/moveTopic';
import {
  commitHere,
  commitOn,
  commitPending,
  keepStagedPastDrivers,
  markStaged,
  requireCurrent,
  takeOffWorkTree,
} from './stagedChange';

export interface Destination {
  branch: string;
  /** Commit on a new topic of this name, forked from the branch. */
  topic?: string;
  /** Stop once the commit is made, as for a topic that is to be reviewed. */
  stay?: boolean;
  /** Push the new topic, and ask for it to be merged. */
  byRequest?: boolean;
  /** For a commit that is made anew, and not only moved. */
  signOff?: boolean;
}

export function fixBranch(snapshot: Snapshot, base: string, subject: string): string {
  const kind = integrationBranch(snapshot, base)?.promotedFrom ? 'hotfix' : 'fix';
  return topicPrefix(snapshot.config, kind) + slugOf(subject);
}

export async function deliver(
  builder: PlanBuilder,
  commit: Commit,
  { branch, topic, stay, byRequest }: Destination,
): Promise<void> {
  if (byRequest) {
    const wanted = topic ?? fixBranch(builder.snapshot, branch, commit.subject);
    const head = await startRequestBranch(builder, branch, wanted);
    await commitOn(builder, commit, head, branch);
    return addRequest(builder, { head, base: branch, ...(await changeText(builder.snapshot, branch, commit)) });
  }
  if (topic) await builder.create(topic, await builder.source(branch));
  await commitOn(builder, commit, topic ?? branch);
  if (stay) return;
  if (topic) await addMerge(builder, await builder.source(topic), branch, { noFastForward: true });
  await addCascade(builder, { from: branch });
  await keepStagedPastDrivers(builder, commit);
}

/** Whether the change comes back to the current branch with the merges. */
export const comesBack = (snapshot: Snapshot, { branch, stay, byRequest }: Destination, current?: string): boolean =>
  !stay && !byRequest && branchesAbove(snapshot, branch).some(({ name }) => name === current);

/** Commits on the current topic, and rebases that onto the older branch. */
export async function planCommitAndMoveTopic(
  snapshot: Snapshot,
  message: string,
  { branch, byRequest, signOff }: Destination,
): Promise<Plan> {
  const topic = requireTopic(snapshot, requireCurrent(snapshot));
  const builder = new PlanBuilder(snapshot, `Commit, and move ${topic.name} onto ${branch}`);
  await requireFresh(snapshot, topic);
  const commit = await commitPending(builder, message, signOff);
  await commitHere(builder, commit, topic.name);
  await addMoveTopic(builder, topic.name, branch, { byRequest, added: commit });
  return builder.finish();
}

export async function planCommitOnOlder(snapshot: Snapshot, message: string, destination: Destination): Promise<Plan> {
  const { head } = snapshot.refs;
  if (head.branch === destination.branch && !destination.topic && !destination.byRequest)
    throw badInput(`You are on ${head.branch} already.`, 'Commit as usual.').offering('commit');
  const builder = new PlanBuilder(
    snapshot,
    destination.byRequest
      ? `Send the fix to ${destination.branch} by pull request`
      : `Commit on ${destination.topic ?? destination.branch} instead of ${head.branch ?? 'here'}`,
  );
  const commit = await commitPending(builder, message, destination.signOff);
  if (head.branch && comesBack(snapshot, destination, head.branch)) markStaged(builder, head.branch, commit.oid);
  else takeOffWorkTree(builder, commit);
  await deliver(builder, commit, destination);
  return builder.finish();
}
