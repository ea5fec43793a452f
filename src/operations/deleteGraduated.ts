import { HEADS } from '../git/refs';
import { listWorktrees } from '../git/worktrees';
import { findLanding, type Landing } from '../workflow/equivalence';
import { isStable } from '../workflow/policy';
import type { Snapshot } from '../workflow/snapshot';
import type { Topic } from '../workflow/topics';
import { count } from '../workflow/words';
import { Draft } from './draft';
import type { Plan } from './plan';

export interface Graduate {
  topic: Topic;
  how: Landing;
  branch: string;
}

/** The local topics whose work is in a stable branch. One that is checked out is left alone. */
export async function findGraduates(snapshot: Snapshot, signal?: AbortSignal): Promise<Graduate[]> {
  const checkedOut = new Set((await listWorktrees(snapshot.repository.git)).map(({ ref }) => ref));
  const graduates: Graduate[] = [];
  for (const topic of snapshot.topics) {
    if (!topic.local || checkedOut.has(HEADS + topic.name) || signal?.aborted) continue;
    // A fast-forwarded topic looks like one without commits. Either way nothing is lost with it.
    const stable = snapshot.integration.find((lane) => topic.mergedInto.includes(lane.name) && isStable(lane));
    const landing =
      topic.stage === 'empty'
        ? stable && { how: 'merged' as const, branch: stable.name }
        : await findLanding(snapshot, topic);
    if (landing) graduates.push({ topic, ...landing });
  }
  return graduates;
}

export function planDeleteGraduated(snapshot: Snapshot, graduates: Graduate[]): Plan {
  const draft = new Draft(snapshot, `Delete ${count(graduates.length, 'graduated topic')}`);
  for (const { topic, how, branch } of graduates) {
    draft.move(`Delete ${topic.name}, ${how} into ${branch}`, topic.name, null);
    if (how !== 'merged') draft.keep(topic.tip);
  }
  return draft.finish('No local topic has graduated, apart from any that is checked out.');
}
