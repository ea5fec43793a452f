// How a branch is used. Each function returns its evidence in words, or nothing.
import { isMerge } from '../../git/log';
import { DAY } from '../../util/time';
import { count } from '../../util/words';
import { isOneRelease, looksLikeCodeName, looksLikeTopic } from '../branches/names';
import { compareReleases, highest, isOnLine } from '../branches/releases';
import { mergeSubject } from '../commits/messages';
import { isPullRequest } from '../commits/requests';
import { hasKnownFork, type BranchHistory } from './branchHistory';
import type { MergeHistory } from './mergeHistory';
import { isPromotion } from './promotion';
import type { ReleaseTags } from './releaseTags';

const AGAIN_AND_AGAIN = 3;
/** Pull requests that show an integration branch: these over a month, or twice as many in any time. */
const SEVERAL_REQUESTS = 5;
const SEVERAL_COMMITS = 5;
const LONG_LIVED = 30 * DAY;

export interface Usage {
  history: MergeHistory;
  tags: ReleaseTags;
  /** The branches that are known to be integration branches so far. */
  known: BranchHistory[];
}

/** With a usual name, one sign of use is enough. */
export const hasUsualName = ({ parsedName }: BranchHistory): boolean => !!parsedName && !parsedName.ambiguous;

const hasTopicName = ({ name, parsedName }: BranchHistory): boolean =>
  (!parsedName || !!parsedName.series) && looksLikeTopic(name);

const isMergedAway = (branch: BranchHistory, { history, known }: Usage): boolean =>
  known.some((other) => other !== branch && history.contains(other, { oid: branch.tip }));

/** Pre-releases of one version only, on a branch that the final release came out without, or that has little else. */
function isTrial(branch: BranchHistory, { tags }: Usage): boolean {
  const { name, parsedName, own, ownReleases } = branch;
  const latest = highest(ownReleases);
  if (!latest || (parsedName && !parsedName.series)) return false;
  if (ownReleases.some(({ final, version }) => final || version.join() !== latest.version.join())) return false;
  const isOvertaken = tags.own.some((release) => release.final && compareReleases(release, latest) > 0);
  return isOvertaken || (own.length < SEVERAL_COMMITS && !latest.name.includes(`-${name}`));
}

export function releasesTagged(branch: BranchHistory, usage: Usage): string | undefined {
  const { name, parsedName, ownReleases } = branch;
  const latest = highest(ownReleases);
  if (!latest || isTrial(branch, usage)) return undefined;
  const versions = new Set(ownReleases.map(({ version }) => version.join()));
  const finals = ownReleases.filter(({ final }) => final);
  // One tag may be on a topic that prepared the release, or that was tried out.
  const isOneEnough =
    hasUsualName(branch) ||
    latest.name.includes(`-${name}`) ||
    (!isMergedAway(branch, usage) && (finals.length > 0 || (!!parsedName && isOnLine(latest, parsedName))));
  const isEnough = hasTopicName(branch)
    ? finals.length > 1 && versions.size > 1
    : ownReleases.length > 1 || isOneEnough;
  if (!isEnough) return undefined;
  return ownReleases.length > 1
    ? `${ownReleases.length} releases are tagged on it, up to ${latest.name}`
    : `${latest.name} is tagged on it`;
}

/** Counts merges that the branch itself lacks. A topic whose name is reused starts from the target again, and so has them. */
export function mergedAgainAndAgain(branch: BranchHistory, { history, known, tags }: Usage): string | undefined {
  if (hasTopicName(branch)) return undefined;
  const isLine = branch.parsedName?.kind === 'line' || branch.parsedName?.kind === 'stable';
  const isUsual = hasUsualName(branch);
  // A topic is merged twice when it gets a follow-up, but it seldom starts at a release or has a version for a name.
  const fork = branch.firstParents[branch.own.length];
  const needed =
    isLine || (fork && history.isRelease(fork.oid) && looksLikeCodeName(branch.name)) ? 2 : AGAIN_AND_AGAIN;
  const targets = known.filter(
    ({ parsedName }) => parsedName?.kind !== 'throwaway' && (isUsual || parsedName?.kind !== 'testing'),
  );
  for (const into of new Set(history.outOf(branch).map((merge) => merge.into))) {
    if (!targets.includes(into)) continue;
    const merges = history.between(branch, into);
    // A line that is fast-forwarded to each release has the merges too, so with a tag on its tip all of them count.
    const telling = tags.at(branch.tip).length
      ? merges
      : merges.filter(({ commit }) => !history.contains(branch, commit));
    const isEnough = isUsual ? merges.length >= (isLine ? 1 : 2) : telling.length >= needed;
    if (isEnough) return mergedInto(into, merges.length);
  }
  return undefined;
}

