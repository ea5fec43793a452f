// Asks for a topic to be merged.
import { BranchwiseError } from '../../git/errors';
import { not, readCommits } from '../../git/log';
import { findTopic, requireIntegrationBranch, type Snapshot } from '../../workflow/snapshot';
import type { Plan } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { undoReverts, warnAboutDragging } from '../topics/mergeTopic';
import { addRequest, startRequestBranch } from './requests';
import { changeText } from './text';

export async function planTopicRequest(snapshot: Snapshot, name: string, base: string): Promise<Plan> {
  const builder = new PlanBuilder(snapshot, `Ask for ${name} to be merged into ${base}`);
  const target = requireIntegrationBranch(snapshot, base);
  const topic = findTopic(snapshot, name);
  const source = await builder.source(name);
  warnAboutDragging(builder, name, base);
  const isReverted = !!topic?.revertedIn.includes(base);
  const range = isReverted ? [source.oid] : [source.oid, not((await builder.published(base)).oid)];
  const options = isReverted ? ['--no-walk'] : ['--no-merges', '--reverse'];
  const [lead, ...others] = await readCommits(builder.git, range, options);
  if (!lead) throw new BranchwiseError('nothing-to-do', `${base} already has all of ${name}.`);

  // An integration branch must not become a request's branch, which the forge offers to delete.
  const head = topic && !isReverted ? name : await startRequestBranch(builder, base, `merge/${name}-into-${base}`);
  if (topic && isReverted) await undoReverts(builder, topic, target, head);
  if (head === name) await builder.target(name);
  else await builder.merge({ ...source, message: `Merge branch '${name}'` }, head, { intoName: base });
  await addRequest(builder, { head, base, ...(await changeText(snapshot, base, lead, others)) });
  return builder.finish();
}
