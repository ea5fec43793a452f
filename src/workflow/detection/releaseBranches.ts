// The release branches of git-flow.
import { isOfKind } from '../branches/gitFlow';
import { isOneRelease } from '../branches/names';
import { compareReleases, highest, type Release } from '../branches/releases';
import type { BranchHistory } from './branchHistory';
import { isDevelop, LATELY, wasCutLately, type DetectionContext } from './context';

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

export function releaseCutFrom(
  { own }: BranchHistory,
  { survey, gitFlow }: DetectionContext,
): BranchHistory | undefined {
  const releases = survey.branches.filter(({ name }) => isOfKind(name, 'release', gitFlow));
  return releases.find(({ firstParents }) => firstParents.some((commit) => own.includes(commit)));
}
