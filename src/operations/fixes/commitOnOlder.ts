// Puts a fix that was staged or committed on too new a branch where it belongs.
import { BranchwiseError } from '../../git/errors';
import type { Commit } from '../../git/log';
import { topicPrefix } from '../../workflow/branches/gitFlow';
import { branchesAbove, integrationBranch } from '../../workflow/layout';
import { requireTopic, type Snapshot } from '../../workflow/snapshot';
import { addCascade } from '../mergeUp/mergeUp';
import type { Plan } from '../plan/plan';
import { Draft } from '../plan/planBuilder';
import { addRequest, slugOf, startRequestBranch } from '../pullRequests/requests';
import { changeText } from '../pullRequests/text';
import { addMoveTopic, requireFresh } from '../topics/moveTopic';
import { commitHere, commitOn, commitPending, markStaged, requireCurrent, takeOffWorkTree } from './stagedChange';

export interface Destination {
  branch: string;
  /** Commit on a new topic of this name, forked from the branch. */
  topic?: string;
  /** Stop once the commit is made, as for a topic that is to be reviewed. */
  stay?: boolean;
  /** Push the new topic, and ask for it to be merged. */
  byRequest?: boolean;
}

export function fixBranch(snapshot: Snapshot, base: string, subject: string): string {
  const kind = integrationBranch(snapshot, base)?.promotedFrom ? 'hotfix' : 'fix';
  return topicPrefix(snapshot.config, kind) + slugOf(subject);
}

export async function deliver(
  draft: Draft,
  commit: Commit,
  { branch, topic, stay, byRequest }: Destination,
): Promise<void> {
  if (byRequest) {
    const head = await startRequestBranch(draft, branch, topic ?? fixBranch(draft.snapshot, branch, commit.subject));
    await commitOn(draft, commit, head, branch);
    await addRequest(draft, { head, base: branch, ...(await changeText(draft.snapshot, branch, commit)) });
    return;
  }
  if (topic) await draft.create(topic, await draft.source(branch));
  await commitOn(draft, commit, topic ?? branch);
  if (stay) return;
  if (topic) await draft.merge(await draft.source(topic), branch, { noFastForward: true });
  await addCascade(draft, { from: branch });
}

/** Whether the change comes back to the current branch with the merges. */
export const comesBack = (snapshot: Snapshot, { branch, stay, byRequest }: Destination, current?: string): boolean =>
  !stay && !byRequest && branchesAbove(snapshot, branch).some(({ name }) => name === current);

/** Commits on the current topic, and rebases that onto the older branch. */
export async function planCommitAndMoveTopic(
  snapshot: Snapshot,
  message: string,
  { branch, byRequest }: Destination,
): Promise<Plan> {
  const topic = requireTopic(snapshot, requireCurrent(snapshot));
  const draft = new Draft(snapshot, `Commit, and move ${topic.name} onto ${branch}`);
  await requireFresh(draft, topic);
  const commit = await commitPending(draft, message);
  await commitHere(draft, commit, topic.name);
  await addMoveTopic(draft, topic.name, branch, { byRequest, added: commit });
  return draft.finish();
}

export async function planCommitOnOlder(snapshot: Snapshot, message: string, destination: Destination): Promise<Plan> {
  const { head } = snapshot.refs;
  if (head.branch === destination.branch && !destination.topic && !destination.byRequest) {
    throw new BranchwiseError('bad-input', `You are on ${head.branch} already.`, 'Commit as usual.');
  }
  const draft = new Draft(
    snapshot,
    destination.byRequest
      ? `Send the fix to ${destination.branch} by pull request`
      : `Commit on ${destination.topic ?? destination.branch} instead of ${head.branch ?? 'here'}`,
  );
  const commit = await commitPending(draft, message);
  if (comesBack(snapshot, destination, head.branch)) markStaged(draft, head.branch!, commit.oid);
  else takeOffWorkTree(draft, commit);
  await deliver(draft, commit, destination);
  return draft.finish();
}
