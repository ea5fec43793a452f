// What the flow map's page is sent. It draws this and nothing else.
import { nextBranchFor } from '../../operations/mergeTopic';
import { activeBranches, mainline } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import { describeProgress, type Topic } from '../../workflow/topics';
import { ago, count } from '../../workflow/words';

interface Chip {
  name: string;
  /** Shown beside the name. */
  mark: string;
  label: string;
  current: boolean;
  reverted: boolean;
}

export interface FlowModel {
  summary: string;
  /** Oldest first. */
  lanes: { name: string; detail: string; role: string; current: boolean; topics: Chip[] }[];
  /** `waiting` is missing while it is being counted. */
  arrows: { from: string; to: string; down: boolean; waiting?: number }[];
  unmerged: Chip[];
}

export function flowModel(snapshot: Snapshot, withRemote: boolean, backports: Map<string, number>): FlowModel {
  const { head } = snapshot.refs;
  const lanes = activeBranches(snapshot);
  const topics = snapshot.topics.filter(({ stage, local }) => stage !== 'empty' && (local || withRemote));
  const chip = (topic: Topic): Chip => {
    const next = nextBranchFor(snapshot, topic)?.name;
    const [part] = topic.partly;
    return {
      name: topic.name,
      mark:
        topic.stage === 'reverted' ? 'reverted' : part ? `${part.count}/${topic.commits.length} in ${part.branch}` : '',
      label: `${topic.name}: ${describeProgress(topic)}, changed ${ago(topic.time)}. ${next ? `Merge it into ${next}` : 'Delete it'}…`,
      current: head.branch === topic.name,
      reverted: topic.stage === 'reverted',
    };
  };
  const placed = (name?: string): Chip[] =>
    topics.filter((topic) => (topic.stage === 'reverted' ? undefined : topic.reached) === name).map(chip);
  const source = mainline(snapshot)?.name;
  const down = snapshot.flow === 'backport' && source ? lanes.filter(({ role }) => role === 'maintenance') : [];
  const hidden = withRemote ? 0 : snapshot.topics.filter(({ local }) => !local).length;
  return {
    summary: `${snapshot.flow === 'backport' ? 'Fixes are cherry-picked downwards' : 'Fixes are merged upwards'}. ${count(topics.length, 'topic')}${hidden ? `, not counting ${hidden} only on a remote` : ''}.`,
    lanes: lanes.map(({ name, role, latestTag }) => ({
      name,
      role,
      detail: [role.replace('throwaway', 'throw-away'), latestTag].filter(Boolean).join(' · '),
      current: head.branch === name,
      topics: placed(name),
    })),
    arrows: [
      ...lanes.flatMap(({ name, waiting }) =>
        waiting.map(({ into, commits }) => ({ from: name, to: into, down: false, waiting: commits.length })),
      ),
      ...down.map(({ name }) => ({ from: source!, to: name, down: true, waiting: backports.get(name) })),
    ],
    unmerged: placed(undefined),
  };
}
