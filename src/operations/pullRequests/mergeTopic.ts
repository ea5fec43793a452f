// Asks for a topic to be merged.
import { nothingToDo } from '../../git/errors';
import type { Oid } from '../../git/git';
import { listCommits, not, readCommits } from '../../git/log';
import { HEADS } from '../../git/refs';
import { findTopic, requireIntegrationBranch, type BranchStatus, type Snapshot } from '../../workflow/snapshot';
import { landingOf } from '../../workflow/topics/landing';
import type { Topic } from '../../workflow/topics/topics';
import { addRebase } from '../plan/addCommits';
import { addMerge } from '../plan/addMerge';
import type { Plan } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { undoReverts, warnAboutDragging } from '../topics/mergeTopic';
import { earlierBranches, isFinished, resumeBranch } from './earlier';
import { startMergeBranch, type MergeBranch } from './mergeBranch';
import { addRequest, startRequestBranch } from './requests';
import { changeText } from './text';

const MOST_EARLIER_TIPS = 10;

export async function planTopicRequest(snapshot: Snapshot, name: string, base: string): Promise<Plan> {
  const builder = new PlanBuilder(snapshot, `Ask for ${name} to be merged into ${base}`);
  const target = requireIntegrationBranch(snapshot, base);
  const topic = findTopic(snapshot, name);
  const [source, published] = [await builder.source(name), await builder.published(base)];
  warnAboutDragging(builder, name, base);
  const isReverted = !!topic?.revertedIn.includes(base);
  const isOwnBranch = !!topic && !isReverted;
  const squashed = isOwnBranch ? await squashedPart(snapshot, topic, source.oid, published.oid) : undefined;
  const range = isReverted ? [source.oid] : [source.oid, not(published.oid), ...(squashed ? [not(squashed)] : [])];
  const options = isReverted ? ['--no-walk'] : ['--no-merges', '--reverse'];
  const [lead, ...others] = await readCommits(builder.git, range, options);
  if (!lead) {
    const how = squashed ? ': its request was squashed or rebased' : '';
    throw nothingToDo(`${base} already has all of ${name}${how}.`);
  }
  const text = await changeText(snapshot, base, lead, others);

  if (isOwnBranch) {
    await builder.target(name);
    if (squashed) {
      builder.warn(
        `An earlier request for ${name} was squashed or rebased into ${base}. This one has only the later commits.`,
      );
      await addRebase(builder, name, published, squashed, [lead, ...others]);
    }
    await addRequest(builder, { head: name, base, ...text });
    return builder.finish();
  }
  // An integration branch must not become a request's branch, which the forge offers to delete.
  const wanted = `merge/${name}-into-${base}`;
  const { head, isResumed } = topic
    ? await startRevertedBranch(builder, topic, target, wanted)
    : await startMergeBranch(builder, source, base, wanted);
  await addMerge(builder, { ...source, message: `Merge branch '${name}'` }, head, { intoName: base });
  await addRequest(builder, { head, base, isUpdate: isResumed, ...text });
  return builder.finish();
}

/** The newest of a published topic's commits up to which the base has its work as copies. */
async function squashedPart(snapshot: Snapshot, topic: Topic, tip: Oid, base: Oid): Promise<Oid | undefined> {
  const wasPushed = topic.remote || snapshot.config.get(`branch.${topic.name}.merge`) === HEADS + topic.name;
  const options = ['--first-parent', `--max-count=${wasPushed ? MOST_EARLIER_TIPS : 1}`];
  for (const oid of await listCommits(snapshot.repository.git, [tip, not(base)], options))
    if (await landingOf(snapshot, oid, base)) return oid;
  return undefined;
}

async function startRevertedBranch(
  builder: PlanBuilder,
  topic: Topic,
  target: BranchStatus,
  wanted: string,
): Promise<Pick<MergeBranch, 'head' | 'isResumed'>> {
  const open = (await earlierBranches(builder, target.name, wanted)).find((branch) => !isFinished(branch));
  if (open) {
    await resumeBranch(builder, open);
    return { head: open.name, isResumed: true };
  }
  const head = await startRequestBranch(builder, target.name, wanted);
  await undoReverts(builder, topic, target, head);
  return { head, isResumed: false };
}
