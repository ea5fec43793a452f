// What each branch merges into. A merge of a shared branch is costly advice, so each needs evidence.
import type { Commit } from '../../git/log';
import { DAY, isoDate } from '../../util/time';
import { count } from '../../util/words';
import type { Flow, Role } from '../policy/policy';
import type { LayoutAnswers } from './answers';
import type { Member } from './member';
import type { MergeHistory } from './mergeHistory';
import { isOtherPackage } from './packages';

/** Commits on each side that show two branches to have gone their own ways. */
const DRIFTED = 10;
/** How long a commit may wait before the pair counts as no longer merged: any commit, and `DRIFTED` of them. */
const LONGEST_WAIT = 180 * DAY;
const LONG_WAIT = 90 * DAY;
/** Cherry-picks since the last merge that show a line to have gone over to backports. */
const PICKS_INSTEAD = 5;
/** Merges that show a way of working, and not a slip. */
const HABIT = 3;

/** A member with its role. */
export interface BranchWithRole extends Member {
  role: Role;
  /** Why it is retired. */
  retired?: string;
  promotedFrom?: BranchWithRole;
}

export interface MergeTargets {
  mergesInto: BranchWithRole[];
  /** Merged only when the user names this branch. */
  onRequest?: BranchWithRole;
  /** Why it is not merged into the branch that follows it. */
  whyNot?: string;
}

export interface Rules {
  flow: Flow;
  history: MergeHistory;
  /** The policy lists the branches or overrules the detected flow, so their order is evidence enough. */
  isOrdered: boolean;
  shallow: boolean;
  answers: LayoutAnswers;
}

/** `maintained` is oldest first. */
export function detectMergeTargets(maintained: BranchWithRole[], rules: Rules): Map<BranchWithRole, MergeTargets> {
  const active = maintained.filter(({ role }) => role !== 'throwaway');
  const edges = new Map(active.map((source) => [source, mergeTargetsOf(source, active, rules)]));
  const leadsTo = (from: BranchWithRole, to: BranchWithRole): boolean =>
    !!edges.get(from)?.mergesInto.some((next) => next === to || leadsTo(next, to));
  // A fix that gets there through another branch needs no merge of its own.
  for (const each of edges.values())
    each.mergesInto = each.mergesInto.filter((into) => !each.mergesInto.some((other) => leadsTo(other, into)));
  return edges;
}

function mergeTargetsOf(source: BranchWithRole, active: BranchWithRole[], rules: Rules): MergeTargets {
  const { flow, history, isOrdered } = rules;
  const newer = active.slice(active.indexOf(source) + 1);
  // Its fixes reach develop when the release is finished.
  if (source.isOpenRelease)
    return { mergesInto: [], onRequest: newer.find(({ parsedName }) => parsedName.kind === 'develop') };
  if (flow === 'backport' && source.role === 'maintenance' && !source.promotedFrom) return { mergesInto: [] };

  const answerFor = (target: BranchWithRole): boolean | undefined =>
    rules.answers.isMerged(source.branch.name, target.branch.name);
  const refused = newer.find((target) => answerFor(target) === false);
  const allowed = newer.filter((target) => answerFor(target) ?? !wouldLeakFeatures(source, target, active, history));
  const expected = expectedTargets(
    source,
    allowed.filter((other) => !isOtherPackage(source, other)),
    active,
    history,
  );
  const seen = isOrdered ? [] : allowed.filter((target) => wasMerged(source, target, history));
  const objections = new Map(
    [...expected, ...seen].map((target) => [
      target,
      isOrdered || answerFor(target) ? undefined : objection(source, target, rules),
    ]),
  );
  const mergesInto = allowed.filter((target) => objections.has(target) && !objections.get(target));
  if (mergesInto.length) return { mergesInto };
  // In a project that merges upwards, a line that diverged before the oldest commit that was read was probably merged once.
  const [next] = expected;
  const hasLeftLongAgo =
    next &&
    flow === 'merge-up' &&
    source.role === 'maintenance' &&
    history.divergedBeforeOldestRead(source.branch, next.branch);
  const onRequest = seen[0] ?? (source.promotedFrom || hasLeftLongAgo ? next : undefined);
  return {
    mergesInto,
    onRequest,
    whyNot: [...objections.values()][0] ?? (refused && `you said that it is not merged into ${refused.branch.name}`),
  };
}

/** The next newer branch, and the one after any that the fix would get stuck on. */
function expectedTargets(
  source: BranchWithRole,
  newer: BranchWithRole[],
  active: BranchWithRole[],
  history: MergeHistory,
): BranchWithRole[] {
  // A production branch that trails a line is not newer than it, whatever its name.
  const trails = (target: BranchWithRole): boolean =>
    source.parsedName.kind === 'line' &&
    !!target.promotedFrom &&
    history.ahead(source.branch, target.branch).length >
      history.ahead(source.branch, target.promotedFrom.branch).length;
  const targets = newer.filter((target) => !trails(target));
  const leadsOn = (target: BranchWithRole, i: number): boolean => {
    const following = targets[i + 1];
    return !following || (!target.isOpenRelease && !wouldLeakFeatures(target, following, active, history));
  };
  return targets.slice(0, targets.findIndex(leadsOn) + 1);
}

