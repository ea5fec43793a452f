// Works out the layout from a survey. Starts no git process.
import type { Oid } from '../../git/git';
import { matchesAny } from '../../util/glob';
import { Pacer } from '../../util/timeSlicer';
import { gitFlowNames } from '../branches/gitFlow';
import { compareNamed, ofKind, type Named } from '../branches/names';
import type { Flow, Role } from '../policy/policy';
import { readAnswers } from './answers';
import type { Traced } from './branchHistory';
import type { Project } from './candidates';
import { isYoung, type Setting } from './context';
import { doubtAboutFlow, doubtsAboutMembers, doubtsAboutOthers, type Doubt } from './doubts';
import { detectFlow, type IsOwnMove } from './flow';
import { findMembers, type Members } from './membership';
import { Traffic } from './mergeHistory';
import { detectEdges, wouldLeakFeatures, type Edges, type Placed } from './mergeTargets';
import { inOrder, toMember, type Member } from './order';
import { retiredBecause, stillGetsReleases, type Lineup } from './retirement';
import { promoterOf, roleOf } from './roles';
import type { Survey } from './survey';
import { mergedInto, promotedFrom } from './usage';

/** An integration branch's place in the workflow. */
export interface Place {
  name: string;
  role: Role;
  retired: boolean;
  mergesInto: string[];
  /** A branch that it is merged into only when the user asks for just that. */
  mergesOnRequest?: string;
  /** Why it is not merged into the branch that follows it. */
  whyNotMerged?: string;
  /** The newer branch whose work reaches it by merging. Such a branch takes hotfixes, and no ordinary fixes. */
  promotedFrom?: string;
  /** A git-flow release that is being prepared. */
  isOpenRelease?: boolean;
  named: Named;
  /** The evidence for all this, in words. */
  reasons: string[];
}

export interface MergeSeen {
  from: string;
  into: string;
  oid: Oid;
  time: number;
  /** It brought an unreleased line's features into a released line. */
  leaksFeatures: boolean;
}

/** Plain data, so that it can be kept in a file. */
export interface Detected {
  flow: Flow;
  flowReason: string;
  /** Oldest first. */
  places: Place[];
  mirrors: Members['mirrors'];
  /** Between maintained branches, newest first. */
  merges: MergeSeen[];
  doubts: Doubt[];
}

const NO_BRANCHES: Detected = {
  flow: 'merge-up',
  flowReason: 'there are no branches',
  places: [],
  mirrors: [],
  merges: [],
  doubts: [],
};

export async function detect(survey: Survey, project: Project, isOwnMove: IsOwnMove): Promise<Detected> {
  const { policy, config, shallow } = project;
  const [home] = survey.branches;
  if (!home) return NO_BRANCHES;
  const pacer = new Pacer();

  const setting = {
    survey,
    home,
    gitFlow: gitFlowNames(config),
    traffic: new Traffic(survey, byName(survey.branches)),
  };
  const { members, mirrors } = findMembers(setting);
  await pacer.pause();

  const lineup = lineUp(members, setting, project);
  const { traffic } = lineup;
  const placed = giveRoles(lineup, project);
  const active = placed.filter(({ retired }) => !retired);
  await pacer.pause();

  const detected = detectFlow(placed, traffic, isOwnMove);
  const chosen = chosenFlow(project);
  const { flow, reason: flowReason } = chosen ?? detected;
  const isOrdered = !!home.pinned || (flow === 'merge-up' && detected.flow === 'backport');
  const edges = detectEdges(active, { flow, traffic, isOrdered, shallow });

  const topics = survey.branches.filter((branch) => !members.has(branch));
  const doubts = [
    ...(chosen || policy.branches?.length ? [] : doubtAboutFlow(detected)),
    ...doubtsAboutMembers(active, traffic, isYoung(setting)),
    ...doubtsAboutOthers(topics, active),
  ];
  const places = placed.map((each) => toPlace(each, edges.get(each), active, lineup));
  return { flow, flowReason, places, mirrors, merges: mergesAmong(active, traffic), doubts };
}

function chosenFlow({ policy, config }: Project): { flow: Flow; reason: string } | undefined {
  if (policy.flow) return { flow: policy.flow, reason: 'set in the policy' };
  const { flow } = readAnswers(config);
  return flow && { flow, reason: 'confirmed by you' };
}

