import type { Oid } from '../../git/git';
import { isMerge, listCommits, not, readCommits } from '../../git/log';
import { shortOid } from '../../git/refs';
import { mergeUpRequests } from '../../operations/pullRequests/mergeUp';
import { ago } from '../../util/time';
import { count, listed } from '../../util/words';
import { mergeSubject } from '../../workflow/commits/messages';
import { activeBranches } from '../../workflow/layout';
import { POLICY_FILE } from '../../workflow/policy/file';
import type { Role } from '../../workflow/policy/policy';
import type { Lane, Snapshot } from '../../workflow/snapshot';
import { backportNode } from '../backports/sidebar';
import type { Session } from '../repositories/openRepository';
import { commitNode, commitNodes, graphCommitNodes } from '../views/commits';
import { note, type Node } from '../views/tree';
import { unpushedNodes } from '../warning/unpushed';
import { doubtNode } from './doubts';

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

function notices({ snapshot, problem }: Session, oldGit?: string): Node[] {
  if (!snapshot) return problem ? [note(oldGit ?? problem, problem, 'error')] : [];
  const { refs, shallow, team, missing, config } = snapshot;
  const notice = (holds: unknown, label: string, description: string, more: string): Node[] =>
    holds ? [{ ...note(label, `${label}: ${description}. ${more}`), description }] : [];
  const problems =
    team.problems[0] ??
    (missing[0] && { message: `It lists ${listed(missing)}, which this repository does not have.` });
  return [
    ...notice(oldGit, 'Git is too old', 'no warning or operations', oldGit ?? ''),
    ...notice(
      !refs.head.oid,
      'No commits yet',
      `on ${refs.head.branch}`,
      'Branches appear here after the first commit.',
    ),
    ...notice(
      refs.head.oid && !refs.head.branch,
      'Detached HEAD',
      `at ${shortOid(refs.head.oid ?? '')}, on no branch`,
      'A commit made now belongs to no branch. Start a topic to keep it.',
    ),
    ...notice(
      shallow,
      'Shallow clone',
      'counts may be too low',
      'Older history is missing. "git fetch --unshallow" gets it.',
    ),
    ...notice(
      config.partialClone,
      'Partial clone',
      'some fixes cannot be judged',
      'Branchwise does not download old file versions by itself.',
    ),
    ...(problems
      ? [
          {
            ...note(`${POLICY_FILE} has a problem`, problems.message, 'warning list.warningForeground'),
            click: 'openPolicy',
          },
        ]
      : []),
  ];
}