export const mergedInto = (into: BranchHistory, times: number): string =>
  `merged into ${into.name} ${count(times, 'time')}`;

/** Topics merge the mainline too, so this counts only where the name is that of a newer branch. */
function keptUpToDate(branch: BranchHistory, { history, known }: Usage): string | undefined {
  if (!branch.parsedName || branch.parsedName.series || isOneRelease(branch.parsedName)) return undefined;
  for (const from of known) {
    const times = history.between(from, branch).length;
    const isExpected = branch.parsedName.kind === 'trunk' && from.parsedName?.kind === 'line';
    if (times >= (isExpected ? 1 : 2) && !isPromotion(history, from, branch))
      return `${from.name} was merged into it ${count(times, 'time')}`;
  }
  return undefined;
}

export function promotes(branch: BranchHistory, { history, known }: Usage): string | undefined {
  if (hasTopicName(branch)) return undefined;
  const from = known.find((other) => isPromotion(history, other, branch));
  if (from) return promotedFrom(from, history.between(from, branch).length);
  const into = known.find((other) => isPromotion(history, branch, other));
  return into && mergedInto(into, history.between(branch, into).length);
}

export const promotedFrom = (from: BranchHistory, times: number): string =>
  `${from.name} was promoted to it ${count(times, 'time')}`;

export function pickedInto(branch: BranchHistory, { history }: Usage): string | undefined {
  if (hasTopicName(branch) || (!hasUsualName(branch) && !hasKnownFork(branch))) return undefined;
  const copies = branch.own.filter((commit) => history.isCopy(commit, branch)).length;
  const isEnough = hasUsualName(branch) ? copies > 0 : copies >= AGAIN_AND_AGAIN && copies * 2 >= branch.own.length;
  return isEnough ? `${count(copies, 'commit')} ${copies > 1 ? 'were' : 'was'} cherry-picked to it` : undefined;
}

export function takesTopics(branch: BranchHistory, usage: Usage): string | undefined {
  const names = [branch, ...usage.known].map(({ name }) => name);
  // A merge of the mainline may call it by an earlier name.
  const mergesKnown = new Set(
    usage.known.flatMap((from) => usage.history.between(from, branch)).map(({ commit }) => commit),
  );
  const topics = branch.own
    .filter((commit) => !mergesKnown.has(commit))
    .filter(
      (commit) =>
        isPullRequest(commit) || (isMerge(commit) && !names.includes(mergeSubject(commit.subject).from ?? '')),
    );
  const evidence = `${count(topics.length, 'topic')} ${topics.length > 1 ? 'were' : 'was'} merged into it`;
  if (hasUsualName(branch)) return topics.length ? evidence : undefined;
  if (hasTopicName(branch) || !hasKnownFork(branch) || isMergedAway(branch, usage)) return undefined;
  // A branch for trying topics out together merges them too, but not through reviewed requests.
  const reviewed = topics.filter(
    (commit) => isPullRequest(commit) || mergeSubject(commit.subject).into === branch.name,
  );
  const span = (reviewed[0]?.time ?? 0) - (reviewed.at(-1)?.time ?? 0);
  return reviewed.length >= SEVERAL_REQUESTS * (span >= LONG_LIVED ? 1 : 2) ? evidence : undefined;
}

const SIGNS = [releasesTagged, promotes, mergedAgainAndAgain, keptUpToDate, pickedInto, takesTopics];

export const signsOfUse = (branch: BranchHistory, usage: Usage): string[] => [
  ...new Set(SIGNS.flatMap((sign) => sign(branch, usage) ?? [])),
];
