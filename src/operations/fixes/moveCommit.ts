// Takes a fix that was committed on too new a branch to an older one.
import type { Oid } from '../../git/git';
import { readCommit } from '../../git/log';
import { shortOid } from '../../git/refs';
import type { Snapshot } from '../../workflow/snapshot';
import { planBackport } from '../backports/backport';
import type { Plan } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { comesBack, deliver, type Destination } from './commitOnOlder';
import { requireCurrent } from './stagedChange';
import { commitsAfter, takeOff, whyNotMovable } from './takeOff';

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
    const { branch, byRequest, signOff } = destination;
    const plan = await planBackport(snapshot, { changes: [oid], targets: [branch], byRequest, signOff });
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
