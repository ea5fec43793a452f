// Works out which commits and releases are a branch's own, and which it only shares with the one it was forked from.
import type { Git, Oid } from '../../git/git';
import { isMerge, not, type Commit } from '../../git/log';
import { YEAR } from '../../util/time';
import { looksLikeCodeName, looksLikeTopic, wordsOf } from '../branches/names';
import type { Release } from '../branches/releases';
import { mergeSubject } from '../commits/messages';
import { CommitGraph, NONE, type Node } from '../graph/graph';
import { hasKnownFork, latestTime, type BranchHistory } from './branchHistory';
import type { ReleaseTags } from './releaseTags';

const OLD_RELEASES_WITHIN = 7 * YEAR;
/** A branch with commits this long after its last release is no release line. */
const LIFE_AFTER_RELEASE = YEAR;

/** For the tip of a branch that began before the history that was read, the release tags on its own commits. */
export type OldReleases = Record<Oid, string[]>;

/** A commit on the first-parent line of several branches belongs to the one that comes first in this order. */
export const bestKnownFirst =
  (defaultBranch?: string) =>
  (a: BranchHistory, b: BranchHistory): number =>
    rankOf(b, defaultBranch) - rankOf(a, defaultBranch) || byReleasesAndAge(a, b);

function rankOf(branch: BranchHistory, defaultBranch?: string): number {
  const { name, parsedName, declared, namedReleases, isPrivate } = branch;
  const isReleasedLine = namedReleases.length && parsedName?.version.length !== 3;
  const ranks = [
    name === defaultBranch,
    declared,
    !isPrivate && isReleasedLine,
    !isPrivate && parsedName && !parsedName.ambiguous,
    isReleasedLine,
    parsedName && !parsedName.ambiguous,
    parsedName && !parsedName.series,
  ];
  const rank = ranks.findIndex(Boolean);
  return rank < 0 ? -ranks.length - wordsOf(name).length : -rank;
}

/** Breaks a tie. A line has more releases, a later commit or a shorter name than a topic that was forked from it. */
const byReleasesAndAge = (a: BranchHistory, b: BranchHistory): number =>
  b.namedReleases.length - a.namedReleases.length || b.time - a.time || a.name.length - b.name.length;

export function assignOwnCommits(branches: BranchHistory[], tags: ReleaseTags, graph: CommitGraph): void {
  const taken = new Set<Commit>();
  const mentioned = namesInMerges(branches);
  for (const [rank, branch] of branches.entries()) {
    const { name, parsedName, firstParents, declared, tip, namedReleases } = branch;
    // A topic's first parents may lead into a line that was merged and deleted. Those commits are not the topic's own.
    const isNamed = parsedName && (!parsedName.series || namedReleases.length);
    const mayHaveBeenMerged =
      declared || isNamed || mentioned.has(name) || (tags.at(tip).length && !looksLikeTopic(name));
    const betterKnown = mayHaveBeenMerged ? [] : branches.slice(0, rank).filter((other) => other.parsedName);
    const isTaken = (commit: Commit): boolean =>
      taken.has(commit) || betterKnown.some(({ ancestry }) => ancestry.reaches(graph.find(commit.oid)));
    const end = firstParents.findIndex(isTaken);
    branch.own = end < 0 ? firstParents : firstParents.slice(0, end);
    branch.ownReleases = parsedName
      ? branch.own.flatMap(({ oid }) => tags.at(oid, parsedName))
      : releasesOn(branch.own, tags);
    for (const commit of branch.own) taken.add(commit);
  }
}

function namesInMerges(branches: BranchHistory[]): Set<string | undefined> {
  const merges = new Set(branches.flatMap(({ firstParents }) => firstParents.filter(isMerge)));
  return new Set([...merges].map(({ subject }) => mergeSubject(subject).from));
}

/** `line` is newest first. */
function releasesOn(line: { oid: Oid; time: number }[], tags: ReleaseTags): Release[] {
  const tagged = line.filter(({ oid }) => tags.at(oid).length);
  const releases = tagged.flatMap(({ oid }) => tags.at(oid));
  const sinceLatest = (line[0]?.time ?? 0) - (tagged[0]?.time ?? 0);
  // Patch releases show a line. Other tags may be left from when these commits were the mainline.
  const hasPatches = releases.length > 1 && releases.slice(0, 2).every(({ version }) => version[2]);
  return hasPatches || sinceLatest <= LIFE_AFTER_RELEASE ? releases : [];
}

/** Only its tags tell an old line with a code name from a forgotten topic. That takes a long walk, so it is kept. */
export async function addOldReleases(
  git: Git,
  branches: BranchHistory[],
  tags: ReleaseTags,
  known: OldReleases,
): Promise<void> {
  const unplaced = branches.filter(
    (branch) =>
      !branch.parsedName && !hasKnownFork(branch) && branch.ownReleases.length < 2 && looksLikeCodeName(branch.name),
  );
  const unread = unplaced.filter(({ tip }) => !known[tip]);
  if (unread.length && tags.own.length) {
    const withRoles = branches.filter(({ parsedName }) => parsedName && !parsedName.ambiguous);
    const since = Math.max(0, latestTime(branches) - OLD_RELEASES_WITHIN);
    const graph = new CommitGraph();
    await graph.load(
      git,
      [...unread.map(({ tip }) => tip), ...withRoles.map(({ tip }) => not(tip))],
      ['--first-parent', '--exclude-first-parent-only', `--max-age=${since}`],
    );
    for (const { tip } of unread) {
      const line = firstParentNodes(graph, tip).map((node) => ({ oid: graph.oid(node), time: graph.time(node) }));
      known[tip] = releasesOn(line, tags).map(({ name }) => name);
    }
  }
  const taken = new Set(branches.flatMap((branch) => (unplaced.includes(branch) ? [] : branch.ownReleases)));
  for (const branch of unplaced) {
    branch.ownReleases = tags.own.filter((release) => known[branch.tip]?.includes(release.name) && !taken.has(release));
    for (const release of branch.ownReleases) taken.add(release);
  }
}

function firstParentNodes(graph: CommitGraph, tip: Oid): Node[] {
  const line: Node[] = [];
  for (let node = graph.find(tip); node !== NONE && graph.isWalked(node); node = graph.parent(node)) line.push(node);
  return line;
}
