import { describeCommits } from '../../git/log';
import { firstOfFixes } from '../../placement/intent/topicIntent';
import { count } from '../../util/words';
import { standingReverts } from '../../workflow/commits/reverts';
import {
  activeBranches,
  branchesAbove,
  integrationBranch,
  isPromotion,
  mainline,
  stableBranches,
} from '../../workflow/layout';
import {
  ancestryOf,
  commitsOfTopics,
  findTopic,
  requireIntegrationBranch,
  type BranchStatus,
  type Snapshot,
} from '../../workflow/snapshot';
import type { Topic } from '../../workflow/topics/topics';
import { addRevert } from '../plan/addCommits';
import { addMerge } from '../plan/addMerge';
import type { Plan } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';

/**
 * The graduated topics that are fixes. A feature has a maintenance branch as its base too, if it was started while
 * that stood where the mainline did.
 */
export async function graduatedFixes(snapshot: Snapshot, topics = snapshot.topics): Promise<Set<string>> {
  const waiting = topics.filter(
    ({ stage, base = '', mergedInto }) => stage === 'graduated' && !mergedInto.includes(base),
  );
  const commitsOf = await commitsOfTopics(snapshot, waiting);
  const isFix = (topic: Topic): boolean => !!firstOfFixes(commitsOf(topic), topic.name, snapshot.policy);
  return new Set(waiting.filter(isFix).map(({ name }) => name));
}

/** The next step on a topic's way: the testing branch, then the mainline, then for a fix the older branch it was made for. */
export function nextBranchFor(snapshot: Snapshot, topic: Topic, fixes: ReadonlySet<string>): BranchStatus | undefined {
  const testing = activeBranches(snapshot).filter(({ role }) => role === 'testing');
  const base = stableBranches(snapshot).find(({ name }) => name === topic.base);
  const main = mainline(snapshot);
  const staysAbove = topic.stage === 'graduated' && (snapshot.flow === 'backport' || !fixes.has(topic.name));
  const holder = base?.role === 'maintenance' && staysAbove ? undefined : base;
  const way = testing.length ? [...(topic.stage === 'graduated' ? [] : testing), main, holder] : [holder ?? main];
  return way.find(
    (branch) => branch && (!topic.mergedInto.includes(branch.name) || topic.revertedIn.includes(branch.name)),
  );
}

/** The commits of newer integration branches that merging `name` would bring into `into`, beyond a topic's own. */
export function draggedCommits(snapshot: Snapshot, name: string, into: string): { count: number; from?: string } {
  const { graph, integration } = snapshot;
  const target = integrationBranch(snapshot, into);
  const source = findTopic(snapshot, name) ?? integrationBranch(snapshot, name);
  if (!target?.ancestry || !source) return { count: 0 };
  const own = new Set('commits' in source ? source.commits : []);
  const newer = integration.slice(integration.indexOf(target) + 1).filter(({ ancestry }) => ancestry);
  if (!('commits' in source) && (!newer.includes(source) || isPromotion(snapshot, source, target))) return { count: 0 };
  const foreign = target.ancestry.missing(graph.find(source.tip)).filter((node) => !own.has(node));
  const older = integration.slice(0, integration.indexOf(target));
  const dragged = foreign.filter((node) => !older.some(({ ancestry }) => ancestry?.reaches(node)));
  return {
    count: dragged.length,
    from: newer.find(({ ancestry }) => dragged.some((node) => ancestry?.reaches(node)))?.name,
  };
}

/** Merging again would bring only the newer commits, so the reverts are reverted first. */
export async function undoReverts(
  builder: PlanBuilder,
  topic: Topic,
  target: BranchStatus,
  on = target.name,
): Promise<void> {
  const { graph } = builder.snapshot;
  const parts = new Set(topic.commits.flatMap((node) => [node, ancestryOf(target).entry(node)]));
  const reverts = standingReverts(target.firstParents).filter(
    ({ target: oid }) => graph.find(oid) >= 0 && parts.has(graph.find(oid)),
  );
  for (const commit of await describeCommits(builder.git, [...new Set(reverts.map((revert) => revert.commit.oid))])) {
    await addRevert(builder, commit, on, `Bring the reverted commits of ${topic.name} back into ${target.name}`);
  }
}

export function warnAboutDragging(builder: PlanBuilder, name: string, into: string): void {
  const dragged = draggedCommits(builder.snapshot, name, into);
  if (!dragged.count) return;
  builder.warn(
    `This drags ${count(dragged.count, 'commit')} of ${dragged.from ?? 'newer branches'} into ${into}. A rebase or a cherry-pick would bring only the work itself.`,
  );
}

export async function planMergeTopic(snapshot: Snapshot, name: string, into: string): Promise<Plan> {
  const builder = new PlanBuilder(snapshot, `Merge ${name} into ${into}`);
  const target = requireIntegrationBranch(snapshot, into);
  warnAboutDragging(builder, name, into);
  const topic = findTopic(snapshot, name);
  if (topic?.revertedIn.includes(into)) await undoReverts(builder, topic, target);
  for (const above of branchesAbove(snapshot, into).filter((branch) => topic?.revertedIn.includes(branch.name))) {
    builder.warn(
      `${name} was reverted in ${above.name}, and merging upwards will not bring it back there. Merge it into ${above.name} too.`,
    );
  }
  const isLate = topic?.stage === 'graduated' && target.role === 'maintenance' && !topic.mergedInto.includes(into);
  if (isLate && !(await graduatedFixes(snapshot, [{ ...topic, base: into }])).size) {
    const facts = `${name} has graduated to ${topic.reached}, and does not look like a fix. ${into} takes only fixes.`;
    builder.warn(facts);
    builder.plan.confirmation = { question: `Merge ${name} into ${into} all the same?`, facts, button: 'Merge Anyway' };
  }
  await addMerge(builder, await builder.source(name), into, { noFastForward: true });
  if (target.role === 'maintenance' && target.mergesInto.length) builder.plan.thenMergeUp = into;
  return builder.finish(`${into} already has all of ${name}.`);
}
