// Branches that are named like integration branches and are none.
import { DAY } from '../../util/time';
import { compareNamed, shapeOf } from '../branches/names';
import type { BranchHistory } from './branchHistory';
import { isDevelop, isYoung, releasesMissed, type DetectionContext } from './context';
import type { Survey } from './survey';
import { hasUsualName } from './usage';

/** No project plans further ahead. */
const MAJOR_VERSIONS_AHEAD = 2;
const OLD = 365 * DAY;

/** The integration branch that this is a second name for. */
export function originalOf(
  { name, named, tip }: BranchHistory,
  { survey, defaultBranch }: DetectionContext,
): BranchHistory | undefined {
  if (named?.kind === 'trunk')
    return defaultBranch.named?.kind === 'trunk' && defaultBranch.tip === tip ? defaultBranch : undefined;
  return name.startsWith('maint-')
    ? survey.branches.find((other) => other.name === 'maint' && other.tip === tip)
    : undefined;
}

export const isLookalike = (branch: BranchHistory, context: DetectionContext): boolean =>
  isLaggingCopy(branch, context) || isSideBranchOfLine(branch, context) || isTicketNumber(branch, context.survey);

/** A branch that only points at an earlier commit of the default branch, which has carried on in its place. */
function isLaggingCopy(branch: BranchHistory, context: DetectionContext): boolean {
  const { named, own, firstParents, tip } = branch;
  const { defaultBranch, history } = context;
  if (
    !named ||
    own.length ||
    !firstParents.length ||
    tip === defaultBranch.tip ||
    !defaultBranch.firstParents.includes(firstParents[0]!)
  )
    return false;
  if (named.kind === 'trunk' && !isDevelop(defaultBranch)) return defaultBranch.named?.kind !== 'stable';
  if (isYoung(context)) return false;
  const missed = releasesMissed(branch, context);
  if (named.kind === 'line')
    return missed.some((release) => branch.namedReleases.includes(release)) && !isOld(branch, defaultBranch);
  // These follow the releases, where a `maint` or an `lts` may stay with an earlier one on purpose.
  const followsReleases = named.kind === 'trunk' || branch.name === 'stable' || branch.name === 'release';
  return followsReleases && missed.length > 0 && !history.between(branch, defaultBranch).length;
}

/** Such a line is listed as retired. */
const isOld = (branch: BranchHistory, defaultBranch: BranchHistory): boolean => defaultBranch.time - branch.time > OLD;

/** `8-0-sec` beside `8-0-stable`, or a `release-v6` that is merged into `v6`. A package with its own tags is none. */
function isSideBranchOfLine(branch: BranchHistory, { survey, history }: DetectionContext): boolean {
  const { named, namedReleases } = branch;
  if (named?.kind !== 'line' || (named.series && namedReleases.length)) return false;
  const twins = survey.branches.filter(
    (other) => other !== branch && other.named?.kind === 'line' && compareNamed(other.named, named) === 0,
  );
  return twins.some((twin) =>
    named.series ? hasUsualName(twin) : history.between(branch, twin).length > history.between(twin, branch).length,
  );
}

/** `1234` or `41_dev`, where the releases are nowhere near that number and no other line is named that way. */
function isTicketNumber(branch: BranchHistory, { tags, branches }: Survey): boolean {
  const { name, named, namedReleases, ownReleases } = branch;
  if (named?.kind !== 'line' || named.version.length > 1 || namedReleases.length || ownReleases.length) return false;
  if (named.series) return false;
  const siblings = branches.filter((other) => other !== branch && shapeOf(other.name) === shapeOf(name));
  if (hasUsualName(branch) && (siblings.length || !tags.own.length)) return false;
  const lines = branches.flatMap((other) =>
    other !== branch && (other.declared || hasUsualName(other)) && other.named?.kind === 'line' ? other.named : [],
  );
  const majors = [...tags.own, ...lines].map(({ version }) => version[0]!);
  return named.version[0]! > Math.max(0, ...majors) + MAJOR_VERSIONS_AHEAD;
}
