// For a branch on which both the fork and upstream have commits of their own.
import { BranchwiseError } from '../../git/errors';
import type { Oid } from '../../git/git';
import { countCommits, isAncestor, not } from '../../git/log';
import { HEADS } from '../../git/refs';
import { count } from '../../util/words';
import type { Snapshot } from '../../workflow/snapshot';
import type { Plan } from '../plan/plan';
import { Draft } from '../plan/planBuilder';
import { pushStep } from '../plan/steps';
import { branchesOn, requireFork } from './branches';
import { addLfsTransfer } from './lfs';

export async function planResolveDiverged(snapshot: Snapshot, name: string, how: 'merge' | 'discard'): Promise<Plan> {
  const { upstream, fork } = requireFork(snapshot);
  const [theirs, ours] = [branchesOn(snapshot, upstream).get(name), branchesOn(snapshot, fork).get(name)];
  if (!theirs || !ours) throw new BranchwiseError('bad-input', `${name} is not on both ${upstream} and ${fork}.`);
  const ref = HEADS + name;
  if (how === 'discard') {
    const draft = new Draft(snapshot, `Discard the fork’s commits on ${name}`);
    const lost = await countCommits(draft.git, [ours, not(theirs)]);
    draft.keep(ours);
    draft.warn(
      `${fork}/${name} loses ${count(lost, 'commit')}, unless it has changed since your last fetch. Undo pushes them back.`,
    );
    draft.add({
      ...pushStep(`Reset ${name} on ${fork} to ${upstream}/${name}`, fork, [{ ref, to: theirs, lease: ours }], true),
      ...(await draft.summarise([ours, not(theirs)])),
    });
    await addLfsTransfer(draft, { upstream, fork }, [theirs]);
    return draft.finish();
  }
  const draft = new Draft(snapshot, `Merge ${upstream}/${name} into the fork’s ${name}`);
  const local = snapshot.refs.local.get(name);
  const remote = (from: string, oid: Oid): Parameters<Draft['merge']>[0] => ({
    label: `${from}/${name}`,
    rev: oid,
    oid,
    message: `Merge remote-tracking branch '${from}/${name}'`,
  });
  if (!local || (local !== ours && (await isAncestor(draft.git, local, ours))))
    draft.move(`${local ? 'Fast-forward' : 'Create'} ${name} at ${fork}/${name}`, name, ours);
  else draft.pin(name);
  await draft.merge(remote(fork, ours), name);
  await draft.merge(remote(upstream, theirs), name);
  draft.add(pushStep(`Push ${name} to ${fork}`, fork, [{ ref, to: ref }]));
  await addLfsTransfer(draft, { upstream, fork }, [theirs]);
  return draft.finish();
}
