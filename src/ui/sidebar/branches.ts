import type { Oid } from '../../git/git';
import { isMerge, listCommits, not, readCommits } from '../../git/log';
import { localBranchOf } from '../../operations/plan/plan';
import { requestOfTopic } from '../../operations/pullRequests/inReview';
import { mergeUpRequests } from '../../operations/pullRequests/mergeUp';
import { ago } from '../../util/time';
import { count, listed } from '../../util/words';
import { mergeSubject } from '../../workflow/commits/messages';
import { activeBranches } from '../../workflow/layout';
import type { Role } from '../../workflow/policy/policy';
import type { BranchStatus, Snapshot } from '../../workflow/snapshot';
import { backportNode } from '../backports/sidebar';
import type { OpenRepository } from '../repositories/openRepository';
import { commitNode, commitNodes, graphCommitNodes } from '../views/commits';
import type { TreeNode } from '../views/tree';
import { unpushedNodes } from '../warning/unpushed';
import { doubtNode } from './doubts';
import { notices } from './notices';

const ROLES: Record<Role, { word: string; icon: string; meaning: string }> = {
  maintenance: { word: 'maintenance', icon: 'shield', meaning: 'It takes fixes for a version that has been released.' },
  mainline: { word: 'mainline', icon: 'git-branch', meaning: 'It collects the work for a coming release.' },
  testing: {
    word: 'testing',
    icon: 'beaker',
    meaning: 'Topics are tried out here before they graduate. It may be rewound after a release.',
  },
  throwaway: {
    word: 'throw-away',
    icon: 'sync',
    meaning: 'It is rebuilt at will to see topics together. Base no work on it.',
  },
};

export const CURRENT_ICON = 'target charts.blue';

function remoteState({ local, remote, ahead, behind }: BranchStatus): [string?, string?] {
  if (!remote) return [];
  if (!local)
    return [`on ${remote.remote}`, `It exists only on ${remote.remote}; a local branch is created when one is needed.`];
  if (!ahead && !behind) return [];
  const words = [ahead && `${count(ahead, 'commit')} ahead of`, behind && `${count(behind, 'commit')} behind`]
    .filter(Boolean)
    .join(' and ');
  return [
    [ahead && `↑${ahead}`, behind && `↓${behind}`].filter(Boolean).join(' '),
    `Your branch is ${words} ${remote.remote}.`,
  ];
}

function waitingNodes(repo: OpenRepository, snapshot: Snapshot, branch: BranchStatus): TreeNode[] {
  return branch.waiting.map(({ into, commits, changes }) => {
    if (!commits.length)
      return {
        label: `All merged into ${into}`,
        icon: 'check',
        tooltip: `${into} has every change of ${branch.name}.`,
      };
    const requests = mergeUpRequests(snapshot, repo.runner.journal.entries());
    const open = requests.find(
      ({ mergesUp, base, isMerged }) => mergesUp === branch.name && base === into && !isMerged,
    );
    const isNext = requests.some(
      ({ base, isMerged, mergedTip = '' }) =>
        base === branch.name && isMerged && commits.includes(snapshot.graph.find(mergedTip)),
    );
    const [topic] = repo.landings.apply(snapshot.topics.filter(({ name }) => open && name === localBranchOf(open)));
    const onForge = topic && requestOfTopic(snapshot, repo.requests, topic);
    const state = onForge ? `${onForge.id} ${onForge.state}` : 'requested';
    const requested = open && (topic?.landed ? `request was ${topic.landed}` : state);
    const link = open?.url &&
      !topic?.landed && {
        label: 'Open the pull request',
        icon: 'git-pull-request',
        click: 'openRequest' as const,
        branch: open.head,
      };
    return {
      label: `${count(changes.length, 'change')} waiting for ${into}`,
      description: requested || (isNext ? 'next step' : undefined),
      key: `waiting ${into}`,
      tooltip: `${into} does not have these commits of ${branch.name} yet. Merging upwards brings them there.`,
      icon: 'arrow-up charts.yellow',
      context: 'waiting',
      branch: branch.name,
      into,
      children: async (limit) => [
        ...(link ? [link] : []),
        ...(await graphCommitNodes(repo, snapshot, changes, limit, {
          context: 'commit waiting',
          branch: branch.name,
          into,
        })),
      ],
    };
  });
}

