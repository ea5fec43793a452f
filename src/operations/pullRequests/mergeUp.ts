// A merge upwards by pull request. It goes one step, since the next must start from the merged request.
import { BranchwiseError } from '../../git/errors';
import { isAncestor, not } from '../../git/log';
import { integrationBranch, type Layout } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import type { Entry } from '../engine/entry';
import {
  mayMerge,
  recordAsMerged,
  requestedEdges,
  requireAllUsed,
  withoutMerges,
  type MergeUpOptions,
} from '../mergeUp/mergeUp';
import type { Plan, PullRequest } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { addRequest, mergeUpBranch, startRequestBranch } from './requests';
import { DO_NOT_SQUASH, mergeUpText } from './text';

export async function planMergeUpRequest(layout: Layout, options: MergeUpOptions = {}): Promise<Plan> {
  const edges = await requestedEdges(layout, options);
  let leftOut: Plan | undefined;
  for (const [i, [from, base]] of edges.entries()) {
    const builder = new PlanBuilder(layout, `Ask for ${from} to be merged into ${base}`);
    if (leftOut) Object.assign(builder.plan, { warnings: [...leftOut.warnings], mergesLeftOut: leftOut.mergesLeftOut });
    const [source, target] = [await builder.published(from), await builder.published(base)];
    if (await isAncestor(builder.git, source.oid, target.oid)) continue;
    if (!(await mayMerge(builder, [from, base], [source, target], options))) {
      leftOut = builder.plan;
      continue;
    }
    const wanted = mergeUpBranch(from, base);
    const earlier = layout.refs.local.get(wanted);
    const isOpen = !!earlier && !(await isAncestor(builder.git, earlier, target.oid));
    if (isOpen) builder.warn(`${wanted} is not merged yet, so it is brought up to date.`);
    const head = isOpen ? wanted : await startRequestBranch(builder, base, wanted);
    const unused = new Set(options.ours);
    await recordAsMerged(builder, source, head, unused, base);
    requireAllUsed(unused);
    const unlessEmpty = !!integrationBranch(layout, from)?.promotedFrom && !options.to;
    const named = { ...source, message: `Merge branch '${from}'` };
    const step = await builder.merge(named, head, {
      intoName: base,
      upwardsInto: base,
      upwardsFrom: from,
      unlessEmpty,
    });
    if (!step && !isOpen && !options.ours?.length) continue;

    const { commits = [] } = await builder.summarise([source.oid, not(target.oid)]);
    builder.warn(DO_NOT_SQUASH);
    const next = edges.slice(i + 1).find(([start]) => start === base);
    if (next) builder.warn(`The next step, ${base} into ${next[1]}, follows once this request is merged.`);
    const text = await mergeUpText(layout, from, base, commits);
    await addRequest(builder, { head, base, mergesUp: from, mergedTip: source.oid, ...text });
    return builder.finish();
  }
  if (leftOut) return withoutMerges(leftOut);
  throw new BranchwiseError('nothing-to-do', 'Everything that the project has published has been merged upwards.');
}

export interface MergeUpRequest extends PullRequest {
  isMerged: boolean;
}

/** The latest request for each merge upwards that the journal has, and whether the base has it by now. */
export function mergeUpRequests(snapshot: Snapshot, entries: Entry[]): MergeUpRequest[] {
  const requests = entries.filter(({ status }) => status === 'done').flatMap(({ plan }) => plan.requests ?? []);
  const latest = new Map<string, MergeUpRequest>();
  for (const request of requests) {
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
