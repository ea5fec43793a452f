// Takes a fix that was committed on too new a branch to an older one.
import type { Oid } from '../../git/git';
import { isAncestor, isMerge, not, readCommit, readCommits, type Commit } from '../../git/log';
import { HEADS, refsContaining, shortOid, shortRef } from '../../git/refs';
import { required } from '../../util/required';
import type { Snapshot } from '../../workflow/snapshot';
import { planBackport } from '../backports/backport';
import type { Plan } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { comesBack, deliver, type Destination } from './commitOnOlder';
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

/** Moves a commit that nobody else can have. Any other is backported. */
export async function planMoveCommit(snapshot: Snapshot, oid: Oid, destination: Destination): Promise<Plan> {
  const { git } = snapshot.repository;
  const commit = await readCommit(git, oid);
  const later = await commitsAfter(snapshot, oid);
  const whyNot =
    snapshot.flow === 'backport'
      ? 'stays where it is in a backport flow'
      : await whyNotMovable(snapshot, commit, later);
  if (whyNot) {
    const plan = await planBackport(snapshot, [oid], [destination.branch], { byRequest: destination.byRequest });
    return { ...plan, warnings: [`${shortOid(oid)} ${whyNot}, so it is copied and not moved.`, ...plan.warnings] };
  }
  const current = requireCurrent(snapshot);
  const builder = new PlanBuilder(
    snapshot,
    `Move ${shortOid(oid)} from ${current} to ${destination.topic ?? destination.branch}`,
  );
  await takeOff(builder, commit, later, comesBack(snapshot, destination, current));
  await deliver(builder, commit, destination);
  return builder.finish();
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
    await builder.rebase(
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
