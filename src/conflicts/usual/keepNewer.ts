// Settles a conflict of a merge upwards with the newer branch's side of each conflicting hunk.
import type { Git, Oid } from '../../git/git';
import { mergeBlobs } from '../../git/mergeFile';
import type { Trial } from '../../git/merger';
import { writeBlob } from '../../git/objects';
import { ABSENT, editTree, mergedMode, type IndexEntry, type PathEntry, type Stages } from '../../git/staging';
import { pathMatcher } from '../../util/pathPatterns';
import { isRegular } from '../conflicts';
import { droppedFrom } from './dropped';

/** Each line without the white space around it. */
export type VersionLines = [path: string, line: string][];

/** Undefined when the file stays deleted. The older branch's other changes to it still come in. */
export async function newerSide(git: Git, { 1: base, 2: ours, 3: theirs }: Stages): Promise<IndexEntry | undefined> {
  if (!ours || !theirs || !isRegular(ours.mode) || !isRegular(theirs.mode)) return ours;
  const merged = await mergeBlobs(git, ours.oid, base?.oid, theirs.oid, ['--ours']);
  if (!merged) return ours;
  return { oid: await writeBlob(git, merged), mode: mergedMode(base, ours, theirs) };
}

/**
 * The conflicts that the policy settles, and those over nothing but the version. A path with a single stage
 * belongs to a rename or a file/folder clash, which involves other paths.
 * An upgrade of a line that the newer branch never changed only conflicts by standing next to one.
 */
export async function pathsToKeep(
  git: Git,
  conflicts: ReadonlyMap<string, Stages>,
  { keepNewer, versionLines = [] }: { keepNewer?: readonly string[]; versionLines?: VersionLines },
): Promise<string[]> {
  const matches = pathMatcher(keepNewer);
  const paths: string[] = [];
  for (const [path, stages] of conflicts) {
    const versions = versionLines.flatMap(([each, line]) => (each === path ? line : []));
    if (Object.keys(stages).length < 2 || !(matches(path) || versions.length)) continue;
    const dropped = await droppedFrom(git, stages);
    const isOnlyVersion =
      dropped.length > 0 && dropped.every(({ sign, text }) => sign === '+' && versions.includes(text));
    if (isOnlyVersion || (matches(path) && !dropped.some(({ isUpgrade }) => isUpgrade))) paths.push(path);
  }
  return paths;
}

export const asEntry = (path: string, entry: IndexEntry | undefined, tree: Oid): PathEntry => ({
  path,
  ...(entry ?? { mode: ABSENT, oid: '0'.repeat(tree.length) }),
});

export async function treeKeepingNewer(git: Git, { tree, stages }: Trial, paths: string[]): Promise<Oid> {
  const entries: PathEntry[] = [];
  for (const path of paths) entries.push(asEntry(path, await newerSide(git, stages.get(path) ?? {}), tree));
  return editTree(git, tree, entries);
}

/** To predict later steps from. Conflict markers would conflict with everything that touches those lines. */
export const treeWithoutMarkers = (git: Git, tree: Oid, conflicts: ReadonlyMap<string, Stages>): Promise<Oid> =>
  editTree(
    git,
    tree,
    [...conflicts].map(([path, stages]) => asEntry(path, stages[2], tree)),
  );
