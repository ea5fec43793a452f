// What the flow map's page is sent. It draws this and nothing else.
import { nextBranchFor } from '../../operations/topics/mergeTopic';
import { ago } from '../../util/time';
import { count } from '../../util/words';
import type { Chip, FlowModel } from '../../webviews/flowMap/messages';
import { activeBranches, mainline } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import type { ShownTopic } from '../../workflow/topics/landingCache';
import { describeProgress } from '../../workflow/topics/topics';

function describeFlow(snapshot: Snapshot): string {
  const lanes = activeBranches(snapshot);
  if (lanes.length < 2) return '';
  if (lanes[0]?.promotedFrom) return 'Work is promoted by merging, and hotfixes are merged back. ';
  return snapshot.flow === 'backport' ? 'Fixes are backported. ' : 'Fixes are merged upwards. ';
}

function markOf({ stage, landed, partly: [part], commits }: ShownTopic): string {
  if (stage === 'reverted') return 'reverted';
  if (landed && landed !== 'merged') return landed;
  return part ? `${part.count}/${commits.length} in ${part.branch}` : '';
}

export function flowModel(
  snapshot: Snapshot,
  shown: ShownTopic[],
  withRemote: boolean,
  backports: Map<string, number>,
  fixes: ReadonlySet<string>,
): Omit<FlowModel, 'repository'> {
  const { head } = snapshot.refs;
  const lanes = activeBranches(snapshot);
  const topics = shown.filter(({ stage, local }) => stage !== 'empty' && (local || withRemote));
  const chip = (topic: ShownTopic): Chip => {
    const next = topic.landed ? undefined : nextBranchFor(snapshot, topic, fixes)?.name;
    const progress = topic.landed ? `${topic.landed} into ${topic.reached}` : describeProgress(topic);
    return {
      name: topic.name,
      mark: markOf(topic),
      label: `${topic.name}: ${progress}, changed ${ago(topic.time)}. ${next ? `Merge it into ${next}` : 'Delete it'}…`,
      current: head.branch === topic.name,
      reverted: topic.stage === 'reverted',
    };
  };
  const placed = (name?: string): Chip[] =>
    topics.filter((topic) => (topic.stage === 'reverted' ? undefined : topic.reached) === name).map(chip);
  const source = mainline(snapshot)?.name ?? '';
  const down =
    snapshot.flow === 'backport' && source
      ? lanes.filter(({ role, promotedFrom }) => role === 'maintenance' && !promotedFrom)
      : [];
  const hidden = withRemote ? 0 : snapshot.topics.filter(({ local }) => !local).length;
  return {
    summary: `${describeFlow(snapshot)}${count(topics.length, 'topic')}${hidden ? `, not counting ${hidden} only on a remote` : ''}.`,
    lanes: lanes.map(({ name, role, latestTag, promotedFrom }) => ({
      name,
      role,
      detail: [promotedFrom ? `from ${promotedFrom}` : role.replace('throwaway', 'throw-away'), latestTag]
        .filter(Boolean)
        .join(' · '),
      current: head.branch === name,
      topics: placed(name),
    })),
    arrows: [
      ...lanes.flatMap(({ name, waiting }) =>
        waiting.map(({ into, changes }) => ({ from: name, to: into, down: false, waiting: changes.length })),
      ),
      ...down.map(({ name }) => ({ from: source, to: name, down: true, waiting: backports.get(name) })),
    ],
    unmerged: placed(undefined),
  };
}
