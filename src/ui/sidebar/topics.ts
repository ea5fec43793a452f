import { activeBranches } from '../../workflow/layout';
import { isStable } from '../../workflow/policy';
import type { Snapshot } from '../../workflow/snapshot';
import { describeProgress, type Topic } from '../../workflow/topics';
import { ago, count, listed, shortAgo } from '../../workflow/words';
import type { Node } from '../common/tree';
import type { Session } from '../repositories/session';
import { CURRENT_ICON } from './branches';
import { graphCommitNodes } from './commits';

interface Group {
  label: string;
  icon: string;
  tooltip: string;
  holds: (topic: Topic) => boolean;
}

function groups(snapshot: Snapshot): Group[] {
  const at = (stage: Topic['stage']) => (topic: Topic) => topic.stage === stage;
  const cooking = activeBranches(snapshot)
    .filter((lane) => !isStable(lane))
    .reverse();
  return [
    {
      label: 'Not merged',
      icon: 'circle-large-outline',
      tooltip: 'A topic is a branch for one piece of work. No integration branch has the whole of these yet.',
      holds: at('unmerged'),
    },
    ...cooking.map(({ name, role }) => ({
      label: `In ${name}`,
      icon: role === 'testing' ? 'beaker' : 'sync',
      tooltip: `These topics are being tried out in ${name}, and have not graduated.`,
      holds: (topic: Topic) => topic.stage === 'cooking' && topic.reached === name,
    })),
    {
      label: 'Reverted',
      icon: 'discard',
      tooltip: 'These topics were merged and then taken out again by a revert.',
      holds: at('reverted'),
    },
    {
      label: 'Graduated',
      icon: 'pass',
      tooltip: 'A topic graduates when it is merged into a branch that is never rewound.',
      holds: at('graduated'),
    },
    {
      label: 'No commits of their own',
      icon: 'circle-slash',
      tooltip: 'These branches are new, or were merged by a fast-forward.',
      holds: at('empty'),
    },
  ];
}

function topicNode(session: Session, snapshot: Snapshot, topic: Topic): Node {
  const { name, commits, base, partly, revertedIn, stage, local, remote, time } = topic;
  const current = snapshot.refs.head.branch === name;
  const description = [
    current && 'current',
    partly[0] && `${partly[0].count} of ${commits.length} in ${partly[0].branch}`,
    stage === 'reverted' && `reverted in ${revertedIn[0]}`,
    commits.length
      ? `${count(commits.length, 'commit')}${base ? ` on ${base}` : ''}`
      : stage === 'empty'
        ? `at ${base}`
        : `in ${topic.reached}`,
    shortAgo(time),
    !local && remote!.remote,
  ];
  const tooltip = [
    `${name}: ${describeProgress(topic)}.`,
    snapshot.config.get(`branch.${name}.description`)?.trim(),
    base &&
      commits.length &&
      `Its base is ${base}: the oldest branch that it can be merged into without dragging other work along.`,
    topic.mergedInto.length && `Merged into ${listed(topic.mergedInto)}.`,
    !local && `It exists only on ${remote!.remote}.`,
    `Last changed ${ago(time)}.`,
  ];
  const inTesting = activeBranches(snapshot).some(
    (lane) => lane.role === 'testing' && topic.mergedInto.includes(lane.name) && !revertedIn.includes(lane.name),
  );
  return {
    label: name,
    description: description.filter(Boolean).join(' · '),
    tooltip: tooltip.filter(Boolean).join('\n'),
    icon: current ? CURRENT_ICON : local ? 'git-branch' : 'cloud',
    context: `topic ${stage}${local ? ' local' : ''}${inTesting && stage === 'cooking' ? ' revertable' : ''}`,
    branch: name,
    children: commits.length ? (limit) => graphCommitNodes(session, snapshot, commits, limit) : undefined,
  };
}

export function topicRoots(session: Session, withRemote: boolean): Node[] {
  const { snapshot } = session;
  if (!snapshot) return [];
  const topics = snapshot.topics.filter((topic) => withRemote || topic.local);
  return groups(snapshot).flatMap(({ label, icon, tooltip, holds }): Node[] => {
    const members = topics.filter(holds);
    const graduated = label === 'Graduated';
    const children = (limit: number): Node[] =>
      members.slice(0, limit).map((topic) => topicNode(session, snapshot, topic));
    const node = {
      label,
      description: String(members.length),
      icon,
      tooltip,
      children,
      expanded: members.length <= (graduated ? 5 : 30),
    };
    return members.length ? [{ ...node, context: graduated ? 'graduates' : undefined }] : [];
  });
}
