// Works out the layout from a survey. Starts no git process.
import type { Oid } from '../../git/git';
import { matchesAny } from '../../util/glob';
import { TimeSlicer } from '../../util/timeSlicer';
import { gitFlowNames } from '../branches/gitFlow';
import { compareNamed, ofKind, type ParsedName } from '../branches/names';
import type { Flow, Role } from '../policy/policy';
import { readAnswers } from './answers';
import type { BranchHistory } from './branchHistory';
import type { Project } from './candidates';
import { isYoung, type DetectionContext } from './context';
import { doubtAboutFlow, doubtsAboutMembers, doubtsAboutOrder, doubtsAboutOthers, type Doubt } from './doubts';
import { detectFlow, type IsOwnMove } from './flow';
import { findMembers, type Members } from './membership';
import { MergeHistory } from './mergeHistory';
import { detectMergeTargets, wouldLeakFeatures, type MergeTargets, type BranchWithRole } from './mergeTargets';
import { toMember, type Member } from './member';
import { inOrder } from './order';
import { retiredBecause, stillGetsReleases, type OrderedBranches } from './retirement';
import { promoterOf, roleOf } from './roles';
import type { Survey } from './survey';
import { mergedInto, promotedFrom } from './usage';

/** An integration branch's place in the workflow. */
export interface DetectedBranch {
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
  parsedName: ParsedName;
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
  places: DetectedBranch[];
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
  const [defaultBranch] = survey.branches;
  if (!defaultBranch) return NO_BRANCHES;
  const slicer = new TimeSlicer();

  const context = {
    survey,
    defaultBranch,
    gitFlow: gitFlowNames(config),
    history: new MergeHistory(survey, byName(survey.branches)),
  };
  const { members, mirrors } = findMembers(context);
  await slicer.pause();

  const ordered = orderBranches(members, context, project);
  const { history } = ordered;
  const withRoles = giveRoles(ordered, project);
  const active = withRoles.filter(({ retired }) => !retired);
  await slicer.pause();

  const detected = detectFlow(withRoles, history, isOwnMove);
  const chosen = chosenFlow(project);
  const { flow, reason: flowReason } = chosen ?? detected;
  const isOrdered = !!defaultBranch.pinned || (flow === 'merge-up' && detected.flow === 'backport');
  const answers = readAnswers(config);
  const edges = detectMergeTargets(active, { flow, history, isOrdered, shallow, answers });

  const topics = survey.branches.filter((branch) => !members.has(branch));
  const doubts = [
    ...(chosen || policy.branches?.length ? [] : doubtAboutFlow(detected)),
    ...doubtsAboutMembers(active, history, isYoung(context)),
    ...doubtsAboutOthers(topics, active),
    ...(defaultBranch.pinned ? [] : doubtsAboutOrder({ edges, history, answers })),
  ];
  const places = withRoles.map((each) => toDetectedBranch(each, edges.get(each), active, ordered));
  return { flow, flowReason, places, mirrors, merges: mergesAmong(active, history), doubts };
}

function chosenFlow({ policy, config }: Project): { flow: Flow; reason: string } | undefined {
  if (policy.flow) return { flow: policy.flow, reason: 'set in the policy' };
  const { flow } = readAnswers(config);
  return flow && { flow, reason: 'confirmed by you' };
}

function orderBranches(found: Members['members'], context: DetectionContext, project: Project): OrderedBranches {
  const { survey, defaultBranch } = context;
  const unordered = [...found].map(([branch, membership]) => toMember(branch, membership, context));
  const byKind = defaultBranch.pinned
    ? inListedOrder(unordered, project)
    : unordered.toSorted((a, b) => compareNamed(a.parsedName, b.parsedName));
  // Topics are left out now, so that a merge through one is seen as coming from the branch behind it.
  const branches = byKind.map(({ branch }) => branch);
  const history = new MergeHistory(survey, branches);
  const members = defaultBranch.pinned ? byKind : inOrder(unordered, { ...context, history });
  return {
    members,
    defaultBranch: members.find(({ branch }) => branch.name === survey.defaultName),
    history,
    survey,
  };
}

/** Branches whose names say nothing come last. */
const byName = (branches: BranchHistory[]): BranchHistory[] =>
  branches.toSorted((a, b) => compareNamed(a.parsedName ?? ofKind('throwaway'), b.parsedName ?? ofKind('throwaway')));