function lineUp(found: Members['members'], setting: Setting, project: Project): Lineup {
  const { survey, home } = setting;
  const unordered = [...found].map(([branch, membership]) => toMember(branch, membership, setting));
  const byKind = home.pinned
    ? inListedOrder(unordered, project)
    : unordered.toSorted((a, b) => compareNamed(a.named, b.named));
  // Topics are left out now, so that a merge through one is seen as coming from the branch behind it.
  const branches = byKind.map(({ branch }) => branch);
  const traffic = new Traffic(survey, branches);
  const members = home.pinned ? byKind : inOrder(unordered, { ...setting, traffic });
  return { members, home: members.find(({ branch }) => branch.name === project.defaultBranch), traffic, survey };
}

/** Branches whose names say nothing come last. */
const byName = (branches: Traced[]): Traced[] =>
  branches.toSorted((a, b) => compareNamed(a.named ?? ofKind('throwaway'), b.named ?? ofKind('throwaway')));

const inListedOrder = (members: Member[], { policy }: Project): Member[] =>
  (policy.branches ?? []).flatMap((pinned) => members.find(({ branch }) => branch.pinned === pinned) ?? []);

function giveRoles(lineup: Lineup, { policy }: Project): Placed[] {
  const retired = new Map(
    lineup.members.map((member) => {
      const { name, pinned } = member.branch;
      const byPolicy = pinned?.retired || matchesAny(policy.retired, name);
      return [member, byPolicy ? 'set in the policy' : retiredBecause(member, lineup)];
    }),
  );
  const active = lineup.members.filter((member) => !retired.get(member));
  const placed = new Map<Member, Placed>();
  // Newest first, since a branch is promoted from a newer one.
  for (const member of lineup.members.toReversed()) {
    if (retired.get(member) && !isWorthRemembering(member)) continue;
    const promoter = retired.get(member) ? undefined : promoterOf(member, active, lineup.traffic);
    const role = roleOf(member, active, lineup.home, !!promoter);
    const promotedFrom = promoter && role === 'maintenance' ? placed.get(promoter) : undefined;
    placed.set(member, { ...member, role, retired: retired.get(member), promotedFrom });
  }
  return [...placed.values()].reverse();
}

/** A forgotten `dev` or `staging` held no version, so it is listed with the topics. */
const isWorthRemembering = ({ branch, named }: Member): boolean =>
  !!branch.pinned || (branch.named ? !/develop|future|staging/.test(named.kind) : named.kind === 'line');

function toPlace(placed: Placed, edges: Edges | undefined, active: Placed[], lineup: Lineup): Place {
  const { branch, role, retired, named } = placed;
  const newer = retired ? [] : active.slice(active.indexOf(placed) + 1);
  const listed = branch.pinned?.mergesInto?.flatMap((name) => newer.find((other) => other.branch.name === name) ?? []);
  const targets = listed ?? edges?.mergesInto ?? [];
  const promoter = placed.promotedFrom?.branch;
  const promotions = promoter ? lineup.traffic.between(promoter, branch).length : 0;
  const reasons = [
    ...placed.reasons,
    promoter && promotions && promotedFrom(promoter, promotions),
    ...targets.map((target) => {
      const times = lineup.traffic.between(branch, target.branch).length;
      return times && mergedInto(target.branch, times);
    }),
    edges?.whyNot && `not merged upwards: ${edges.whyNot}`,
    retired ? `retired: ${retired}` : stillGetsReleases(placed, lineup),
  ];
  return {
    name: branch.name,
    role,
    retired: !!retired,
    mergesInto: targets.map((target) => target.branch.name),
    mergesOnRequest: edges?.onRequest?.branch.name,
    whyNotMerged: edges?.whyNot,
    promotedFrom: promoter?.name,
    isOpenRelease: placed.isOpenRelease,
    named,
    reasons: withoutRepeats(reasons.filter((reason): reason is string => !!reason)),
  };
}

/** A count that was taken with the topics left out is the better one, and comes later. */
const withoutRepeats = (reasons: string[]): string[] => [
  ...new Map(reasons.map((reason) => [reason.replace(/ \d+ times?$/, ''), reason])).values(),
];

function mergesAmong(active: Placed[], traffic: Traffic): MergeSeen[] {
  const byBranch = new Map(active.map((each) => [each.branch, each]));
  return traffic.merges.flatMap(({ from, into, commit }) => {
    const [source, target] = [byBranch.get(from), byBranch.get(into)];
    if (!source || !target) return [];
    const isUpwards = active.indexOf(source) < active.indexOf(target);
    const leaksFeatures = isUpwards && wouldLeakFeatures(source, target, active, traffic);
    return { from: from.name, into: into.name, oid: commit.oid, time: commit.time, leaksFeatures };
  });
}
