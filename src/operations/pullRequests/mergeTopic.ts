// Asks for a topic to be merged.
import { BranchwiseError } from '../../git/errors';
import { not, readCommits } from '../../git/log';
import { findTopic, requireLane, type Snapshot } from '../../workflow/snapshot';
import type { Plan } from '../plan/plan';
import { Draft } from '../plan/planBuilder';
import { undoReverts, warnAboutDragging } from '../topics/mergeTopic';
import { addRequest, startRequestBranch } from './requests';
import { changeText } from './text';

export async function planTopicRequest(snapshot: Snapshot, name: string, base: string): Promise<Plan> {
  const draft = new Draft(snapshot, `Ask for ${name} to be merged into ${base}`);
  const target = requireLane(snapshot, base);
  const topic = findTopic(snapshot, name);
  const source = await draft.source(name);
  warnAboutDragging(draft, name, base);
  const isReverted = !!topic?.revertedIn.includes(base);
  const range = isReverted ? [source.oid] : [source.oid, not((await draft.published(base)).oid)];
  const options = isReverted ? ['--no-walk'] : ['--no-merges', '--reverse'];
  const [lead, ...others] = await readCommits(draft.git, range, options);
  if (!lead) throw new BranchwiseError('nothing-to-do', `${base} already has all of ${name}.`);

  // An integration branch must not become a request's branch, which the forge offers to delete.
  const head = topic && !isReverted ? name : await startRequestBranch(draft, base, `merge/${name}-into-${base}`);
  if (topic && isReverted) await undoReverts(draft, topic, target, head);
  if (head === name) await draft.target(name);
  else await draft.merge({ ...source, message: `Merge branch '${name}'` }, head, { intoName: base });
  await addRequest(draft, { head, base, ...(await changeText(snapshot, base, lead, others)) });
  return draft.finish();
}
