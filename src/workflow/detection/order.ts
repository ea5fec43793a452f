// Puts the integration branches in order, oldest first.
import { compareNamed, compareVersions, isProductionName, ofKind, type ParsedName } from '../branches/names';
import { compareReleases, highest, isOnLine, type Release } from '../branches/releases';
import { isPullRequest } from '../commits/messages';
import { finalsOf, type BranchHistory } from './branchHistory';
import { isDevelop, type Membership, type DetectionContext } from './context';
import { isPromotion, lastingWork } from './promotion';
import { mergedAgainAndAgain, pickedInto } from './usage';

/** Merges upwards that settle the order of two branches, and those that it takes to overrule two telling names. */
const MERGES_TO_ORDER = 2;
const MERGES_TO_OVERRULE = 5;

/** An integration branch, with the kind that its name and its use suggest. */
export interface Member extends Membership {
  branch: BranchHistory;
  parsedName: ParsedName;
  /** Whether a final release carries this line's version. */
  released: boolean;
}

export function toMember(branch: BranchHistory, membership: Membership, context: DetectionContext): Member {
  const parsedName = kindOf(branch, membership, context);
  const released = parsedName.kind === 'line' && !parsedName.next && finalsOf(branch).length > 0;
  return { ...membership, branch, parsedName, released };
}

function kindOf(
  branch: BranchHistory,
  { isOpenRelease }: Membership,
  { history, defaultBranch, survey }: DetectionContext,
): ParsedName {
  const { parsedName, own, ownReleases } = branch;
  if (isOpenRelease) return { ...(parsedName ?? ofKind('staging')), kind: 'staging' };
  // Where pull requests are made against `next`, it is the next version and is never rewound.
  if (parsedName?.kind === 'testing' && !branch.pinned && own.filter(isPullRequest).length * 2 > own.length)
    return ofKind('future');
  const latest = highest(ownReleases);
  // The 2 in `ros2` is no version of this project.
  const isMisread = parsedName?.series && latest && !branch.namedReleases.length && !isOnLine(latest, parsedName);
  if (parsedName && !isMisread) return parsedName;
  const latestOnDefault = highest(defaultBranch.ownReleases);
  if (latest && !latest.final && (!latestOnDefault || compareReleases(latest, latestOnDefault) > 0)) {
    return isPromotion(history, defaultBranch, branch) ? ofKind('stable') : ofKind('future');
  }
  // Pre-releases alone, between develop and production.
  if (latest && isDevelop(defaultBranch) && !ownReleases.some(({ final }) => final)) return ofKind('staging');
  if (latest) return { kind: 'line', version: sharedVersion(latest, ownReleases), series: '' };
  const usage = { history, tags: survey.tags, known: [defaultBranch] };
  return pickedInto(branch, usage) || mergedAgainAndAgain(branch, usage) ? ofKind('stable') : ofKind('future');
}

/** 16.0 for 16.0.10 and 16.0.11, and 2 for 2.53.1 and 2.54.0. */
function sharedVersion(latest: Release, releases: Release[]): number[] {
  const [major, minor] = latest.version;
  const hasOtherMinors = releases.some(({ version }) => version[0] === major && version[1] !== minor);
  return latest.version.slice(0, hasOtherMinors ? 1 : 2);
}

/** Starts from the order that the names suggest, and moves a branch back only as far as history demands. */
export function inOrder(members: Member[], context: DetectionContext): Member[] {
  const byName = members.toSorted((a, b) => compareNamed(a.parsedName, b.parsedName) || a.branch.time - b.branch.time);
  const recent = byName.filter(({ branch }) => branch.firstParents.length);
  const isOlder = (a: Member, b: Member): boolean =>
    isOlderByHistory(a, b, context) ??
    (!isOlderByHistory(b, a, context) && isOlderByCustom(a, b, byName, context.survey.tags.own));
  const ordered: Member[] = [];
  const entered = new Set<Member>();
  const place = (member: Member): void => {
    if (entered.has(member)) return;
    entered.add(member);
    const older = recent.includes(member) ? recent.filter((other) => other !== member && isOlder(other, member)) : [];
    older.forEach(place);
    ordered.push(member);
  };
  byName.forEach(place);
  return ordered;
}

