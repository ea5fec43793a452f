// Why a branch no longer counts as maintained. Time counts back from the repository's own newest commits.
import { DAY, isoDate, YEAR } from '../../util/time';
import { classify, saysEnded } from '../branches/names';
import { highest } from '../branches/releases';
import { finalsOf, latestTime } from './branchHistory';
import type { MergeHistory } from './mergeHistory';
import type { Member } from './member';
import { isOtherPackage } from './packages';
import type { Survey } from './survey';

/** How long a branch may go without a commit. */
const IDLE = {
  stableBranch: 2 * YEAR,
  latestLine: YEAR,
  supersededLine: 180 * DAY,
  sideBranch: 90 * DAY,
  lineBesideMaint: 60 * DAY,
  whileOthersAreBusy: 45 * DAY,
  passedByOnce: 30 * DAY,
  afterNextMinorRelease: 10 * DAY,
  passedByRepeatedly: 7 * DAY,
};

/** First-parent commits on another branch that show the project to be alive, and to be busy. */
const ACTIVE = 10;
const BUSY = 100;
/** In a project with fewer commits than these in the meantime, there may have been nothing to fix. */
const QUIET = 25;
/** The commits on the next minor line since its first release that show it to have taken over. */
const TAKEN_OVER = 5;
/** A line with no more commits than these in half a year gets only what cannot wait. */
const HARDLY_ANY = 2;
const HALF_YEAR = 180 * DAY;
/** A line is long-term once it has had a release this long after the next version came out. */
const LONG_TERM = 90 * DAY;
/** Its next release is overdue after its longest recent pause and half as much again, within these bounds. */
const OVERDUE = { factor: 1.5, least: 60 * DAY, most: 240 * DAY };

export interface OrderedBranches {
  /** Oldest first. */
  members: Member[];
  /** The default branch. */
  defaultBranch?: Member;
  history: MergeHistory;
  survey: Survey;
}

type Reason = (line: Member, ordered: OrderedBranches) => string | undefined;

export function retiredBecause(member: Member, ordered: OrderedBranches): string | undefined {
  const { branch, parsedName, basis } = member;
  const isConfigured = basis === 'declared' && (parsedName.kind === 'trunk' || parsedName.kind === 'develop');
  if (member === ordered.defaultBranch || branch.pinned || isConfigured) return undefined;
  if (saysEnded(branch.name)) return 'its name says so';
  if (basis === 'stray') return `${noCommitsSince(member)}, and it was never released, merged or picked to`;
  if (isOvertaken(member, ordered)) return `${noCommitsSince(member)}, and the work has moved to the default branch`;
  if (parsedName.kind !== 'line') {
    return leftBehind(member, ordered, idleLimitOf(member, ordered));
  }
  const previous = ordered.members[ordered.members.indexOf(member) - 1];
  if (parsedName.next && previous && previous.parsedName.version[0] === parsedName.version[0]) {
    return (
      leftBehind(member, ordered, IDLE.latestLine) ?? (retiredBecause(previous, ordered) && noCommitsSince(member))
    );
  }
  if (!isSuperseded(member, ordered)) {
    return idleTime(member, ordered) > IDLE.latestLine
      ? noCommitsSince(member)
      : leftBehind(member, ordered, IDLE.latestLine);
  }
  if (stillGetsReleases(member, ordered)) return undefined;
  // A minor version that is being prepared for an older major one may rest between features.
  const isPlanned = !member.released && ordered.members.some(({ released }) => released);
  const reasons = isPlanned
    ? [longIdle]
    : [longIdle, laterPatchLine, passedBy, nextMinorTookOver, twiceReplaced, idleWhileBusy, hardlyUsed];
  return reasons.map((reason) => reason(member, ordered)).find(Boolean);
}

/** A branch for new work that has nothing of its own, while the default branch goes on without it. */
function isOvertaken({ branch, parsedName }: Member, { defaultBranch, history }: OrderedBranches): boolean {
  const takesNewWork = parsedName.kind === 'develop' || parsedName.kind === 'future' || parsedName.kind === 'testing';
  if (!takesNewWork || !defaultBranch || history.ahead(branch, defaultBranch.branch).length) return false;
  const since = history.ahead(defaultBranch.branch, branch).filter(({ time }) => time > branch.time);
  return since.length >= QUIET && defaultBranch.branch.time - branch.time > IDLE.sideBranch;
}