const inListedOrder = (members: Member[], { policy }: Project): Member[] =>
  (policy.branches ?? []).flatMap((pinned) => members.find(({ branch }) => branch.pinned === pinned) ?? []);

function giveRoles(ordered: OrderedBranches, { policy, config }: Project): BranchWithRole[] {
  const byUser = readAnswers(config).retired;
  const retired = new Map(
    ordered.members.map((member): [Member, string | undefined] => {
      const { name, pinned } = member.branch;
      const byPolicy = pinned?.retired || matchesAny(policy.retired, name);
      if (byPolicy) return [member, 'set in the policy'];
      return [member, byUser.includes(name) ? 'as you said' : retiredBecause(member, ordered)];
    }),
  );
  const active = ordered.members.filter((member) => !retired.get(member));
  const withRoles = new Map<Member, BranchWithRole>();
  // Newest first, since a branch is promoted from a newer one.
  for (const member of ordered.members.toReversed()) {
    if (retired.get(member) && !isWorthRemembering(member)) continue;
    const promoter = retired.get(member) ? undefined : promoterOf(member, active, ordered.history);
    const role = roleOf(member, active, ordered.defaultBranch, !!promoter);
    const promotedFrom = promoter && role === 'maintenance' ? withRoles.get(promoter) : undefined;
    withRoles.set(member, { ...member, role, retired: retired.get(member), promotedFrom });
  }
  return [...withRoles.values()].reverse();
}

/** Only a branch that held a version is listed as retired. An abandoned `dev` or `staging` goes with the topics. */
const isWorthRemembering = ({ branch, parsedName }: Member): boolean =>
  !!branch.pinned || (branch.parsedName ? !/develop|future|staging/.test(parsedName.kind) : parsedName.kind === 'line');

function toDetectedBranch(
  member: BranchWithRole,
  edges: MergeTargets | undefined,
  active: BranchWithRole[],
  ordered: OrderedBranches,
): DetectedBranch {
  const { branch, role, retired, parsedName } = member;
  const newer = retired ? [] : active.slice(active.indexOf(member) + 1);
  const listed = branch.pinned?.mergesInto?.flatMap((name) => newer.find((other) => other.branch.name === name) ?? []);
  const targets = listed ?? edges?.mergesInto ?? [];
  const promoter = member.promotedFrom?.branch;
  const promotions = promoter ? ordered.history.between(promoter, branch).length : 0;
  const reasons = [
    ...member.reasons,
    promoter && promotions && promotedFrom(promoter, promotions),
    ...targets.map((target) => {
      const times = ordered.history.between(branch, target.branch).length;
      return times && mergedInto(target.branch, times);
    }),
    edges?.whyNot && `not merged upwards: ${edges.whyNot}`,
    retired ? `retired: ${retired}` : stillGetsReleases(member, ordered),
  ];
  return {
    name: branch.name,
    role,
    retired: !!retired,
    mergesInto: targets.map((target) => target.branch.name),
    mergesOnRequest: edges?.onRequest?.branch.name,
    whyNotMerged: edges?.whyNot,
    promotedFrom: promoter?.name,
    isOpenRelease: member.isOpenRelease,
    parsedName,
    reasons: withoutRepeats(reasons.filter((reason): reason is string => !!reason)),
  };
}

/** Where two reasons differ only in their count, the later one wins. It was counted without the topics. */
const withoutRepeats = (reasons: string[]): string[] => [
  ...new Map(reasons.map((reason) => [reason.replace(/ \d+ times?$/, ''), reason])).values(),
];

function mergesAmong(active: BranchWithRole[], history: MergeHistory): MergeSeen[] {
  const byBranch = new Map(active.map((each) => [each.branch, each]));
  return history.merges.flatMap(({ from, into, commit }) => {
    const [source, target] = [byBranch.get(from), byBranch.get(into)];
    if (!source || !target) return [];
    const isUpwards = active.indexOf(source) < active.indexOf(target);
    const leaksFeatures = isUpwards && wouldLeakFeatures(source, target, active, history);
    return { from: from.name, into: into.name, oid: commit.oid, time: commit.time, leaksFeatures };
  });
}
