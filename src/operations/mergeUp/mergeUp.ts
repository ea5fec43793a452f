import type { VersionLines } from '../../conflicts/usual/keepNewer';
import { goOnWith } from '../../git/caught';
import { badInput, BranchwiseError, nothingToDo, refusal } from '../../git/errors';
import type { Oid } from '../../git/git';
import { countCommits, isAncestor, not } from '../../git/log';
import { HEADS, shortOid } from '../../git/refs';
import { count, listed } from '../../util/words';
import { tipOf } from '../../workflow/branches/branches';
import { findSquashOf } from '../../workflow/copies/squash';
import { activeBranches, branchesAbove, integrationBranch, requireBranch, type Layout } from '../../workflow/layout';
import { addMerge } from '../plan/addMerge';
import type { MergeStep, Plan } from '../plan/plan';
import { PlanBuilder, type Source } from '../plan/planBuilder';
import { addCatchUp, divergedBranches, type ServerCopy } from '../pushes/catchUp';
import { mergedBackInto, versionLinesFor } from './mergeBack';
import { recordAsMerged, requireAllUsed, type Recording } from './record';
import { admitUnusual, whyUnusual } from './unusual';

export interface MergeUpOptions extends Omit<Recording, 'chosen'> {
  /** Where the cascade starts. Without it, every branch is merged upwards. */
  from?: string;
  /** Where it ends. */
  to?: string;
  /** Commits to record as merged without their changes. */
  ours?: Oid[];
  /** Changelog entries that would land under a past release go to the unreleased changes. */
  moveEntries?: boolean;
  /** The user has named `from` for a merge, so it is merged even where that is not routine. */
  isRequest?: boolean;
  /** Where `from` has its version, after a release. */
  versionLines?: VersionLines;
}

/** The merges of a cascade, in an order in which each source is complete before it is merged on, and the nearest comes first. */
export function cascadeEdges(whole: Layout, { from, to, isRequest }: MergeUpOptions): [string, string][] {
  const layout = {
    integration: whole.integration.map((branch) =>
      branch.name === from && branch.mergesOnRequest && isRequest
        ? { ...branch, mergesInto: [branch.mergesOnRequest] }
        : branch,
    ),
  };
  const leadsTo = (a: string, b: string): boolean => a === b || branchesAbove(layout, a).some(({ name }) => name === b);
  const branches = layout.integration.filter(
    ({ name }) => (!from || leadsTo(from, name)) && (!to || leadsTo(name, to)),
  );
  return branches.flatMap(({ name: into }) =>
    branches
      .toReversed()
      .filter(({ mergesInto }) => mergesInto.includes(into))
      .map(({ name }): [string, string] => [name, into]),
  );
}

/** Where two branches lead to one, the branch that holds a resolution goes first. Through the other, its conflict would return. */
function takeNext({ plan }: PlanBuilder<Layout>, edges: [string, string][]): [string, string] | undefined {
  const holdsResolution = (name: string): boolean =>
    plan.steps.some(
      (step) => step.kind === 'merge' && step.branch === name && (step.conflicts?.length || step.isGuess),
    );
  const preferred = edges.findIndex(([from, into]) => into === edges[0]?.[1] && holdsResolution(from));
  return edges.splice(Math.max(0, preferred), 1)[0];
}

/** Leaves an unusual merge out, unless it is the very one that the user has asked for. */
export async function mayMerge(
  { snapshot, git, plan }: PlanBuilder<Layout>,
  [from, into]: [string, string],
  [source, target]: [Source, Source],
  asked: MergeUpOptions,
): Promise<boolean> {
  const facts = await whyUnusual(snapshot, git, { name: from, oid: source.oid }, { name: into, oid: target.oid });
  return !facts || admitUnusual(plan, [from, into], facts, asked.from === from && asked.to === into);
}

/** For a plan whose only merges were left out. It has no steps, and tells why. */
export const withoutMerges = (plan: Plan): Plan => ({ ...plan, title: 'No merge upwards is made', steps: [] });

export async function addCascade(
  builder: PlanBuilder<Layout>,
  options: MergeUpOptions,
  wanted = cascadeEdges(builder.snapshot, options),
): Promise<void> {
  const recording = { ...options, chosen: new Set(options.ours) };
  const edges = [...wanted];
  builder.movesEntries = options.moveEntries;
  for (let edge = takeNext(builder, edges); edge; edge = takeNext(builder, edges)) {
    const [from, into] = edge;
    const source = await builder.source(from);
    if (!(await mayMerge(builder, edge, [source, await builder.source(into)], options))) continue;
    const stepsBefore = builder.plan.steps.length;
    await recordAsMerged(builder, edge, source, into, recording);
    const { oid: before } = await builder.source(into);
    const { promotedFrom, whyNotMerged } = integrationBranch(builder.snapshot, from) ?? {};
    const step = await addMerge(builder, source, into, {
      unlessEmpty: !!promotedFrom && !options.to,
      upwardsInto: into,
      upwardsFrom: from,
      versionLines: options.versionLines ?? (await versionLinesFor(builder.snapshot, builder.git, from, source.oid)),
    });
    if (builder.plan.steps.length > stepsBefore) await pushAlong(builder, from);
    if (step && whyNotMerged) builder.warn(`${from} is not part of the usual merges upwards: ${whyNotMerged}.`);
    if (step?.conflicts?.length) await warnAboutSquash(builder, [from, source.oid], [into, before]);
  }
  requireAllUsed(recording);
}