function idleLimitOf({ branch, parsedName }: Member, { defaultBranch }: OrderedBranches): number {
  if (branch.parsedName?.kind === 'stable') return IDLE.stableBranch;
  if (!branch.parsedName && parsedName.kind === 'stable') return IDLE.supersededLine;
  const isSecondTrunk =
    parsedName.kind === 'trunk' &&
    defaultBranch?.branch.parsedName?.kind === 'trunk' &&
    !!classify(defaultBranch.branch.name);
  return isSecondTrunk || (!branch.parsedName && parsedName.kind === 'future') ? IDLE.sideBranch : IDLE.latestLine;
}

const noCommitsSince = ({ branch }: Member): string => `no commits since ${isoDate(branch.time)}`;

const timesOf = (members: Member[]): number => latestTime(members.map(({ branch }) => branch));

/** How much longer the newer branches have been worked on. */
const idleTime = (line: Member, { members }: OrderedBranches): number =>
  timesOf(members.slice(members.indexOf(line))) - line.branch.time;

/** The most commits that any one branch has had since a moment. */
const mostCommitsSince = (moment: number, { members }: OrderedBranches): number =>
  Math.max(...members.map((member) => commitsSince(moment, member)));

/** Counts no further than `BUSY`. */
const commitsSince = (moment: number, { branch }: Member): number =>
  branch.firstParents.slice(0, BUSY).filter(({ time }) => time > moment).length;

/** The branches after this one, up to the default branch. */
const successors = (line: Member, { members, defaultBranch }: OrderedBranches): Member[] =>
  members
    .slice(members.indexOf(line) + 1, defaultBranch ? members.indexOf(defaultBranch) + 1 : 0)
    .filter((other) => !isOtherPackage(line, other));

const hasRollingSuccessor = (line: Member, ordered: OrderedBranches): boolean =>
  successors(line, ordered).some(({ branch }) => branch.parsedName?.kind === 'stable');

/** The line of the latest release is not superseded, nor are the lines after it. */
function isSuperseded(line: Member, ordered: OrderedBranches): boolean {
  const isLater = (other: Member): boolean => other.released || (other.parsedName.kind === 'line' && !line.released);
  return successors(line, ordered).some(isLater) || hasRollingSuccessor(line, ordered);
}

/** Idle for longer than `limit`, while another branch had several commits. A single one in a dormant repository is not enough. */
function leftBehind(member: Member, ordered: OrderedBranches, limit: number): string | undefined {
  const { time } = member.branch;
  const isLeft = timesOf(ordered.members) - time > limit && mostCommitsSince(time, ordered) >= ACTIVE;
  return isLeft ? noCommitsSince(member) : undefined;
}

/** When the next minor or major version came out. */
function replacedAt({ branch }: Member, { survey }: OrderedBranches): number | undefined {
  return survey.releaseTimes.get(survey.tags.successorOf(highest(finalsOf(branch)))?.name ?? '');
}

/** Evidence that this is a long-term line whose next release is not overdue. */
export function stillGetsReleases(line: Member, ordered: OrderedBranches): string | undefined {
  const { survey, members } = ordered;
  const times = finalsOf(line.branch)
    .flatMap(({ name }) => survey.releaseTimes.get(name) ?? [])
    .sort((a, b) => a - b);
  const last = times.at(-1);
  const superseded = replacedAt(line, ordered);
  if (!last || !superseded || last - superseded < LONG_TERM) return undefined;
  const longestPause = Math.max(...times.map((time, i) => time - (times[i - 1] ?? time)));
  const limit = Math.min(Math.max(longestPause * OVERDUE.factor, OVERDUE.least), OVERDUE.most);
  return timesOf(members) - last <= limit ? `a long-term line that was last released on ${isoDate(last)}` : undefined;
}

