// Branches that are named after one release, in git-flow and outside it.
import { DAY } from '../../util/time';
import { isOfKind } from '../branches/gitFlow';
import { compareVersions, isOneRelease, shapeOf } from '../branches/names';
import { compareReleases, highest, type Release } from '../branches/releases';
import type { BranchHistory } from './branchHistory';
import { isDevelop, LATELY, wasCutLately, type DetectionContext, type Membership } from './context';

/** An unreleased branch that has been idle for longer was given up. */
const STILL_COMING = 180 * DAY;

/** In git-flow a release branch lives until its release. One that has releases of its own is a line beside develop. */
export function isGitFlowRelease(branch: BranchHistory, context: DetectionContext): boolean {
  const { name, parsedName, firstParents, namedReleases, tip } = branch;
  const { gitFlow } = context;
  // `release-notes` is a topic.
  const isNamedSo = parsedName ? isOfKind(name, 'release', gitFlow) : name.startsWith(gitFlow.prefixes.release);
  if (!isNamedSo || name.endsWith('.x')) return false;
  const { branches, tags } = context.survey;
  const trunks = branches.filter((other) => other.parsedName?.kind === 'trunk');
  const isInUse = (other: BranchHistory): boolean =>
    !!other.declared || other.own.length > 0 || wasCutLately(other, context);
  if (!trunks.length || !branches.filter(isDevelop).some(isInUse)) return false;
  // It is older than the history that was read, so only its name can tell.
  if (!firstParents.length) return !parsedName || isOneRelease(parsedName);
  const isFinished = trunks.some((trunk) => context.history.contains(trunk, { oid: tip }));
  const isOnBranch = (release: Release): boolean => firstParents.some(({ oid }) => oid === tags.commitOf(release));
  const releases = parsedName ? namedReleases : branch.ownReleases;
  return isFinished || !releases.some((release) => release.final && isOnBranch(release));
}

export function isOpenRelease(
  branch: BranchHistory,
  known: BranchHistory[],
  { history, survey }: DetectionContext,
): boolean {
  const production = known.find(({ parsedName }) => parsedName?.kind === 'trunk');
  if (!production || !known.some(isDevelop) || !history.ahead(branch, production).length) return false;
  const latest = highest(survey.tags.own.filter(({ final }) => final));
  if (!latest || !branch.parsedName) return branch.time >= production.time - LATELY;
  return compareReleases({ name: '', prefix: '', final: false, version: branch.parsedName.version }, latest) > 0;
}

/** Outside git-flow, `release/1.0.1` is the line that collects that release. One that only sets the version is a topic. */
export function asComingRelease(
  branch: BranchHistory,
  known: BranchHistory[],
  context: DetectionContext,
): Membership | undefined {
  if (!isComing(branch, context)) return undefined;
  const isNamedAlike = (other: BranchHistory): boolean =>
    other !== branch && shapeOf(other.name) === shapeOf(branch.name);
  const work = branch.own.filter(
    (commit) => context.history.isWork(commit, branch) || context.history.isCopy(commit, branch),
  );
  // One fix for a version that a later one has replaced is a stray, and starts no line.
  const hasWork = work.length > Number(isReplaced(branch, context));
  if (branch.own.length && !hasWork) return undefined;
  const model =
    known.find(isNamedAlike) ??
    context.survey.branches.find((other) => isNamedAlike(other) && isComing(other, context));
  if (model) return { basis: 'family', reasons: [`named like the line ${model.name}`] };
  return hasWork ? { basis: 'name', reasons: ['named after a release that is still to come'] } : undefined;
}

const isReplaced = ({ parsedName }: BranchHistory, { survey }: DetectionContext): boolean =>
  survey.tags.own.some(
    ({ final, version }) => final && compareVersions(version.slice(0, 2), parsedName?.version.slice(0, 2) ?? []) > 0,
  );

function isComing({ parsedName, time }: BranchHistory, { survey, defaultBranch }: DetectionContext): boolean {
  if (!parsedName || parsedName.series || defaultBranch.time - time > STILL_COMING) return false;
  const [major, minor, patch = 0] = parsedName.version;
  return !survey.tags.own.some(
    ({ final, version }) => final && version[0] === major && version[1] === minor && (version[2] ?? 0) >= patch,
  );
}

export function releaseCutFrom(
  { own }: BranchHistory,
  { survey, gitFlow }: DetectionContext,
): BranchHistory | undefined {
  const releases = survey.branches.filter(({ name }) => isOfKind(name, 'release', gitFlow));
  return releases.find(({ firstParents }) => firstParents.some((commit) => own.includes(commit)));
}
