import { refusal } from '../git/errors';
import type { Oid } from '../git/git';
import { countCommits, describeCommits, isMerge, mergedCommit, not, readCommit, type Commit } from '../git/log';
import { shortOid } from '../git/refs';
import { idsOf } from '../util/lists';
import { listed } from '../util/words';
import { revertedCommits } from '../workflow/commits/reverts';
import type { Node } from '../workflow/graph/graph';
import { branchesAbove } from '../workflow/layout';
import { isStable } from '../workflow/policy/policy';
import { ancestryOf, oidsOf, requireIntegrationBranch, requireTopic, type Snapshot } from '../workflow/snapshot';
import { addCascade } from './mergeUp/mergeUp';
import { addRevert } from './plan/addCommits';
import type { Plan } from './plan/plan';
import { PlanBuilder } from './plan/planBuilder';

/** Takes a topic's changes out of a branch by reverting every merge that brought them, newest first. */
export async function planRevertTopic(snapshot: Snapshot, name: string, from: string): Promise<Plan> {
  const [topic, branch] = [requireTopic(snapshot, name), requireIntegrationBranch(snapshot, from)];
  const { ancestry } = branch;
  const mergeOf = (node: Node): Node => ancestryOf(branch).entry(node);
  if (topic.stage === 'graduated' && !isStable(branch))
    throw refusal(`${name} has graduated to ${topic.reached}.`, 'Revert it there, and merge upwards.').offering({
      action: 'revertTopic',
      branch: name,
      into: topic.reached,
    });
  const entries = [...new Set(topic.commits.filter((node) => ancestry?.reaches(node)).map(mergeOf))];
  const reverted = revertedCommits(branch.firstParents);
  const order = idsOf(branch.firstParents);
  const oids = oidsOf(snapshot, entries)
    .filter((oid) => !reverted.includes(oid))
    .sort((a, b) => order.indexOf(a) - order.indexOf(b));
  const builder = new PlanBuilder(snapshot, `Revert ${name} out of ${from}`);
  for (const commit of await describeCommits(builder.git, oids)) await addRevert(builder, commit, from);
  const others = snapshot.topics.filter(
    (other) =>
      other !== topic && other.commits.some((node) => entries.includes(mergeOf(node)) && !topic.commits.includes(node)),
  );
  if (others.length)
    builder.warn(`The same merges brought ${listed(others.map((other) => other.name))}, which will be taken out too.`);
  builder.warn(`To bring ${name} back, use Merge Topic: it reverts the revert first, so no commit is lost.`);
  return builder.finish(`${from} does not have the changes of ${name}.`);
}

export async function planRevertCommit(snapshot: Snapshot, oid: Oid, on: string): Promise<Plan> {
  const builder = new PlanBuilder(snapshot, `Revert ${shortOid(oid)} on ${on}`);
  const commit = await readCommit(builder.git, oid);
  await addRevert(builder, commit, on);
  if (isMerge(commit) && (await isAboveToo(builder, commit, on)))
    await addCascade(builder, { from: on, downwards: [oid] });
  return builder.finish();
}

/** Whether a newer branch has commits that the merge brought, which its revert would one day take out there too. */
async function isAboveToo({ git, snapshot }: PlanBuilder, merge: Commit, on: string): Promise<boolean> {
  const brought = [mergedCommit(merge), not(`${merge.oid}^`)];
  const above = branchesAbove(snapshot, on).map(({ latest }) => not(latest));
  return (await countCommits(git, [...brought, ...above])) < (await countCommits(git, brought));
}
