// Takes a commit that nobody else can have off the current branch.
import type { Oid } from '../../git/git';
import { isAncestor, isMerge, not, readCommits, type Commit } from '../../git/log';
import { HEADS, refsContaining, shortOid, shortRef } from '../../git/refs';
import { required } from '../../util/required';
import type { Snapshot } from '../../workflow/snapshot';
import { addRebase } from '../plan/addCommits';
import type { PlanBuilder } from '../plan/planBuilder';
import { markStaged, requireCurrent } from './stagedChange';

/** Why a commit cannot be taken off the current branch, if so. */
export async function whyNotMovable(snapshot: Snapshot, commit: Commit, later: Commit[]): Promise<string | undefined> {
  const { git } = snapshot.repository;
  const { head } = snapshot.refs;
  if (!head.branch || !head.oid || !(await isAncestor(git, commit.oid, head.oid)))
    return 'is not on the current branch';
  const holders = await refsContaining(git, commit.oid, 'refs/remotes', 'refs/tags', 'refs/heads');
  const published = holders.find((ref) => !ref.startsWith(HEADS) && !ref.endsWith('/HEAD'));
  if (published) return `has been published in ${shortRef(published)}`;
  const other = holders.find((ref) => ref.startsWith(HEADS) && ref !== HEADS + head.branch);
  if (other) return `is also in ${shortRef(other)}`;
  return commit.parents.length !== 1 || later.some(isMerge) ? 'cannot be taken out without redoing a merge' : undefined;
}

export const commitsAfter = ({ repository, refs }: Snapshot, oid: Oid): Promise<Commit[]> =>
  readCommits(repository.git, [refs.head.oid ?? oid, not(oid)], ['--reverse']);

/** Takes a commit off the current branch. One that `returns` with the merges stays in the work tree meanwhile. */
export async function takeOff(
  builder: PlanBuilder,
  { oid, parents }: Commit,
  later: Commit[],
  returns: boolean,
): Promise<void> {
  const current = requireCurrent(builder.snapshot);
  const parent = required(parents[0], 'the commit’s parent');
  if (later.length) {
    await addRebase(
      builder,
      current,
      { label: `${shortOid(parent)}, leaving out ${shortOid(oid)}`, oid: parent },
      oid,
      later,
    );
    return;
  }
  builder.move(`Take ${shortOid(oid)} off ${current}`, current, parent, returns);
  if (returns) markStaged(builder, current, oid);
}
