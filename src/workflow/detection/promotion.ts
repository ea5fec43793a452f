// Tells the two reasons for merging one long-lived branch into another apart. Merging upwards gives fixes to a branch
// that has work of its own. Promoting hands everything to a branch that has none, such as staging.
import type { Commit } from '../../git/log';
import { compareNamed, isProductionName, looksLikeCodeName } from '../branches/names';
import type { Traced } from './branchHistory';
import type { Traffic } from './mergeHistory';

/** Merges that show a habit, where the names do not lead one to expect it. */
const HABIT = 3;
/** The same for `maint` or `1.x`, where such a merge is more likely a mistake. */
const HABIT_AGAINST_NAME = 5;
/** A branch that is promoted to gets at most this many hotfixes for each promotion. */
const HOTFIXES_PER_PROMOTION = { usualName: 2, otherName: 1 };
/** Of those, one in so many promotions may never have been merged back. */
const PROMOTIONS_PER_LOST_HOTFIX = 4;

/** The work that `into` got from elsewhere since `from` was first merged into it. */
function otherWork(traffic: Traffic, from: Traced, into: Traced): Commit[] {
  const merges = new Set(traffic.between(from, into).map(({ commit }) => commit));
  // Work that was promoted by a fast-forward is on both lines. But so is all of `into` when `from` was started anew
  // from it, and only two usual names rule that out.
  const wasMovedUp = !(from.named && into.named) && from.chain.some((commit) => merges.has(commit));
  const isOnSource = new Set(wasMovedUp ? [] : from.chain);
  const oldest = into.chain.findLastIndex((commit) => merges.has(commit));
  const since = into.chain.filter(
    (commit, i) => (i < oldest && !isOnSource.has(commit)) || !traffic.contains(from, commit),
  );
  return since.filter(
    (commit) => !traffic.isBetweenBranches(commit) && commit.parents.length && traffic.isWork(commit, into),
  );
}

/** The work that `into` had before `from` was last merged into it, and that `from` still lacks. */
export function lastingWork(traffic: Traffic, from: Traced, into: Traced): Commit[] {
  const [latest] = traffic.between(from, into);
  if (!latest) return [];
  const earlier = new Set(into.chain.slice(into.chain.indexOf(latest.commit)));
  return otherWork(traffic, from, into).filter((commit) => earlier.has(commit) && !traffic.contains(from, commit));
}

export function isPromotion(traffic: Traffic, from: Traced, into: Traced): boolean {
  const merges = traffic.between(from, into);
  const times = merges.length;
  if (isOlderByName(from, into) || !times || times < promotionsNeeded(traffic, from, into)) return false;
  if (lastingWork(traffic, from, into).length > times / PROMOTIONS_PER_LOST_HOTFIX) return false;
  // However many hotfixes there are in between, merges that become releases are promotions.
  const releases = merges.filter(({ commit }) => traffic.isRelease(commit.oid)).length;
  const areReleases = !!into.named && releases >= HABIT && releases * 2 > times;
  const hotfixes = into.named ? HOTFIXES_PER_PROMOTION.usualName : HOTFIXES_PER_PROMOTION.otherName;
  return areReleases || otherWork(traffic, from, into).length <= times * hotfixes;
}

/** `staging` may come before or after `main`. */
function isOlderByName({ named: a }: Traced, { named: b }: Traced): boolean {
  if (!a || !b) return a?.kind === 'line' || a?.kind === 'stable';
  return b.kind !== 'staging' && compareNamed(a, b) < 0;
}

function promotionsNeeded(traffic: Traffic, from: Traced, into: Traced): number {
  if (into.named?.kind === 'staging' || isProductionName(into.name)) return 1;
  const isExpected = into.named?.kind === 'trunk' || into.name === 'release';
  if (isExpected && (from.named?.kind === 'staging' || from.named?.kind === 'develop')) return 1;
  if (into.named && into.named.kind !== 'trunk') return HABIT_AGAINST_NAME;
  const stage = [from, into].find((branch) => isStage(traffic, branch));
  // A branch that was made for one pull request, such as `dev-to-main`, passes work on too.
  if (stage) return looksLikeCodeName(stage.name) ? 1 : 2;
  return into.named || otherWork(traffic, from, into).length ? HABIT : 2;
}

/** A branch with a name of the team's own that does nothing but pass one branch's work on to another. */
function isStage(traffic: Traffic, branch: Traced): boolean {
  if (branch.named || !branch.own.length || !branch.own.every((commit) => traffic.isBetweenBranches(commit)))
    return false;
  const sources = new Set(traffic.merges.flatMap(({ from, into }) => (into === branch ? from : [])));
  return traffic.outOf(branch).some(({ into }) => [...sources].some((source) => source !== into));
}
