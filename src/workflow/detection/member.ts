// What kind of branch each integration branch is, by its name and its use.
import { ofKind, type ParsedName } from '../branches/names';
import { compareReleases, highest, isOnLine, type Release } from '../branches/releases';
import { isPullRequest } from '../commits/requests';
import { finalsOf, type BranchHistory } from './branchHistory';
import { hasProductionChannel } from './channels';
import { isDevelop, type Membership, type DetectionContext } from './context';
import { isPromotion } from './promotion';
import { mergedAgainAndAgain, pickedInto } from './usage';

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

function kindOf(branch: BranchHistory, { isOpenRelease, kind }: Membership, context: DetectionContext): ParsedName {
  const { history, defaultBranch, survey } = context;
  const { parsedName, own, ownReleases } = branch;
  if (isOpenRelease) return { ...(parsedName ?? ofKind('staging')), kind: 'staging' };
  if (kind) return parsedName?.kind === kind ? parsedName : ofKind(kind);
  if (branch === defaultBranch && hasProductionChannel(context)) return ofKind('develop');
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
