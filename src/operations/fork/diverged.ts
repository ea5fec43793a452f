// For a branch on which both the fork and upstream have commits of their own.
import { badInput } from '../../git/errors';
import { countCommits, isAncestor, not } from '../../git/log';
import { HEADS } from '../../git/refs';
import { count } from '../../util/words';
import type { Snapshot } from '../../workflow/snapshot';
import { addMerge } from '../plan/addMerge';
import { summarise } from '../plan/onBranch';
import type { Plan } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { pushStep } from '../plan/steps';
import { remoteSource } from '../pushes/bringIn';
import { branchesOn, requireFork } from './branches';
import { addLfsTransfer } from './lfs';

export async function planResolveDiverged(snapshot: Snapshot, name: string, how: 'merge' | 'discard'): Promise<Plan> {
  const { upstream, fork } = requireFork(snapshot);
  const [theirs, ours] = [branchesOn(snapshot, upstream).get(name), branchesOn(snapshot, fork).get(name)];
  if (!theirs || !ours) throw badInput(`${name} is not on both ${upstream} and ${fork}.`);
  const ref = HEADS + name;
  if (how === 'discard') {
    const builder = new PlanBuilder(snapshot, `Discard the fork’s commits on ${name}`);
    const lost = await countCommits(builder.git, [ours, not(theirs)]);
    builder.keep(ours);
    builder.warn(`${fork}/${name} loses ${count(lost, 'commit')}. Undo pushes them back.`);
    builder.add({
      ...pushStep(`Reset ${name} on ${fork} to ${upstream}/${name}`, fork, [{ ref, to: theirs, lease: ours }], true),
      ...(await summarise(builder, [ours, not(theirs)])),
    });
    await addLfsTransfer(builder, { upstream, fork }, [theirs]);
    return builder.finish();
  }
  const builder = new PlanBuilder(snapshot, `Merge ${upstream}/${name} into the fork’s ${name}`);
  const local = snapshot.refs.local.get(name);
  if (!local || (local !== ours && (await isAncestor(builder.git, local, ours))))
    builder.move(`${local ? 'Fast-forward' : 'Create'} ${name} at ${fork}/${name}`, name, ours);
  else builder.pin(name);
  await addMerge(builder, remoteSource({ label: `${fork}/${name}`, oid: ours }), name);
  await addMerge(builder, remoteSource({ label: `${upstream}/${name}`, oid: theirs }), name);
  builder.add(pushStep(`Push ${name} to ${fork}`, fork, [{ ref, to: ref }]));
  await addLfsTransfer(builder, { upstream, fork }, [theirs]);
  return builder.finish();
}
