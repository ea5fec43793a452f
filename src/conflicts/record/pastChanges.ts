// The changes that a branch has lately been given, by a backport or by a merge upwards.
import type { Git, Oid } from '../../git/git';
import { describeCommits, not, readCommits, type Commit } from '../../git/log';
import { probeObjects } from '../../git/objects';
import { isTelling, pickedFrom, titleOf } from '../../workflow/copies/claims';
import { readPastMerges } from '../usual/pastMerges';

const MOST = { backports: 120, merges: 80, originals: 4000 };

/** Four commits. What `changed` made of `base` was brought to `target`, and came to `result`. */
export interface PastChange {
  base: Oid;
  changed: Oid;
  target: Oid;
  result: Oid;
}

export async function pastMergesUp(git: Git, newer: Oid, older: Oid, most = MOST.merges): Promise<PastChange[]> {
  const merges = (await readPastMerges(git, newer, older)).slice(0, most);
  return merges.map((merge) => ({ base: merge.base, changed: merge.older, target: merge.newer, result: merge.oid }));
}

async function namedOriginals(git: Git, copies: Commit[]): Promise<(Commit | undefined)[]> {
  // A copy of a copy names both, and was made from the last.
  const objects = await probeObjects(
    git,
    copies.map((copy) => pickedFrom(copy).at(-1) ?? ''),
  );
  const oids = objects.flatMap((object) => (object?.type === 'commit' ? object.oid : []));
  const commits = new Map((await describeCommits(git, oids)).map((commit) => [commit.oid, commit]));
  return objects.map((object) => object && commits.get(object.oid));
}

/** Only a title that one commit has. */
async function byTitle(git: Git, revs: string[]): Promise<Map<string, Commit | undefined>> {
  const commits = new Map<string, Commit | undefined>();
  for (const commit of await readCommits(git, revs, [`--max-count=${MOST.originals}`])) {
    const key = titleKey(commit);
    if (isTelling(titleOf(commit))) commits.set(key, commits.has(key) ? undefined : commit);
  }
  return commits;
}

/** A request's merge often has the title of its one commit. */
const titleKey = (commit: Commit): string => `${titleOf(commit)} ${commit.subject.startsWith('Merge')}`;

export async function pastBackports(
  git: Git,
  branch: Oid,
  mainline: Oid,
  most = MOST.backports,
): Promise<PastChange[]> {
  const copies = await readCommits(git, [branch, not(mainline)], ['--no-merges', `--max-count=${most}`]);
  const named = await namedOriginals(git, copies);
  const hasTrailers = 2 * named.filter(Boolean).length >= copies.length;
  const titled = hasTrailers ? undefined : await byTitle(git, [mainline, not(branch)]);
  return copies.flatMap((copy, i) => {
    const original = named[i] ?? titled?.get(titleKey(copy));
    const [[base], [target]] = [original?.parents ?? [], copy.parents];
    return original && base && target ? { base, changed: original.oid, target, result: copy.oid } : [];
  });
}
