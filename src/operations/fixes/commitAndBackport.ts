// For a project that backports: commits a staged fix and cherry-picks it to older branches.
import { HEADS } from '../../git/refs';
import { listed } from '../../util/words';
import { branchTag } from '../../workflow/copies/branchTag';
import { findTopic, type Snapshot } from '../../workflow/snapshot';
import { backportBranch } from '../backports/pickDown';
import type { Plan, PullRequest } from '../plan/plan';
import { Draft } from '../plan/planBuilder';
import { addRequest, startRequestBranch } from '../pullRequests/requests';
import { backportText, changeText } from '../pullRequests/text';
import { ownCommits, requireFresh } from '../topics/moveTopic';
import { fixBranch } from './commitOnOlder';
import { commitHere, commitOn, commitPending, markStaged, requireCurrent, takeOffWorkTree } from './stagedChange';

/** For a backport flow: the commit goes where it was going, and then down. */
export async function planCommitAndBackport(snapshot: Snapshot, message: string, targets: string[]): Promise<Plan> {
  const branch = requireCurrent(snapshot);
  const draft = new Draft(snapshot, `Commit on ${branch} and backport to ${listed(targets)}`);
  const commit = await commitPending(draft, message);
  await commitHere(draft, commit, branch);
  for (const target of targets)
    await draft.pick(commit, target, HEADS + branch, { tag: await branchTag(draft.git, snapshot, target, 'subjects') });
  return draft.finish();
}

/** The same with one pull request for `home`, the branch that the work is for, and one for each backport. */
export async function planCommitAndBackportRequests(
  snapshot: Snapshot,
  message: string,
  home: string,
  targets: string[],
): Promise<Plan> {
  const topic = findTopic(snapshot, snapshot.refs.head.branch);
  const draft = new Draft(snapshot, `Send the fix to ${listed([home, ...targets])} by pull request`);
  if (topic) await requireFresh(draft, topic);
  const commit = await commitPending(draft, message);
  if (topic) markStaged(draft, topic.name, commit.oid);
  else takeOffWorkTree(draft, commit);
  const first = topic?.name ?? (await startRequestBranch(draft, home, fixBranch(snapshot, home, commit.subject)));
  await commitOn(draft, commit, first, home);
  const others = topic ? await ownCommits(snapshot, topic) : [];
  const requests: PullRequest[] = [{ head: first, base: home, ...(await changeText(snapshot, home, commit, others)) }];
  for (const base of targets) {
    const head = await startRequestBranch(draft, base, backportBranch(base, commit));
    const { title } = await backportText(snapshot, base, [commit]);
    const body = `Backport of the request for ${first} to ${base}.\n\n${commit.body}`.trim();
    const tag = await branchTag(draft.git, snapshot, base, 'subjects');
    if (await draft.pick(commit, head, HEADS + first, { tag })) requests.push({ head, base, title, body });
    else draft.uncreate(head);
  }
  for (const request of requests) await addRequest(draft, request);
  return draft.finish();
}
