// Puts the integration branches in order, oldest first. All the evidence about a pair is weighed here.
import { compareNamed, compareVersions, isProductionName } from '../branches/names';
import { compareReleases, highest } from '../branches/releases';
import type { BranchHistory } from './branchHistory';
import type { DetectionContext } from './context';
import type { Member } from './member';
import { isPromotion, lastingWork } from './promotion';

/** What each kind of evidence is worth, counted in merges upwards. */
const WORTH = { promotion: 1000, releases: 5, tellingNames: 4.5, position: 2, otherNames: 1.5 };

interface OrderContext extends DetectionContext {
  members: Member[];
}

/** How strongly something says that `a` is the older of the two. */
type Weigh = (a: Member, b: Member, setting: OrderContext) => number;

/** Starts from the order that the names suggest, and moves a branch back only as far as history demands. */
export function inOrder(members: Member[], context: DetectionContext): Member[] {
  const byName = members.toSorted((a, b) => compareNamed(a.parsedName, b.parsedName) || a.branch.time - b.branch.time);
  const recent = byName.filter(({ branch }) => branch.firstParents.length);
  const setting = { ...context, members };
  const weigh = (a: Member, b: Member): number => EVIDENCE.reduce((sum, each) => sum + each(a, b, setting), 0);
  const isOlder = (a: Member, b: Member): boolean => {
    const byHistory = weigh(a, b) - weigh(b, a);
    const names = hasTellingName(a) && hasTellingName(b) ? WORTH.tellingNames : WORTH.otherNames;
    if (byName.indexOf(a) > byName.indexOf(b)) return byHistory > names;
    // Names alone must not hold a third branch in place, but version numbers do.
    return byHistory > (areLines(a, b) ? -names : 0);
  };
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

const areLines = (...pair: Member[]): boolean => pair.every(({ parsedName }) => parsedName.kind === 'line');

const hasTellingName = ({ branch, parsedName, released }: Member): boolean =>
  !!branch.parsedName && parsedName.kind !== 'staging' && (parsedName.kind !== 'line' || released);

const hasFixedPlace = (...pair: Member[]): boolean =>
  pair.some(({ parsedName, isOpenRelease }) => parsedName.kind === 'throwaway' || isOpenRelease);

const promotions: Weigh = (a, b, { history }) =>
  !hasFixedPlace(a, b) && !areLines(a, b) && isPromotion(history, b.branch, a.branch) ? WORTH.promotion : 0;

const mergesUpwards: Weigh = (a, b, { history }) => {
  const [forth, back] = [history.between(a.branch, b.branch).length, history.between(b.branch, a.branch).length];
  if (hasFixedPlace(a, b) || forth <= 2 * back) return 0;
  // Merging these into production promotes them, however much else production gets. So does `2.x` into `2.1`.
  const isPromotedByName = areLines(a, b)
    ? !!a.branch.parsedName && a.parsedName.version.length < b.parsedName.version.length
    : /staging|develop/.test(a.parsedName.kind) && b.parsedName.kind === 'trunk';
  return !isPromotedByName && lastingWork(history, a.branch, b.branch).length ? forth : 0;
};

/** A `maint` whose latest release is 5.0.3 comes before 6.0, though its name would put it after every line. */
const releasesHeld: Weigh = ({ branch, parsedName }, b, { history, survey: { tags } }) => {
  if (parsedName.kind !== 'stable' || !b.released) return 0;
  const held = highest(tags.own.filter((release) => history.contains(branch, { oid: tags.commitOf(release) })));
  const { version } = b.parsedName;
  return held && compareVersions(held.version.slice(0, version.length), version) < 0 ? WORTH.releases : 0;
};

/** For two maintenance branches of which one has a code name: by their releases, or by where they were cut. */
const earlierCut: Weigh = (a, b, { defaultBranch }) => {
  const isMaintenance = [a, b].every(({ parsedName }) => parsedName.kind === 'line' || parsedName.kind === 'stable');
  if (!isMaintenance || areLines(a, b) || (a.branch.parsedName && b.branch.parsedName)) return 0;
  const [releaseOfA, releaseOfB] = [highest(a.branch.ownReleases), highest(b.branch.ownReleases)];
  if (releaseOfA && releaseOfB) return compareReleases(releaseOfA, releaseOfB) < 0 ? WORTH.position : 0;
  const shared = new Set(defaultBranch.firstParents);
  const forkTime = ({ branch }: Member): number => branch.firstParents.find((commit) => shared.has(commit))?.time ?? 0;
  return forkTime(a) < forkTime(b) ? WORTH.position : 0;
};

export const trails = (branch: BranchHistory, other: BranchHistory): boolean =>
  branch.tip !== other.tip && other.firstParents.some(({ oid }) => oid === branch.tip);

/** Fast-forwards leave no merge behind, only one branch that trails the other. */
const fastForwards: Weigh = (a, b, { defaultBranch }) => {
  const isPlaceOpen = [a, b].some(({ branch, parsedName }) => !branch.parsedName || parsedName.kind === 'staging');
  const takesNewWork = a.branch === defaultBranch || a.parsedName.kind === 'develop';
  const tells = isPlaceOpen && !takesNewWork && !hasFixedPlace(a, b) && !areLines(a, b);
  return tells && trails(a.branch, b.branch) ? WORTH.position : 0;
};

/** With production, staging and main, the work is done on main. */
const stagingBeforeMain: Weigh = (a, b, { members }) => {
  if (a.parsedName.kind !== 'staging' || b.parsedName.kind !== 'trunk' || hasDevelop(members)) return 0;
  return members.some(({ branch }) => isProductionName(branch.name)) ? WORTH.position : 0;
};

/** Where releases have never had branches of their own, a bare `4.8` collects the features of a coming version. */
const comingVersion: Weigh = (a, b, { members, survey }) => {
  if (!/trunk|develop/.test(a.parsedName.kind) || !/^\d+\.\d+$/.test(b.branch.name) || !hasDevelop(members)) return 0;
  const latest = highest(survey.tags.own);
  const isComing = !!latest && compareVersions(b.parsedName.version, latest.version.slice(0, 2)) > 0;
  return isComing && members.every(({ released }) => !released) ? WORTH.position : 0;
};

const hasDevelop = (members: Member[]): boolean => members.some(({ parsedName }) => parsedName.kind === 'develop');

const EVIDENCE = [promotions, mergesUpwards, releasesHeld, earlierCut, fastForwards, stagingBeforeMain, comingVersion];