/** An unreleased 3.10.x holds features that a released 4.2.x must not get. */
export function wouldLeakFeatures(
  source: BranchWithRole,
  target: BranchWithRole,
  active: BranchWithRole[],
  history: MergeHistory,
): boolean {
  const majorOf = ({ parsedName }: BranchWithRole): number | undefined =>
    parsedName.kind === 'line' ? parsedName.version[0] : undefined;
  const before = active[active.indexOf(source) - 1];
  const isNextMinor =
    majorOf(source) !== undefined && !source.released && !!before && majorOf(before) === majorOf(source);
  if (!isNextMinor || !target.released || target.role !== 'maintenance' || majorOf(target) === majorOf(source))
    return false;
  return history.between(source.branch, target.branch).length < HABIT;
}

/** A back-merge of a promoted branch often changes nothing, and still shows the way that a hotfix takes. */
const wasMerged = (source: BranchWithRole, target: BranchWithRole, history: MergeHistory): boolean =>
  history.between(source.branch, target.branch).some((merge) => source.promotedFrom || history.bringsWork(merge));

/** Why `source` should not be merged into `target`, if anything speaks against it. */
function objection(
  source: BranchWithRole,
  target: BranchWithRole,
  { history, flow, shallow }: Rules,
): string | undefined {
  const [from, into] = [source.branch, target.branch];
  if (source.promotedFrom && history.meet(from, into)) return neverMergedBack(source, target, history);
  if (wasMerged(source, target, history)) {
    const last = isoDate(history.between(from, into)[0]?.commit.time ?? 0);
    return hasLapsed(source, target, history) ? `it has not been merged into ${into.name} since ${last}` : undefined;
  }
  if (!history.meet(from, into) && !shallow) return `it shares no recent history with ${into.name}`;
  // A testing branch is rewound, which wipes out the merges that it had.
  if (target.role === 'testing') return undefined;
  return flow === 'backport' ? `it was never merged into ${into.name}` : driftedApart(source, target, history);
}

function neverMergedBack(source: BranchWithRole, target: BranchWithRole, history: MergeHistory): string | undefined {
  const into = target.branch;
  const isPromotion = ({ parents: [, merged] }: Commit): boolean => !!merged && history.contains(into, { oid: merged });
  const own = history.ahead(source.branch, into).filter((commit) => !isPromotion(commit));
  const isApart = own.length >= DRIFTED && hasWaitedTooLong(own, target);
  return isApart ? `it has ${count(own.length, 'commit')} that were never merged back into ${into.name}` : undefined;
}

function driftedApart(source: BranchWithRole, target: BranchWithRole, history: MergeHistory): string | undefined {
  const own = history.ahead(source.branch, target.branch);
  const hasTargetMovedOn = history.ahead(target.branch, source.branch).length >= DRIFTED;
  if (!hasTargetMovedOn || (own.length < DRIFTED && !hasWaitedTooLong(own, target))) return undefined;
  return `it has ${count(own.length, 'commit')} of its own and was never merged into ${target.branch.name}`;
}

/** Whether a pair that used to be merged no longer is. */
export function hasLapsed(source: BranchWithRole, target: BranchWithRole, history: MergeHistory): boolean {
  const waiting = history.ahead(source.branch, target.branch);
  const [oldest] = waiting.slice(-1);
  if (!oldest) return false;
  const picks = waiting.filter((commit) => history.isCopy(commit, source.branch)).length;
  const isPickedInstead = picks >= PICKS_INSTEAD && picks * 2 > waiting.length;
  // A next major version may be left to wait for long, and still needs all of it in the end.
  if (source.role === 'mainline') return isPickedInstead && hasWaitedTooLong(waiting, target);

  const cascadesSince = history.outOf(target.branch).filter(({ commit }) => commit.time >= oldest.time).length;
  const isLeftOut = waiting.length >= DRIFTED && cascadesSince >= HABIT;
  const releases = waiting.filter(({ oid }) => history.isRelease(oid)).length;
  const isReleasedApart = releases > 1 && waitOf(waiting, target) > LONG_WAIT;
  return isPickedInstead || isLeftOut || isReleasedApart || hasWaitedTooLong(waiting, target);
}

const waitOf = (waiting: Commit[], { branch }: BranchWithRole): number =>
  branch.time - (waiting.at(-1)?.time ?? branch.time);

const hasWaitedTooLong = (waiting: Commit[], target: BranchWithRole): boolean =>
  waitOf(waiting, target) > (waiting.length >= DRIFTED ? LONG_WAIT : LONGEST_WAIT);
