// Tells the two reasons for merging one long-lived branch into another apart. Merging upwards gives fixes to a branch
// that has work of its own. Promoting hands everything to a branch that has none, such as staging.
import type { Commit } from '../../git/log';
import { compareNamed, isProductionName, looksLikeCodeName } from '../branches/names';
import { compareReleases, highest } from '../branches/releases';
import { isPullRequest } from '../commits/requests';
import type { BranchHistory } from './branchHistory';
import type { MergeHistory } from './mergeHistory';

/** Merges that show a habit, where the names do not lead one to expect it. */
const HABIT = 3;
/** The same for `maint` or `1.x`, where such a merge is more likely a mistake. */
const HABIT_AGAINST_NAME = 5;
/** A branch that is promoted to gets at most this many hotfixes for each promotion. */
const HOTFIXES_PER_PROMOTION = { usualName: 2, otherName: 1 };
/** One hotfix that was never merged back is tolerated for every so many promotions. */
const PROMOTIONS_PER_LOST_HOTFIX = 4;

/** The work that `into` got from elsewhere since `from` was first merged into it. */
function otherWork(history: MergeHistory, from: BranchHistory, into: BranchHistory): Commit[] {
  const merges = new Set(history.between(from, into).map(({ commit }) => commit));
  // Commits on both first-parent lines were normally promoted by a fast-forward. They may also be there because
  // `from` was restarted from `into`, which is assumed unless both branches have usual names.
  const wasRestarted = !(from.parsedName && into.parsedName) && from.firstParents.some((commit) => merges.has(commit));
  const isOnSource = new Set(wasRestarted ? [] : from.firstParents);
  const oldest = into.firstParents.findLastIndex((commit) => merges.has(commit));
  const since = into.firstParents.filter(
    (commit, i) => (i < oldest && !isOnSource.has(commit)) || !history.contains(from, commit),
  );
  return since.filter(
    (commit) => !history.isBetweenBranches(commit) && commit.parents.length && history.isWork(commit, into),
  );
}

/** The work that `into` had before `from` was last merged into it, and that `from` still lacks. */
export function lastingWork(history: MergeHistory, from: BranchHistory, into: BranchHistory): Commit[] {
  const [latest] = history.between(from, into);
  if (!latest) return [];
  const earlier = new Set(into.firstParents.slice(into.firstParents.indexOf(latest.commit)));
  return otherWork(history, from, into).filter((commit) => earlier.has(commit) && !history.contains(from, commit));
}

export function isPromotion(history: MergeHistory, from: BranchHistory, into: BranchHistory): boolean {
  const merges = history.between(from, into);
  const times = merges.length;
  if (isOlderByName(from, into) || !times || times < promotionsNeeded(history, from, into)) return false;
  if (lastingWork(history, from, into).length > lostHotfixesTolerated(history, from, into)) return false;
  // However many hotfixes there are in between, merges that become releases are promotions.
  const releases = merges.filter(({ commit }) => history.isRelease(commit.oid)).length;
  const areReleases = !!into.parsedName && releases >= HABIT && releases * 2 > times;
  const hotfixes = into.parsedName ? HOTFIXES_PER_PROMOTION.usualName : HOTFIXES_PER_PROMOTION.otherName;
  return areReleases || otherWork(history, from, into).length <= times * hotfixes;
}

function lostHotfixesTolerated(history: MergeHistory, from: BranchHistory, into: BranchHistory): number {
  const merges = history.between(from, into).map(({ commit }) => commit);
  // A long-lived topic keeps merging the mainline too, but not by pull requests or for releases.
  if (!into.parsedName && !merges.some((merge) => isPullRequest(merge) || history.isRelease(merge.oid))) return 0;
  const usual = merges.length / PROMOTIONS_PER_LOST_HOTFIX;
  return !from.parsedName && getsTheReleases(from, into) ? Math.min(usual, HABIT) : usual;
}

/** Work is promoted to where it is released, and fixes are merged upwards from there. */
function getsTheReleases(branch: BranchHistory, other: BranchHistory): boolean {
  const [own, others] = [branch, other].map(({ ownReleases }) => highest(ownReleases.filter(({ final }) => final)));
  return !!own && (!others || compareReleases(own, others) > 0);
}

/** `staging` may come before or after `main`. */
function isOlderByName({ parsedName: a }: BranchHistory, { parsedName: b }: BranchHistory): boolean {
  if (!a || !b) return a?.kind === 'line' || a?.kind === 'stable';
  return b.kind !== 'staging' && compareNamed(a, b) < 0;
}

function promotionsNeeded(history: MergeHistory, from: BranchHistory, into: BranchHistory): number {
  if (into.parsedName?.kind === 'staging' || isProductionName(into.name)) return 1;
  const isExpected = into.parsedName?.kind === 'trunk' || into.name === 'release';
  if (isExpected && (from.parsedName?.kind === 'staging' || from.parsedName?.kind === 'develop')) return 1;
  if (into.parsedName && into.parsedName.kind !== 'trunk') return HABIT_AGAINST_NAME;
  const stage = [from, into].find((branch) => isStage(history, branch));
  // A branch that was made for one pull request, such as `dev-to-main`, passes work on too.
  if (stage) return looksLikeCodeName(stage.name) ? 1 : 2;
  return into.parsedName || otherWork(history, from, into).length ? HABIT : 2;
}

/** A branch with a name of the team's own that does nothing but pass one branch's work on to another. */
function isStage(history: MergeHistory, branch: BranchHistory): boolean {
  if (branch.parsedName || !branch.own.length || !branch.own.every((commit) => history.isBetweenBranches(commit)))
    return false;
  const sources = new Set(history.merges.flatMap(({ from, into }) => (into === branch ? from : [])));
  return history.outOf(branch).some(({ into }) => [...sources].some((source) => source !== into));
}
