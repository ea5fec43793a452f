// What each maintained branch is for.
import type { Commit } from '../../git/log';
import { isProductionName } from '../branches/names';
import type { Role } from '../policy/policy';
import type { MergeHistory } from './mergeHistory';
import type { Member } from './member';
import { trails } from './order';
import { isPromotion } from './promotion';

/** Pull requests and commits made on a production branch, above which it takes ordinary fixes after all. */
const MANY_FIXES = 10;

const isUnstable = ({ parsedName }: Member): boolean =>
  parsedName.kind === 'testing' || parsedName.kind === 'throwaway';

/** The newer branch whose work is handed to this one by merging, as develop's is to main in git-flow. */
export function promoterOf(member: Member, active: Member[], history: MergeHistory): Member | undefined {
  const newer = active.slice(active.indexOf(member) + 1).filter((other) => other.parsedName.kind !== 'throwaway');
  const seen = newer.find(({ branch }) => isPromotion(history, branch, member.branch));
  if (seen) return seen;
  const [following] = newer;
  if (following && isOnlyFastForwarded(member, following)) return following;
  const expected = expectedPromoter(
    member,
    newer.filter((other) => !isUnstable(other)),
  );
  return expected && (member.isOpenRelease || !takesFixes(member, expected, history)) ? expected : undefined;
}

/** A main branch that is fast-forwarded to the releases of the branch after it, or a `master` that trails `main`. */
function isOnlyFastForwarded({ parsedName, branch }: Member, following: Member): boolean {
  if (parsedName.kind !== 'trunk' || !trails(branch, following.branch)) return false;
  return following.parsedName.kind === 'trunk' || (!following.branch.parsedName && !branch.declared);
}

/** What the names suggest. */
function expectedPromoter({ parsedName, branch }: Member, newer: Member[]): Member | undefined {
  const [following] = newer;
  if (parsedName.kind === 'staging' || isProductionName(branch.name)) return following;
  if (parsedName.kind !== 'trunk' && branch.name !== 'release') return undefined;
  if (following?.parsedName.kind === 'staging' && !following.isOpenRelease) return following;
  return (parsedName.kind === 'trunk' ? newer : newer.slice(0, 1)).find((other) => other.parsedName.kind === 'develop');
}

/** Whether far more is committed on a production branch than hotfixes would explain. */
function takesFixes({ branch }: Member, promoter: Member, history: MergeHistory): boolean {
  const shared = new Set(promoter.branch.firstParents);
  const isFix = (commit: Commit): boolean =>
    !shared.has(commit) && !history.isBetweenBranches(commit) && history.isWork(commit, branch);
  const promotions = history.merges.filter(({ into }) => into === branch).length;
  return branch.firstParents.filter(isFix).length >= MANY_FIXES + 2 * promotions;
}

/** `active` is oldest first. */
export function roleOf(
  member: Member,
  active: Member[],
  defaultBranch: Member | undefined,
  isPromotedTo: boolean,
): Role {
  if (member.branch.pinned?.role) return member.branch.pinned.role;
  const { kind, version, next } = member.parsedName;
  const later = active.slice(active.indexOf(member) + 1).filter((other) => !isUnstable(other));
  const isBeforeMainline =
    !member.branch.pinned && later.some(({ parsedName }) => /trunk|develop/.test(parsedName.kind));
  if (kind === 'throwaway' || (kind === 'testing' && !isBeforeMainline)) return kind;
  if (!active.includes(member) || isPromotedTo) return 'maintenance';
  const [following] = later;
  if (!following || kind === 'develop') return 'mainline';
  if (kind === 'trunk')
    return later.some(({ parsedName }) => parsedName.kind === 'develop') ? 'maintenance' : 'mainline';
  const isBeforeDefault = !defaultBranch || active.indexOf(member) < active.indexOf(defaultBranch);
  if (member.branch.pinned || isBeforeDefault || kind === 'stable') return 'maintenance';
  if (kind !== 'line' || next) return 'mainline';
  // `3.x` still takes features, unless `3.next` does; a released `4.2.x` takes fixes only.
  const takesFeatures =
    version.length === 1 ? !following.parsedName.next : member !== defaultBranch && !member.released;
  return takesFeatures ? 'mainline' : 'maintenance';
}