/** No commit for too long. The limit is short where a `maint` follows the releases, as fixes then go there. */
const longIdle: Reason = (line, ordered) => {
  const usual = mostCommitsSince(line.branch.time, ordered) < QUIET ? IDLE.latestLine : IDLE.supersededLine;
  const limit = hasRollingSuccessor(line, ordered) ? IDLE.lineBesideMaint : usual;
  return idleTime(line, ordered) > limit ? noCommitsSince(line) : undefined;
};

/** `release/1.0.1` ends when `release/1.0.2` begins. */
const laterPatchLine: Reason = (line, ordered) => {
  const minorOf = ({ parsedName }: Member): string | false =>
    parsedName.version.length === 3 && parsedName.version.slice(0, 2).join();
  const later = successors(line, ordered).find((other) => minorOf(line) && minorOf(other) === minorOf(line));
  return later && later.branch.time > line.branch.time ? `${later.branch.name} has taken its place` : undefined;
};

/** An older line is now merged straight into a newer one. */
const passedBy: Reason = (line, ordered) => {
  const order = ordered.members.map(({ branch }) => branch);
  const at = order.indexOf(line.branch);
  const bypasses = ordered.history.merges.filter(
    ({ from, into, commit }) => commit.time > line.branch.time && order.indexOf(from) < at && order.indexOf(into) > at,
  );
  const limit = bypasses.length > 1 ? IDLE.passedByRepeatedly : IDLE.passedByOnce;
  const [latest] = bypasses;
  return latest && idleTime(line, ordered) > limit
    ? `${latest.from.name} is now merged straight into ${latest.into.name}`
    : undefined;
};

/** No commit since the first release of the next minor version, whose line has had several. */
const nextMinorTookOver: Reason = (line, ordered) => {
  const [successor] = successors(line, ordered);
  if (!successor || successor.parsedName.version[0] !== line.parsedName.version[0]) return undefined;
  const { firstParents, name, namedReleases } = successor.branch;
  const first = namedReleases.find(({ final, version }) => final && !version[2]);
  const sinceFirst = first ? firstParents.findIndex(({ oid }) => oid === ordered.survey.tags.commitOf(first)) : -1;
  const hasTakenOver = sinceFirst >= TAKEN_OVER && (firstParents[sinceFirst]?.time ?? 0) >= line.branch.time;
  return hasTakenOver && idleTime(line, ordered) > IDLE.afterNextMinorRelease
    ? `no commits since ${name} had its first release`
    : undefined;
};

/** No commit since the next version came out, and the one after that is out too. */
const twiceReplaced: Reason = (line, ordered) => {
  const [successor] = successors(line, ordered);
  const replaced = replacedAt(line, ordered);
  if (!successor || !replaced || replaced < line.branch.time || !replacedAt(successor, ordered)) return undefined;
  return idleTime(line, ordered) > IDLE.passedByOnce
    ? `${noCommitsSince(line)}, and two newer versions have come out`
    : undefined;
};

const idleWhileBusy: Reason = (line, ordered) => {
  const { time } = line.branch;
  // A line that got commits half a year after the next version came out is a long-term one, and may rest.
  if (time - (replacedAt(line, ordered) ?? time) > HALF_YEAR) return undefined;
  const isIdle = idleTime(line, ordered) > IDLE.whileOthersAreBusy && mostCommitsSince(time, ordered) >= BUSY;
  return isIdle ? `${noCommitsSince(line)}, while newer branches were busy` : undefined;
};

const hardlyUsed: Reason = (line, ordered) => {
  const { branch } = line;
  const since = timesOf(ordered.members) - HALF_YEAR;
  const isMergedUp = ordered.history.outOf(branch).some(({ commit }) => commit.time >= branch.time);
  const hasSeenEnough = ordered.survey.oldestReadTime < since + HALF_YEAR / 2;
  const isLeftAlone = commitsSince(since, line) <= HARDLY_ANY && mostCommitsSince(since, ordered) >= BUSY;
  return isLeftAlone && !isMergedUp && hasSeenEnough ? 'hardly any commits in half a year' : undefined;
};
