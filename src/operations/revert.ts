import { BranchwiseError } from '../git/errors';
import type { Oid } from '../git/git';
import { describeCommits, isMerge, readCommit } from '../git/log';
import { shortOid } from '../git/refs';
import { listed } from '../util/words';
import { standingReverts } from '../workflow/commits/reverts';
import { isStable } from '../workflow/policy/policy';
import { oidsOf, requireLane, requireTopic, type Snapshot } from '../workflow/snapshot';
import type { Plan } from './plan/plan';
import { Draft } from './plan/planBuilder';

/** Takes a topic's changes out of a branch by reverting every merge that brought them, newest first. */
export async function planRevertTopic(snapshot: Snapshot, name: string, from: string): Promise<Plan> {
  const [topic, lane] = [requireTopic(snapshot, name), requireLane(snapshot, from)];
  const { ancestry } = lane;
  if (topic.stage === 'graduated' && !isStable(lane)) {
    throw new BranchwiseError(
      'refused',
      `${name} has graduated to ${topic.reached}.`,
      'Revert it there, and merge upwards.',
    );
  }
  const entries = [
    ...new Set(topic.commits.filter((node) => ancestry?.reaches(node)).map((node) => ancestry!.entry(node))),
  ];
  const reverted = standingReverts(lane.chain).map(({ target }) => target);
  const order = lane.chain.map(({ oid }) => oid);
  const oids = oidsOf(snapshot, entries)
    .filter((oid) => !reverted.includes(oid))
    .sort((a, b) => order.indexOf(a) - order.indexOf(b));
  const draft = new Draft(snapshot, `Revert ${name} out of ${from}`);
  for (const commit of await describeCommits(draft.git, oids)) await draft.revert(commit, from);
  const others = snapshot.topics.filter(
    (other) =>
      other !== topic &&
      other.commits.some((node) => entries.includes(ancestry!.entry(node)) && !topic.commits.includes(node)),
  );
  if (others.length)
    draft.warn(`The same merges brought ${listed(others.map((other) => other.name))}, which will be taken out too.`);
  draft.warn(`To bring ${name} back, use Merge Topic: it reverts the revert first, so no commit is lost.`);
  return draft.finish(`${from} does not have the changes of ${name}.`);
}

export async function planRevertCommit(snapshot: Snapshot, oid: Oid, on: string): Promise<Plan> {
  const draft = new Draft(snapshot, `Revert ${shortOid(oid)} on ${on}`);
  const commit = await readCommit(draft.git, oid);
  await draft.revert(commit, on);
  if (isMerge(commit) && requireLane(snapshot, on).mergesInto.length) {
    draft.warn(
      'Merging this revert upwards would take the same work out of the newer branches. When you next merge upwards, leave out its changes.',
    );
  }
  return draft.finish();
}