/** A fix that went upwards unpushed belongs in the same push, or the older branch would be left without it. */
async function pushAlong({ git, plan, snapshot }: PlanBuilder<Layout>, name: string): Promise<void> {
  const { local, remote } = requireBranch(snapshot, name);
  if (local && remote && local !== remote.oid && !(await isAncestor(git, local, remote.oid)))
    plan.thenPush = [...(plan.thenPush ?? []), HEADS + name];
}

export async function warnAboutSquash(
  builder: PlanBuilder<Layout>,
  [from, source]: [string, Oid],
  [into, target]: [string, Oid],
): Promise<void> {
  const squash = await findSquashOf(builder.git, source, target, from).catch(goOnWith(undefined));
  if (!squash) return;
  builder.warn(
    `${shortOid(squash.oid)} on ${into} squashed an earlier merge from ${from}. Git does not know that those commits were merged, so their conflicts have come back. After this real merge they will not return.`,
  );
}

/** The merges that the user is asking for. Says why, if there are none. */
export async function requestedEdges(layout: Layout, asked: MergeUpOptions): Promise<[string, string][]> {
  for (const name of [asked.from, asked.to]) {
    if (name && !integrationBranch(layout, requireBranch(layout, name).name))
      throw badInput(`${name} is not an integration branch.`, 'Use Merge Topic for topics.').offering({
        action: 'mergeTopic',
        branch: name,
      });
  }
  const edges = cascadeEdges(layout, { ...asked, isRequest: true });
  if (edges.length) return edges;
  const { from, to } = asked;
  if (from && to && to === (await mergedBackInto(layout, from))) return [[from, to]];
  throw await noEdges(layout, asked);
}

export async function planMergeUp(layout: Layout, asked: MergeUpOptions = {}): Promise<Plan> {
  const options = { ...asked, isRequest: true };
  const edges = await requestedEdges(layout, options);
  const builder = new PlanBuilder(layout, '');
  await addCascade(builder, options, edges);
  const merges = builder.plan.steps.filter((step) => step.kind === 'merge');
  const diverged = await divergedAmong(layout, edges);
  if (diverged.size && (!merges.length || (await isMergedOnServer(builder, merges, diverged))))
    return planAfterOthers(layout, diverged, options);
  if (!merges.length && builder.plan.mergesLeftOut) return withoutMerges(builder.plan);
  const start = merges[0]?.upwardsFrom ?? edges.find(([, into]) => into === merges[0]?.branch)?.[0];
  builder.plan.title = `Merge ${start} upwards into ${listed([...new Set(merges.map(({ branch }) => branch))])}`;
  return builder.finish('Everything has been merged upwards already.');
}

async function divergedAmong(layout: Layout, edges: [string, string][]): Promise<Map<string, ServerCopy>> {
  const names = new Set(edges.flat());
  return new Map([...(await divergedBranches(layout))].filter(([name]) => names.has(name)));
}

/** Somebody has made one of these merges already, and the local branch has not caught up. */
async function isMergedOnServer(
  { git, snapshot }: PlanBuilder<Layout>,
  merges: MergeStep[],
  diverged: Map<string, ServerCopy>,
): Promise<boolean> {
  for (const { branch, upwardsFrom } of merges) {
    const [server, source] = [diverged.get(branch), integrationBranch(snapshot, upwardsFrom)];
    if (server && source && (await isAncestor(git, source.latest, server.oid))) return true;
  }
  return false;
}

/** Merges that cannot be pushed are not done. */
async function planAfterOthers(
  layout: Layout,
  diverged: Map<string, ServerCopy>,
  options: MergeUpOptions,
): Promise<Plan> {
  const labels = listed([...diverged.values()].map(({ label }) => label));
  const builder = new PlanBuilder(layout, `Redo your unpushed work on top of ${labels}`);
  await addCatchUp(builder, diverged);
  await addCascade(builder, options);
  return builder.finish();
}

async function noEdges(layout: Layout, { from, to }: MergeUpOptions): Promise<BranchwiseError> {
  const [source, target] = [integrationBranch(layout, from), integrationBranch(layout, to)];
  if (source && target && layout.integration.indexOf(target) < layout.integration.indexOf(source)) {
    const dragged = count(
      await countCommits(layout.repository.git, [tipOf(source), not(tipOf(target))]),
      'newer commit',
    );
    return refusal(
      `${to} is older than ${from}: the merge would drag ${dragged} into it.`,
      'Backport the fixes that it needs instead.',
    ).offering({ action: 'pickDown', into: to });
  }
  if (layout.flow === 'backport') {
    return refusal(
      'This project backports fixes and does not merge upwards.',
      'Backport the fixes, or set "flow" in .branchwise.json.',
    ).offering('pickDown', 'configure');
  }
  const apart = source ?? activeBranches(layout).find(({ whyNotMerged }) => whyNotMerged);
  if (apart?.whyNotMerged) {
    return refusal(
      `${apart.name} is not merged upwards: ${apart.whyNotMerged}.`,
      'Backport the fixes instead, or set "mergesInto" in .branchwise.json.',
    ).offering('pickDown', 'configure');
  }
  if (to && from)
    return refusal(
      `${from} is not merged into ${to} in this workflow.`,
      'Set "mergesInto" in .branchwise.json if it should be.',
    ).offering('configure');
  return nothingToDo(
    activeBranches(layout).length < 2
      ? 'There is only one integration branch.'
      : 'There is no newer branch to merge into.',
  );
}