function remoteState({ local, remote, ahead, behind }: Lane): [string?, string?] {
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

function waitingNodes(session: Session, snapshot: Snapshot, lane: Lane): Node[] {
  return lane.waiting.map(({ into, commits, changes }) => {
    if (!commits.length)
      return { label: `All merged into ${into}`, icon: 'check', tooltip: `${into} has every change of ${lane.name}.` };
    const requests = mergeUpRequests(snapshot, session.runner.journal.entries());
    const open = requests.find(({ mergesUp, base, isMerged }) => mergesUp === lane.name && base === into && !isMerged);
    const isNext = requests.some(
      ({ base, isMerged, mergedTip = '' }) =>
        base === lane.name && isMerged && commits.includes(snapshot.graph.find(mergedTip)),
    );
    const link = open?.url && {
      label: 'Open the pull request',
      icon: 'git-pull-request',
      click: 'openRequest',
      branch: open.head,
    };
    return {
      label: `${count(changes.length, 'change')} waiting for ${into}`,
      description: (open && 'requested') || (isNext ? 'next step' : undefined),
      key: `waiting ${into}`,
      tooltip: `${into} does not have these commits of ${lane.name} yet. Merging upwards carries them there.`,
      icon: 'arrow-up charts.yellow',
      context: 'waiting',
      branch: lane.name,
      into,
      children: async (limit) => [
        ...(link ? [link] : []),
        ...(await graphCommitNodes(session, snapshot, changes, limit, {
          context: 'commit waiting',
          branch: lane.name,
          into,
        })),
      ],
    };
  });
}

function historyNode(session: Session, tip: Oid): Node {
  return {
    label: 'History',
    description: 'first parents',
    tooltip: 'What happened to this branch itself, newest first. Each merge expands to the commits that it brought.',
    icon: 'history',
    children: async (limit) =>
      (await readCommits(session.git, [tip], ['--first-parent', `--max-count=${limit}`])).map((commit) => {
        if (!isMerge(commit)) return commitNode(session, commit);
        const [before, ...merged] = commit.parents;
        const children = async (most: number): Promise<Node[]> =>
          commitNodes(
            session,
            await listCommits(session.git, [...merged, not(before!)], [`--max-count=${most}`]),
            most,
          );
        const topic = /^Merge (remote-tracking )?branch /.test(commit.subject) && mergeSubject(commit.subject).from;
        return commitNode(session, commit, {
          children,
          ...(topic && { label: topic, description: `merged ${ago(commit.time)}` }),
        });
      }),
  };
}

function meaningOf({ retired, role, promotedFrom }: Lane): string {
  if (retired) return 'It no longer gets changes.';
  return promotedFrom ? `Work reaches it by merging ${promotedFrom}. Only hotfixes start here.` : ROLES[role].meaning;
}

function laneNode(session: Session, snapshot: Snapshot, lane: Lane): Node {
  const { name, role, retired, latestTag, mergesInto, mergesOnRequest, promotedFrom } = lane;
  const current = snapshot.refs.head.branch === name || snapshot.mirrors.get(snapshot.refs.head.branch!) === name;
  const [remoteMark, remoteWords] = remoteState(lane);
  const backports = snapshot.flow === 'backport' && role === 'maintenance' && !retired && !promotedFrom;
  const mirrors = [...snapshot.mirrors].filter(([, original]) => original === name).map(([mirror]) => mirror);
  const tooltip = [
    `${name}: a ${retired ? 'retired' : ROLES[role].word} branch. ${meaningOf(lane)}`,
    current && 'You are on it.',
    mergesInto.length && `It is merged into ${listed(mergesInto)}.`,
    mergesOnRequest && `It is merged into ${mergesOnRequest} only when you ask for that here.`,
    mirrors.length && `It also goes by ${listed(mirrors)}.`,
    latestTag && `Its latest tag is ${latestTag}.`,
    remoteWords,
    `Last changed ${ago(lane.time)}.`,
    'Why it is here:',
    ...lane.reasons.map((reason) => `• ${reason}`),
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
    icon: current ? CURRENT_ICON : retired ? 'archive' : ROLES[role].icon,
    context: [
      'branch',
      retired ? 'retired' : role,
      mergesInto.length || mergesOnRequest ? 'mergesUp' : '',
      lane.ahead ? 'unpushed' : '',
    ]
      .join(' ')
      .trimEnd(),
    branch: name,
    // A state of its own, so that a branch opens when commits start waiting on it.
    key: `${name} ${lane.waiting.some(({ commits }) => commits.length)}`,
    expanded: backports || lane.waiting.some(({ commits }) => commits.length),
    children: () => [
      ...waitingNodes(session, snapshot, lane),
      ...(backports ? [backportNode(session, snapshot, lane)] : []),
      historyNode(session, lane.tip),
    ],
  };
}

export function branchRoots(session: Session, oldGit?: string): Node[] {
  const { snapshot } = session;
  if (!snapshot) return notices(session, oldGit);
  const retired = snapshot.integration.filter((lane) => lane.retired);
  const folded: Node = {
    label: 'Retired',
    description: String(retired.length),
    tooltip: 'Integration branches that no longer get changes. Fixes are never sent there.',
    icon: 'archive',
    children: () => retired.toReversed().map((lane) => laneNode(session, snapshot, lane)),
  };
  return [
    ...notices(session, oldGit),
    ...unpushedNodes(session),
    // The newest is at the top, as in the flow map, so that merging upwards points up.
    ...activeBranches(snapshot)
      .toReversed()
      .map((lane) => laneNode(session, snapshot, lane)),
    ...(retired.length ? [folded] : []),
    ...snapshot.doubts.map(doubtNode),
  ];
}