function historyNode(repo: OpenRepository, tip: Oid): TreeNode {
  return {
    label: 'History',
    description: 'first parents',
    tooltip: 'What happened to this branch itself, newest first. Each merge expands to the commits that it brought.',
    icon: 'history',
    children: async (limit) =>
      (await readCommits(repo.git, [tip], ['--first-parent', `--max-count=${limit}`])).map((commit) => {
        if (!isMerge(commit)) return commitNode(repo, commit);
        const [before = '', ...merged] = commit.parents;
        const children = async (most: number): Promise<TreeNode[]> =>
          commitNodes(repo, await listCommits(repo.git, [...merged, not(before)], [`--max-count=${most}`]), most);
        const topic = /^Merge (remote-tracking )?branch /.test(commit.subject) && mergeSubject(commit.subject).from;
        return commitNode(repo, commit, {
          children,
          ...(topic && { label: topic, description: `merged ${ago(commit.time)}` }),
        });
      }),
  };
}

const iconOf = ({ retired, role }: BranchStatus): string => (retired ? 'archive' : ROLES[role].icon);

function meaningOf({ retired, role, promotedFrom }: BranchStatus): string {
  if (retired) return 'It no longer gets changes.';
  return promotedFrom
    ? `It gets new work when ${promotedFrom} is merged into it. Only hotfixes are committed here.`
    : ROLES[role].meaning;
}

function branchNode(repo: OpenRepository, snapshot: Snapshot, branch: BranchStatus): TreeNode {
  const { name, role, retired, latestTag, mergesInto, mergesOnRequest, promotedFrom } = branch;
  const current = snapshot.refs.head.branch === name || snapshot.mirrors.get(snapshot.refs.head.branch ?? '') === name;
  const [remoteMark, remoteWords] = remoteState(branch);
  const backports = snapshot.flow === 'backport' && role === 'maintenance' && !retired && !promotedFrom;
  const mirrors = [...snapshot.mirrors].filter(([, original]) => original === name).map(([mirror]) => mirror);
  const tooltip = [
    `${name}: a ${retired ? 'retired' : ROLES[role].word} branch. ${meaningOf(branch)}`,
    current && 'You are on it.',
    mergesInto.length && `It is merged into ${listed(mergesInto)}.`,
    mergesOnRequest && `It is merged into ${mergesOnRequest} only when you run Merge Upwards on this row.`,
    mirrors.length && `It also goes by ${listed(mirrors)}.`,
    latestTag && `Its latest tag is ${latestTag}.`,
    remoteWords,
    `Last changed ${ago(branch.time)}.`,
    'Why it is here:',
    ...branch.reasons.map((reason) => `• ${reason}`),
  ];
  return {
    label: name,
    description: [
      current && 'current',
      !retired && (promotedFrom ? `from ${promotedFrom}` : ROLES[role].word),
      latestTag,
      remoteMark,
    ]
      .filter(Boolean)
      .join(' · '),
    tooltip: tooltip.filter(Boolean).join('\n'),
    icon: current ? CURRENT_ICON : iconOf(branch),
    context: [
      'branch',
      retired ? 'retired' : role,
      mergesInto.length || mergesOnRequest ? 'mergesUp' : '',
      branch.ahead ? 'unpushed' : '',
      branch.ahead && branch.behind ? 'diverged' : '',
    ]
      .join(' ')
      .trimEnd(),
    branch: name,
    // VS Code remembers by key whether a row is expanded. A new key lets the row open when commits start to wait.
    key: `${name} ${branch.waiting.some(({ commits }) => commits.length)}`,
    expanded: backports || branch.waiting.some(({ commits }) => commits.length),
    children: () => [
      ...waitingNodes(repo, snapshot, branch),
      ...(backports ? [backportNode(repo, snapshot, branch)] : []),
      historyNode(repo, branch.tip),
    ],
  };
}

export function branchRoots(repo: OpenRepository, oldGit?: string): TreeNode[] {
  const { snapshot } = repo;
  if (!snapshot) return notices(repo, oldGit);
  const retired = snapshot.integration.filter((branch) => branch.retired);
  const folded: TreeNode = {
    label: 'Retired',
    description: String(retired.length),
    tooltip: 'Integration branches that no longer get changes. Fixes are never sent there.',
    icon: 'archive',
    children: () => retired.toReversed().map((branch) => branchNode(repo, snapshot, branch)),
  };
  return [
    ...notices(repo, oldGit),
    ...unpushedNodes(repo),
    // The newest is at the top, as in the flow map, so that merging upwards points up.
    ...activeBranches(snapshot)
      .toReversed()
      .map((branch) => branchNode(repo, snapshot, branch)),
    ...(retired.length ? [folded] : []),
    ...snapshot.doubts.map(doubtNode),
  ];
}
