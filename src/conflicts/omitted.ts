// What the resolution of some conflicts has left out of the change, whoever made it.
import { posix } from 'node:path';
import { askInPortions } from '../git/commandLine';
import { readPatch } from '../git/diff';
import type { Git, Oid } from '../git/git';
import { namesAt, readObjects } from '../git/objects';
import type { FilePatch } from '../git/patchParser';
import { writeTree } from '../git/staging';
import { LIMITS } from '../placement/change/change';
import { kindOfPath } from '../placement/change/paths';
import { findOmissions, type Omission } from '../placement/presence/omissions';
import { VERSION } from '../syntax/outline';
import { pathsOf } from '../util/lists';
import { FEW, listed } from '../util/words';
import type { Conflicts } from './conflicts';
import { isLockFile } from './proposals/manifests';
import type { PastChange } from './record/pastChanges';
import { quoteDropped } from './usual/dropped';

/** The journal holds them. */
const MOST_KEPT = { lines: 20, length: 200 };

export interface ResolvedChange extends PastChange {
  paths: string[];
  isMerge: boolean;
}

/** A merge leaves each branch its own version numbers and release notes, and that is nothing to report. */
function withoutOwnAffairs(file: FilePatch): FilePatch[] {
  if (kindOfPath(file.path) === 'changelog' || isLockFile(file.path)) return [];
  const stem = (hunk: FilePatch['hunks'][number], other: string): string =>
    hunk
      .flatMap(({ sign, text }) =>
        sign === other ? [] : text.replace(VERSION, '0').replace(/(?<=VERSION\w* =).*/, ''),
      )
      .join('\n');
  return [{ ...file, hunks: file.hunks.filter((hunk) => stem(hunk, '+') !== stem(hunk, '-')) }];
}

export async function omittedFrom(
  git: Git,
  { base, changed, target, result, paths, isMerge }: ResolvedChange,
): Promise<Omission[]> {
  if (!paths.length) return [];
  // The other files show where an edit has gone instead, unless there are too many.
  const patchOf = async (from: Oid, to: Oid): Promise<FilePatch[]> =>
    (await readPatch(git, { from, to }, LIMITS)) ??
    askInPortions(paths, async (some) => (await readPatch(git, { from, to }, LIMITS, some)) ?? []);
  const [all, made, blobs] = await Promise.all([
    patchOf(base, changed),
    patchOf(target, result),
    readObjects(git, namesAt(result, paths)),
  ]);
  // Git may have followed a file to another folder.
  const moved = paths.filter((path) => !all.some((file) => file.path === path));
  const conflictAt = (path: string): string =>
    (!paths.includes(path) && moved.find((each) => posix.basename(each) === posix.basename(path))) || path;
  const wanted = all
    .map((file) => ({ ...file, path: conflictAt(file.path) }))
    .flatMap((file) => (isMerge && paths.includes(file.path) ? withoutOwnAffairs(file) : file));
  return findOmissions(wanted, made, (path) => blobs[paths.indexOf(path)]?.content.toString())
    .filter(({ path }) => paths.includes(path))
    .map(({ path, lines }) => ({
      path,
      lines: lines.slice(0, MOST_KEPT.lines).map((line) => line.slice(0, MOST_KEPT.length)),
    }));
}

/** For the commit that git is waiting to make of the index. */
export async function omittedAtStop(git: Git, { situation, files }: Conflicts): Promise<Omission[]> {
  const { action, base, ours, theirs } = situation;
  if (!base || !ours.oid || !theirs.oid || !files.length) return [];
  const commits = { base, changed: theirs.oid, target: ours.oid, result: await writeTree(git) };
  return omittedFrom(git, { ...commits, paths: pathsOf(files), isMerge: action === 'merge' });
}

/** Such as `“check(user)” in app.py`. */
export const describeOmitted = (omitted: Omission[]): string =>
  listed(
    omitted.map(({ path, lines }) => `${quoteDropped(lines)} in ${path}`),
    FEW,
  );
