import type { RequestState } from '../../forge/connector';
import { shortRef } from '../../git/refs';
import { isPushed, requestOfTopic } from '../../operations/pullRequests/inReview';
import { ago, shortAgo } from '../../util/time';
import { count, listed } from '../../util/words';
import { activeBranches } from '../../workflow/layout';
import { isStable } from '../../workflow/policy/policy';
import type { Snapshot } from '../../workflow/snapshot';
import type { ShownTopic } from '../../workflow/topics/landingCache';
import { describeProgress, type Topic } from '../../workflow/topics/topics';
import type { OpenRepository } from '../repositories/openRepository';
import { graphCommitNodes } from '../views/commits';
import type { TreeNode } from '../views/tree';
import { CURRENT_ICON } from './branches';

const EXPANDED_UP_TO = { done: 10, open: 30 };

/** A backport's branch has a long name, which leaves no room for the words. */
const REQUEST_ICONS: Record<RequestState, string> = {
  open: 'git-pull-request charts.green',
  draft: 'git-pull-request-draft',
  failing: 'error list.errorForeground',
  merged: 'git-merge charts.purple',
  closed: 'git-pull-request-closed',
};

interface TopicGroup {
  label: string;
  icon: string;
  tooltip: string;
  /** Its topics can be deleted. */
  areDone?: boolean;
  holds: (topic: Topic) => boolean;
}

function groups(snapshot: Snapshot): TopicGroup[] {
  const at = (stage: Topic['stage']) => (topic: Topic) => topic.stage === stage;
  const cooking = activeBranches(snapshot)
    .filter((branch) => !isStable(branch))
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
      label: cooking.length ? 'Graduated' : 'Merged',
      icon: 'pass',
      tooltip:
        'These topics have graduated: they were merged, squashed or rebased into a branch that is never rewound.',
      areDone: true,
      holds: at('graduated'),
    },
    {
      label: 'No commits of their own',
      icon: 'circle-slash',
      tooltip: 'These branches have no commits of their own: each stands on a commit of an integration branch.',
      holds: at('empty'),
    },
  ];
}

function summaryOf(snapshot: Snapshot, { stage, commits, base, reached, landed }: ShownTopic): string {
  const hasChoice = activeBranches(snapshot).length > 1;
  if (landed) return hasChoice ? `${landed} into ${reached}` : landed;
  if (commits.length) return `${count(commits.length, 'commit')}${base && hasChoice ? `, based on ${base}` : ''}`;
  return stage === 'empty' ? `at ${base}` : `in ${reached}`;
}

/** A mark and a sentence, where the topic's work may exist nowhere else. */
function pushState(snapshot: Snapshot, { name, local, remote, commits }: Topic): [string?, string?] {
  const { config, refs, graph } = snapshot;
  if (!local || !config.remotes.length) return [];
  const tracked = `${config.get(`branch.${name}.remote`)}/${shortRef(config.get(`branch.${name}.merge`) ?? '')}`;
  const copies = [...config.remotes.map((each) => `${each}/${name}`), tracked].flatMap(
    (each) => refs.remote.get(each) ?? [],
  );
  if (copies.includes(local)) return [];
  if (remote) {
    const isAhead = copies.some((oid) => commits.includes(graph.find(oid)));
    return isAhead
      ? ['unpushed commits', `It has commits that ${remote.remote} lacks.`]
      : [`differs from ${remote.remote}`];
  }
  if (isPushed(snapshot, name)) return [];
  const wasPushed = tracked.endsWith(`/${name}`);
  return wasPushed
    ? ['deleted on the remote', `${tracked} is gone, and this work was not found in an integration branch.`]
    : ['not pushed', 'It exists only in this clone.'];
}

function topicNode(repo: OpenRepository, snapshot: Snapshot, topic: ShownTopic): TreeNode {
  const { name, commits, base, partly, revertedIn, stage, local, remote, time, landed } = topic;
  const [pushMark, pushWords] = stage === 'unmerged' ? pushState(snapshot, topic) : [];
  const current = snapshot.refs.head.branch === name;
  const request = requestOfTopic(snapshot, repo.requests, topic);
  const description = [
    current && 'current',
    request && `${request.id} ${request.state}`,
    pushMark,
    partly[0] && `${partly[0].count} of ${commits.length} in ${partly[0].branch}`,
    stage === 'reverted' && `reverted in ${revertedIn[0]}`,
    summaryOf(snapshot, topic),
    shortAgo(time),
    !local && remote?.remote,
  ];
  const tooltip = [
    `${name}: ${landed ? `${landed} into ${topic.reached}` : describeProgress(topic)}.`,
    pushWords,
    request && `Its pull request into ${request.base} is ${request.id}, “${request.title}”: ${request.state}.`,
    snapshot.config.get(`branch.${name}.description`)?.trim(),
    base &&
      commits.length &&
      !landed &&
      `Its base is ${base}: the oldest branch that it can be merged into without dragging other work along.`,
    topic.mergedInto.length && `Merged into ${listed(topic.mergedInto)}.`,
    !local && `It exists only on ${remote?.remote}.`,
    `Last changed ${ago(time)}.`,
  ];
  const plainIcon = local ? 'git-branch' : 'cloud';
  const usualIcon = request ? REQUEST_ICONS[request.state] : plainIcon;
  const inTesting = activeBranches(snapshot).some(
    (branch) =>
      branch.role === 'testing' && topic.mergedInto.includes(branch.name) && !revertedIn.includes(branch.name),
  );
  return {
    label: name,
    description: description.filter(Boolean).join(' · '),
    tooltip: tooltip.filter(Boolean).join('\n'),
    icon: current ? CURRENT_ICON : usualIcon,
    context: `topic ${stage}${local ? ' local' : ''}${inTesting && stage === 'cooking' ? ' revertable' : ''}`,
    branch: name,
    children: commits.length ? (limit) => graphCommitNodes(repo, snapshot, commits, limit) : undefined,
  };
}

export function topicRoots(repo: OpenRepository, withRemote: boolean): TreeNode[] {
  const { snapshot } = repo;
  if (!snapshot) return [];
  const topics = repo.landings.apply(snapshot.topics.filter((topic) => withRemote || topic.local));
  return groups(snapshot).flatMap(({ label, icon, tooltip, areDone, holds }): TreeNode[] => {
    const members = topics.filter(holds);
    const children = (limit: number): TreeNode[] =>
      members.slice(0, limit).map((topic) => topicNode(repo, snapshot, topic));
    const node = {
      label,
      description: String(members.length),
      icon,
      tooltip,
      children,
      expanded: members.length <= (areDone ? EXPANDED_UP_TO.done : EXPANDED_UP_TO.open),
    };
    return members.length ? [{ ...node, context: areDone ? 'graduates' : undefined }] : [];
  });
}
