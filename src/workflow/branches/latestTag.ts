// Finds the release tag that the sidebar shows beside a branch.
import { perObject } from '../../util/memoryCache';
import type { CommitGraph, Node } from '../graph/graph';
import type { Layout } from '../layout';
import type { BranchStatus } from '../snapshot';
import { compareVersions } from './names';
import { compareReleases, highest, isOnLine, parseRelease, type Release } from './releases';

/** Where releases are tagged beside the branches, the last tag on the mainline itself can be many versions old. */
export function unlessOutdated(branch: BranchStatus, all: BranchStatus[], releases: Release[]): string | undefined {
  const minor = (release: Release): number[] => release.version.slice(0, 2);
  const own = parseRelease(branch.latestTag ?? '');
  const older = all.slice(0, all.indexOf(branch)).filter(({ retired, parsedName }) => !retired && !parsedName.series);
  const below = highest(older.flatMap(({ latestTag }) => parseRelease(latestTag ?? '') ?? []));
  if (!own || !below || branch.parsedName.series || compareVersions(minor(own), minor(below)) >= 0)
    return branch.latestTag;
  const later = releases.filter(
    (release) =>
      compareVersions(minor(release), minor(below)) > 0 && !all.some(({ parsedName }) => isOnLine(release, parsedName)),
  );
  return branch.role === 'mainline' ? highest(later)?.name : undefined;
}

const highestFirst = perObject((releases: Release[]) => releases.toSorted(compareReleases).reverse());

/** Finds a branch's highest release. Some projects tag a commit beside the branch, so a line's own versions count too. */
export function tagFinder(
  { releases, refs }: Layout,
  graph: CommitGraph,
): (branch: BranchStatus) => string | undefined {
  const sorted = highestFirst(releases);
  const oids = sorted.map(({ name }) => refs.tags.get(name) ?? '');
  // Looked up on demand, as most branches match one of the first few.
  const nodes: Node[] = [];
  const nodeAt = (i: number): Node => {
    nodes[i] ??= graph.find(oids[i] ?? '');
    return nodes[i];
  };
  return ({ ancestry, parsedName, tip }) =>
    sorted.find((release, i) => oids[i] === tip || isOnLine(release, parsedName) || ancestry?.reaches(nodeAt(i)))?.name;
}
