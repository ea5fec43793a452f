// The release branches of git-flow.
import { isOfKind } from '../branches/gitFlow';
import { isOneRelease } from '../branches/names';
import { compareReleases, highest, type Release } from '../branches/releases';
import type { Traced } from './branchHistory';
import { isDevelop, LATELY, wasCutLately, type Setting } from './context';

/** In git-flow a release branch lives until its release. One that has releases of its own is a line beside develop. */
export function isGitFlowRelease(branch: Traced, setting: Setting): boolean {
  const { name, named, chain, namedReleases, tip } = branch;
  const { gitFlow } = setting;
  // `release-notes` is a topic.
  const isNamedSo = named ? isOfKind(name, 'release', gitFlow) : name.startsWith(gitFlow.prefixes.release);
  if (!isNamedSo || name.endsWith('.x')) return false;
  const { branches, tags } = setting.survey;
  const trunks = branches.filter((other) => other.named?.kind === 'trunk');
  const isInUse = (other: Traced): boolean => !!other.declared || other.own.length > 0 || wasCutLately(other, setting);
  if (!trunks.length || !branches.filter(isDevelop).some(isInUse)) return false;
  // Nothing is known of one from before the horizon, and it does no harm among the retired lines.
  if (!chain.length) return !named || isOneRelease(named);
  const isFinished = trunks.some((trunk) => setting.traffic.contains(trunk, { oid: tip }));
  const isOnBranch = (release: Release): boolean => chain.some(({ oid }) => oid === tags.commitOf(release));
  const releases = named ? namedReleases : branch.ownReleases;
  return isFinished || !releases.some((release) => release.final && isOnBranch(release));
}

export function isOpenRelease(branch: Traced, known: Traced[], { traffic, survey }: Setting): boolean {
  const production = known.find(({ named }) => named?.kind === 'trunk');
  if (!production || !known.some(isDevelop) || !traffic.ahead(branch, production).length) return false;
  const latest = highest(survey.tags.own.filter(({ final }) => final));
  if (!latest || !branch.named) return branch.time >= production.time - LATELY;
  return compareReleases({ name: '', prefix: '', final: false, version: branch.named.version }, latest) > 0;
}

export function releaseCutFrom({ own }: Traced, { survey, gitFlow }: Setting): Traced | undefined {
  const releases = survey.branches.filter(({ name }) => isOfKind(name, 'release', gitFlow));
  return releases.find(({ chain }) => chain.some((commit) => own.includes(commit)));
}
