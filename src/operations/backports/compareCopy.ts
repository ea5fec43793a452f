// How a backport differs from the change that it copies: the two patches, without what differs in any copy.
import { nothingToDo } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { describeCommits, type Commit } from '../../git/log';
import { parentOrEmpty } from '../../git/merger';
import { resolveRev, shortOid } from '../../git/refs';
import { pickedFrom } from '../../workflow/copies/claims';
import { findCopies } from '../../workflow/copies/findCopies';
import { stableBranches, type Layout } from '../../workflow/layout';

/** Blob ids and line numbers are left out, as `git range-diff` does. */
export async function comparablePatch(git: Git, from: Oid, to: Oid): Promise<Buffer> {
  const { stdout } = await git.run(['-c', 'core.quotePath=false', 'diff-tree', '-r', '-p', '-M', from, to, '--']);
  const patch = stdout
    .toString('latin1')
    .replace(/^index \w+\.\.\w+.*\n/gm, '')
    .replace(/^@@ -[\d,]+ \+[\d,]+ @@/gm, '@@');
  return Buffer.from(patch, 'latin1');
}

export const patchOf = async (git: Git, commit: Commit): Promise<Buffer> =>
  comparablePatch(git, await parentOrEmpty(git, commit), commit.oid);

/** The commit that its message names, or else its like on the newest branch that has one. */
export async function findOriginal(layout: Layout, copy: Commit): Promise<Commit> {
  const { git } = layout.repository;
  const found: (Oid | undefined)[] = await Promise.all(pickedFrom(copy).map((id) => resolveRev(git, `${id}^{commit}`)));
  for (const { latest } of stableBranches(layout).toReversed()) {
    if (found.some(Boolean)) break;
    found.push((await findCopies(git, copy, latest)).find(({ oid }) => oid !== copy.oid)?.oid);
  }
  const [original] = await describeCommits(git, found.flatMap((oid) => oid ?? []).slice(0, 1));
  if (original) return original;
  throw nothingToDo(`${shortOid(copy.oid)} is no copy of a commit that this clone has.`);
}
