// Branches that are named like integration branches and are none.
import { isMerge } from '../../git/log';
import { YEAR } from '../../util/time';
import { compareNamed, isWithinLine, shapeOf } from '../branches/names';
import { isReleaseChore } from '../commits/messages';
import type { BranchHistory } from './branchHistory';
import { isDevelop, isYoung, releasesMissed, type DetectionContext } from './context';
import type { Survey } from './survey';
import { hasUsualName } from './usage';

/** No project plans further ahead. */
const MAJOR_VERSIONS_AHEAD = 2;
const OLD = YEAR;

/** The integration branch that this is a second name for. */
export function originalOf(
  { name, parsedName, tip }: BranchHistory,
  { survey, defaultBranch }: DetectionContext,
): BranchHistory | undefined {
  if (parsedName?.kind === 'trunk')
    return defaultBranch.parsedName?.kind === 'trunk' && defaultBranch.tip === tip ? defaultBranch : undefined;
  return name.startsWith('maint-')
    ? survey.branches.find((other) => other.name === 'maint' && other.tip === tip)
    : undefined;
}

export const isLookalike = (branch: BranchHistory, context: DetectionContext): boolean =>
  isLaggingCopy(branch, context) ||
  isSideBranchOfLine(branch, context) ||
  isLocalOffshoot(branch, context) ||
  isTicketNumber(branch, context.survey);

/** Made in this clone from one of the project's older branches, and neither released nor named for another version. */
function isLocalOffshoot(branch: BranchHistory, { survey, defaultBranch }: DetectionContext): boolean {
  const { isPrivate, parsedName, firstParents, own, ownReleases } = branch;
  const fork = isPrivate && !ownReleases.length && firstParents[own.length];
  const origin = fork && survey.branches.find((other) => !other.isPrivate && other.own.includes(fork));
  if (!origin || origin === defaultBranch || !origin.parsedName) return false;
  return parsedName?.kind === 'line' ? isWithinLine(parsedName, origin.parsedName) : origin.parsedName.kind === 'line';
}

/** A branch that only points at an earlier commit of the default branch, which has carried on in its place. */
function isLaggingCopy(branch: BranchHistory, context: DetectionContext): boolean {
  const { parsedName, own, firstParents, tip } = branch;
  const { defaultBranch, history } = context;
  if (
    !parsedName ||
    own.length ||
    !firstParents[0] ||
    tip === defaultBranch.tip ||
    !defaultBranch.firstParents.includes(firstParents[0])
  )
    return false;
  if (parsedName.kind === 'trunk' && !isDevelop(defaultBranch)) return defaultBranch.parsedName?.kind !== 'stable';
  if (isYoung(context)) return false;
  const missed = releasesMissed(branch, context);
  if (parsedName.kind === 'line')
    return missed.some((release) => branch.namedReleases.includes(release)) && !isOld(branch, defaultBranch);
  // These follow the releases, where a `maint` or an `lts` may stay with an earlier one on purpose.
  const followsReleases = parsedName.kind === 'trunk' || branch.name === 'stable' || branch.name === 'release';
  return followsReleases && missed.length > 0 && !history.between(branch, defaultBranch).length;
}

/** Such a line is listed as retired. */
const isOld = (branch: BranchHistory, defaultBranch: BranchHistory): boolean => defaultBranch.time - branch.time > OLD;

/** `8-0-sec` beside `8-0-stable`, or a `release-v6` that is merged into `v6`. A package with its own tags is none. */
function isSideBranchOfLine(branch: BranchHistory, { survey, history }: DetectionContext): boolean {
  const { parsedName, namedReleases } = branch;
  if (parsedName?.kind !== 'line' || (parsedName.series && namedReleases.length)) return false;
  const twins = survey.branches.filter(
    (other) =>
      other !== branch && other.parsedName?.kind === 'line' && compareNamed(other.parsedName, parsedName) === 0,
  );
  const feeds = (twin: BranchHistory): boolean => {
    const merges = history.between(branch, twin).length;
    // Where releases are prepared, they are tagged too. A line that is merged into a side branch has work beside them.
    const line = new Set(twin.firstParents);
    const work = branch.firstParents.filter((each) => !line.has(each) && !isMerge(each) && !isReleaseChore(each));
    const mayPrepare = twin.ownReleases.length >= branch.ownReleases.length || work.length < merges;
    return !twin.parsedName?.series && mayPrepare && merges > history.between(twin, branch).length;
  };
  return twins.some(parsedName.series ? hasUsualName : feeds);
}

/** `1234` or `41_dev`, where the releases are nowhere near that number and no other line is named that way. */
function isTicketNumber(branch: BranchHistory, { tags, branches }: Survey): boolean {
  const { name, parsedName, namedReleases, ownReleases } = branch;
  if (parsedName?.kind !== 'line' || parsedName.version.length > 1 || namedReleases.length || ownReleases.length)
    return false;
  if (parsedName.series) return false;
  const siblings = branches.filter((other) => other !== branch && shapeOf(other.name) === shapeOf(name));
  if (hasUsualName(branch) && (siblings.length || !tags.own.length)) return false;
  const lines = branches.flatMap((other) =>
    other !== branch && (other.declared || hasUsualName(other)) && other.parsedName?.kind === 'line'
      ? other.parsedName
      : [],
  );
  const majors = [...tags.own, ...lines].map(({ version }) => version[0] ?? 0);
  return (parsedName.version[0] ?? 0) > Math.max(0, ...majors) + MAJOR_VERSIONS_AHEAD;
}
