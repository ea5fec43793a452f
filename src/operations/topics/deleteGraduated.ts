import { HEADS } from '../../git/refs';
import { listWorktrees } from '../../git/worktrees';
import { count } from '../../util/words';
import { isStable } from '../../workflow/policy/policy';
import type { Snapshot } from '../../workflow/snapshot';
import { findLanding, type Landing } from '../../workflow/topics/landing';
import type { Topic } from '../../workflow/topics/topics';
import type { Plan } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';

export interface Graduate extends Landing {
  topic: Topic;
  /** Nothing shows that it was ever worked on. */
  isUnused?: boolean;
}

/** The local topics whose work is in a stable branch. One that another worktree has checked out is left alone. */
export async function findGraduates(snapshot: Snapshot, signal?: AbortSignal): Promise<Graduate[]> {
  const { git, root } = snapshot.repository;
  const elsewhere = (await listWorktrees(git)).filter(({ path }) => path !== root);
  const checkedOut = new Set(elsewhere.map(({ ref }) => ref));
  const graduates: Graduate[] = [];
  for (const topic of snapshot.topics) {
    if (!topic.local || checkedOut.has(HEADS + topic.name) || signal?.aborted) continue;
    const landing = await findLanding(snapshot, topic);
    const holder = snapshot.integration.find((branch) => topic.mergedInto.includes(branch.name) && isStable(branch));
    if (landing) graduates.push({ topic, ...landing });
    else if (topic.stage === 'empty' && holder && topic.name !== snapshot.refs.head.branch)
      graduates.push({ topic, how: 'merged', branch: holder.name, isUnused: true });
  }
  return graduates;
}

export async function planDeleteGraduated(snapshot: Snapshot, graduates: Graduate[]): Promise<Plan> {
  const builder = new PlanBuilder(snapshot, `Delete ${count(graduates.length, 'graduated topic')}`);
  for (const { topic, how, branch } of graduates) {
    if (topic.name === snapshot.refs.head.branch) {
      await builder.target(branch);
      builder.switchTo(branch);
    }
    builder.move(`Delete ${topic.name}, ${how} into ${branch}`, topic.name, null);
    if (how !== 'merged') builder.keep(topic.tip);
  }
  return builder.finish('No local topic has graduated, apart from any that another worktree has checked out.');
}
