// A merge upwards by pull request. It goes one step, since the next must start from the merged request.
import { isStillOpen } from '../../forge/connector';
import { nothingToDo } from '../../git/errors';
import type { Oid } from '../../git/git';
import { isAncestor, not, readCommit } from '../../git/log';
import { listed } from '../../util/words';
import { integrationBranch, type Layout } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import type { Entry } from '../engine/entry';
import { versionLinesFor } from '../mergeUp/mergeBack';
import { mayMerge, requestedEdges, warnAboutSquash, withoutMerges, type MergeUpOptions } from '../mergeUp/mergeUp';
import { recordAsMerged, requireAllUsed } from '../mergeUp/record';
import { addMerge } from '../plan/addMerge';
import { summarise } from '../plan/onBranch';
import type { Plan, PullRequest } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { isVariantOf, mergeUpBranch } from './branchNames';
import { pushedRequests } from './inReview';
import { markOf } from './mark';
import { startMergeBranch } from './mergeBranch';
import { describeLeftAlone, earlierRequests, isTakenOver } from './onForge';
import { addRequest } from './requests';
import { DO_NOT_SQUASH, mergeUpText } from './text';

export async function planMergeUpRequest(layout: Layout, options: MergeUpOptions = {}): Promise<Plan> {
  const edges = await requestedEdges(layout, options);
  let leftOut: Plan | undefined;
  for (const [i, [from, base]] of edges.entries()) {
    const builder = new PlanBuilder(layout, `Ask for ${from} to be merged into ${base}`);
    builder.movesEntries = options.moveEntries;
    if (leftOut) Object.assign(builder.plan, { warnings: [...leftOut.warnings], mergesLeftOut: leftOut.mergesLeftOut });
    const [source, target] = [await builder.published(from), await builder.published(base)];
    if (await isAncestor(builder.git, source.oid, target.oid)) continue;
    if (!(await mayMerge(builder, [from, base], [source, target], options))) {
      leftOut = builder.plan;
      continue;
    }
    await leaveToPeople(builder, source.oid, base, mergeUpBranch(from, base));
    const { head, isResumed, squashed } = await startMergeBranch(builder, source, base, mergeUpBranch(from, base));
    const recording = { ...options, chosen: new Set(options.ours) };
    await recordAsMerged(builder, [from, base], source, head, recording);
    requireAllUsed(recording);
    const isRecorded = builder.plan.steps.some((each) => each.kind === 'merge' && each.isPart);
    const unlessEmpty = !!integrationBranch(layout, from)?.promotedFrom && !options.to;
    const named = { ...source, message: `Merge branch '${from}'` };
    const step = await addMerge(builder, named, head, {
      intoName: base,
      upwardsInto: base,
      upwardsFrom: from,
      unlessEmpty,
      versionLines: await versionLinesFor(layout, builder.git, from, source.oid),
    });
    if (!step && !isResumed && !squashed.length && !isRecorded) continue;
    if (step?.conflicts?.length && !squashed.length)
      await warnAboutSquash(builder, [from, source.oid], [base, target.oid]);

    const { commits = [] } = await summarise(builder, [source.oid, ...[target.oid, ...squashed].map(not)]);
    describeRest(builder, edges.slice(i + 1));
    builder.warn(DO_NOT_SQUASH);
    const text = await mergeUpText(layout, from, base, commits);
    await addRequest(builder, { head, base, mergesUp: from, mergedTip: source.oid, isUpdate: isResumed, ...text });
    return builder.finish();
  }
  if (leftOut) return withoutMerges(leftOut);
  throw nothingToDo('Everything that the project has published has been merged upwards.');
}

/** A closed request stands until there is more to merge. */
async function leaveToPeople(builder: PlanBuilder<Layout>, source: Oid, base: string, wanted: string): Promise<void> {
  if (!builder.snapshot.connector) return;
  const { time } = await readCommit(builder.git, source);
  const earlier = (await earlierRequests(builder.snapshot, base, time)).filter(({ head }) => isVariantOf(wanted, head));
  const open = earlier.find(isStillOpen);
  const closed = earlier.find((request) => markOf(request)?.merges === source);
  if (open && (await isTakenOver(builder, open)))
    throw nothingToDo(describeLeftAlone(open), `To add to it all the same, first bring your ${open.head} up to date.`);
  if (closed && !open) throw nothingToDo(describeLeftAlone(closed), 'Reopen it there, if it is wanted.');
}

/** The user may have asked for the whole way. */
function describeRest(builder: PlanBuilder<Layout>, later: [string, string][]): void {
  if (!later.length) return;
  const steps = listed(later.map(([from, into]) => `${from} into ${into}`));
  builder.plan.title += `, as step 1 of ${later.length + 1}`;
  builder.plan.afterwards = `Once this request is merged, merge upwards again for ${steps}.`;
  builder.warn(`By pull request, a merge upwards goes one step at a time. ${builder.plan.afterwards}`);
}

export interface MergeUpRequest extends PullRequest {
  isMerged: boolean;
}

/** The latest request for each merge upwards that the journal has, and whether the base has it by now. */
export function mergeUpRequests(snapshot: Snapshot, entries: Entry[]): MergeUpRequest[] {
  const latest = new Map<string, MergeUpRequest>();
  for (const request of pushedRequests(entries)) {
    const { mergesUp, base, mergedTip } = request;
    const key = `${mergesUp} ${base}`;
    if (!mergedTip || latest.has(key)) continue;
    const { waiting = [] } = integrationBranch(snapshot, mergesUp) ?? {};
    const node = snapshot.graph.find(mergedTip);
    const isWaiting = waiting.some(({ into, commits }) => into === base && commits.includes(node));
    latest.set(key, { ...request, isMerged: !isWaiting });
  }
  return [...latest.values()];
}