/** Undefined where history does not say that `a` is the older. */
function isOlderByHistory(a: Member, b: Member, { history, defaultBranch }: DetectionContext): boolean | undefined {
  if (a.parsedName.kind === 'line' && b.parsedName.kind === 'line') return compareNamed(a.parsedName, b.parsedName) < 0;
  if ([a, b].some(({ parsedName, isOpenRelease }) => parsedName.kind === 'throwaway' || isOpenRelease))
    return undefined;
  if (isPromotion(history, b.branch, a.branch)) return true;
  if (isPromotion(history, a.branch, b.branch)) return false;
  // Merging these into production promotes them, however much else production gets.
  const isPromotedByName =
    (a.parsedName.kind === 'staging' || a.parsedName.kind === 'develop') && b.parsedName.kind === 'trunk';
  const [forth, back] = [history.between(a.branch, b.branch).length, history.between(b.branch, a.branch).length];
  const needed = hasTellingName(a) && hasTellingName(b) ? MERGES_TO_OVERRULE : MERGES_TO_ORDER;
  if (!isPromotedByName && forth >= needed && forth > 2 * back && lastingWork(history, a.branch, b.branch).length)
    return true;
  if (areLinesWithCodeName(a, b) && wasCutEarlier(a.branch, b.branch, defaultBranch)) return true;
  // Fast-forwards leave no merge behind, only one branch that trails the other.
  const isPlaceOpen = [a, b].some(({ branch, parsedName }) => !branch.parsedName || parsedName.kind === 'staging');
  const takesNewWork = a.branch === defaultBranch || a.parsedName.kind === 'develop';
  return isPlaceOpen && !takesNewWork && trails(a.branch, b.branch) ? true : undefined;
}

export const trails = (branch: BranchHistory, other: BranchHistory): boolean =>
  branch.tip !== other.tip && other.firstParents.some(({ oid }) => oid === branch.tip);

const hasTellingName = ({ branch, parsedName, released }: Member): boolean =>
  !!branch.parsedName && parsedName.kind !== 'staging' && (parsedName.kind !== 'line' || released);

/** Two maintenance branches whose names do not tell which is the older. */
const areLinesWithCodeName = (a: Member, b: Member): boolean =>
  [a, b].every(({ parsedName }) => parsedName.kind === 'line' || parsedName.kind === 'stable') &&
  [a, b].some(({ branch }) => !branch.parsedName);

/** By their releases, or else by where they left the default branch. */
function wasCutEarlier(a: BranchHistory, b: BranchHistory, defaultBranch: BranchHistory): boolean {
  const [releaseOfA, releaseOfB] = [highest(a.ownReleases), highest(b.ownReleases)];
  if (releaseOfA && releaseOfB) return compareReleases(releaseOfA, releaseOfB) < 0;
  const shared = new Set(defaultBranch.firstParents);
  const forkTime = ({ firstParents }: BranchHistory): number =>
    firstParents.find((commit) => shared.has(commit))?.time ?? 0;
  return forkTime(a) < forkTime(b);
}

/** What the other branches in the repository suggest about two names. */
function isOlderByCustom(a: Member, b: Member, all: Member[], releases: Release[]): boolean {
  const hasDevelop = all.some(({ parsedName }) => parsedName.kind === 'develop');
  // With production, staging and main, the work is done on main.
  if (a.parsedName.kind === 'staging' && b.parsedName.kind === 'trunk')
    return !hasDevelop && all.some(({ branch }) => isProductionName(branch.name));
  // Where releases have never had branches of their own, a bare `4.8` collects the features of a coming version.
  if (!/trunk|develop/.test(a.parsedName.kind) || !/^\d+\.\d+$/.test(b.branch.name) || !hasDevelop) return false;
  const latest = highest(releases);
  return (
    !!latest &&
    all.every(({ released }) => !released) &&
    compareVersions(b.parsedName.version, latest.version.slice(0, 2)) > 0
  );
}
