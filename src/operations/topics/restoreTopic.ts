import { refusal } from '../../git/errors';
import type { Oid } from '../../git/git';
import { mergeBase } from '../../git/log';
import { mergerFor } from '../../git/merger';
import { commitTree, treeOf } from '../../git/objects';
import { shortOid } from '../../git/refs';
import { requireTopic, type Snapshot } from '../../workflow/snapshot';
import type { Plan } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { forkPoint } from './moveTopic';

/** Puts a rewritten topic back on the commits that were merged, with what the rewrite changed as one more commit. */
export async function planRestoreTopic(snapshot: Snapshot, name: string, merged: Oid): Promise<Plan> {
  const topic = requireTopic(snapshot, name);
  const builder = new PlanBuilder(snapshot, `Rebuild ${name} on ${shortOid(merged)}, as it was merged`);
  const { git } = builder;
  const fork = forkPoint(snapshot, topic);
  const oldFork = (await mergeBase(git, fork, merged)) ?? fork;
  const { tree, conflicts } = await mergerFor({ ...snapshot, git }, 'text').threeWay(fork, oldFork, topic.tip);
  if (conflicts.length)
    throw refusal(
      `The new ${name} needs its newer base, in ${conflicts[0]}.`,
      'Revert the topic out of the branch that has the old commits, and merge it again.',
    ).offering({ action: 'revertTopic', branch: name });
  const changed = tree !== (await treeOf(git, merged));
  const tip = changed
    ? await commitTree(git, tree, [merged], `Update ${name}\n\nCarries what changed when the topic was rewritten.\n`)
    : merged;
  builder.keep(topic.tip);
  builder.move(
    `Point ${name} at ${shortOid(merged)}${changed ? ' and one commit with the differences' : ''}`,
    name,
    tip,
  );
  return builder.finish();
}
