import { refusal } from '../../git/errors';
import type { Oid } from '../../git/git';
import { isMerge, mergedCommit, not, readCommits, type Commit } from '../../git/log';
import { shortOid } from '../../git/refs';
import { count, listed } from '../../util/words';
import { tipOf } from '../../workflow/branches/branches';
import { mergeSubject } from '../../workflow/commits/messages';
import { activeBranches, integrationBranch, mainline } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import { addMerge } from '../plan/addMerge';
import type { Plan } from '../plan/plan';
import { PlanBuilder, type Source } from '../plan/planBuilder';
import { ConflictPartners, readOldMerges } from './conflicts';

export interface Contents {
  /** The branch that it was built on. */
  base: string;
  /** Its own merges, oldest first, each with the topic's name. */
  merges: { name: string; commit: Commit }[];
  /** The topics that it was fast-forwarded to, oldest first, each as far as it has them. */
  forwarded: { name: string; oid: Oid }[];
  /** Its other commits. A rebuild drops those that belong to no such topic. */
  direct: Commit[];
}

/** What a branch holds on top of the stable and testing branches under it. */
export async function contentsOf(snapshot: Snapshot, name: string): Promise<Contents> {
  const { graph } = snapshot;
  const branch = snapshot.branches.get(name);
  const current = integrationBranch(snapshot, name);
  const under = activeBranches(snapshot).filter((other) => other !== current && other.role !== 'throwaway');
  const main = mainline(snapshot);
  if (!main) throw refusal('There is no mainline to build on.', 'Run Configure Workflow.').offering('configure');
  if (!branch) return { base: main.name, merges: [], forwarded: [], direct: [] };
  const firstParents = await readCommits(
    snapshot.repository.git,
    [current?.tip ?? tipOf(branch), ...under.map(({ tip }) => not(tip))],
    ['--first-parent', '--reverse'],
  );
  const bottom = graph.find(firstParents[0]?.parents[0] ?? tipOf(branch));
  const base = main.ancestry?.has(bottom) ? main : (under.find(({ ancestry }) => ancestry?.has(bottom)) ?? main);
  const nameOf = (merge: Commit): string => {
    const said = mergeSubject(merge.subject).from;
    if (said && snapshot.branches.has(said)) return said;
    return snapshot.topics.find(({ tip }) => tip === mergedCommit(merge))?.name ?? said ?? mergedCommit(merge);
  };
  const merges = firstParents.filter(isMerge).map((commit) => ({ name: nameOf(commit), commit }));
  return {
    base: base.name,
    merges: merges.filter((merge) => !integrationBranch(snapshot, merge.name)),
    forwarded: forwardedTopics(snapshot, firstParents),
    direct: firstParents.filter((commit) => !isMerge(commit)),
  };
}

/** Such a topic has no merge. `line` is the branch's own first parents, oldest first. */
function forwardedTopics({ topics, graph }: Snapshot, line: Commit[]): Contents['forwarded'] {
  const nodes = line.map(({ oid }) => graph.find(oid));
  const found = topics.flatMap(({ name, commits, tip }) => {
    const at = nodes.findLastIndex((node) => commits.includes(node));
    // One that goes on from a merge was started from the branch, and never merged into it.
    const isForwarded = line[at]?.oid === tip || !line.slice(0, at).some(isMerge);
    return line[at] && isForwarded ? { name, oid: line[at].oid, at } : [];
  });
  return found.sort((a, b) => a.at - b.at).map(({ name, oid }) => ({ name, oid }));
}

/** The topics to tick at first: those that the branch holds now, in its order. */
export function heldTopics(snapshot: Snapshot, name: string, { merges, forwarded }: Contents): string[] {
  const live = snapshot.topics.filter(({ stage }) => stage !== 'graduated' && stage !== 'empty');
  const names = [...forwarded, ...merges].map((each) => each.name);
  return [...new Set(names)].filter((each) =>
    live.some((topic) => topic.name === each && !topic.revertedIn.includes(name)),
  );
}

/** Told how far the trial merges have got. */
export type RebuildProgress = (sentence: string, done: number, total: number) => void;

/** Puts a branch on `base` and merges the sources, resolving conflicts the way its old merges did. */
export async function addRebuild(
  builder: PlanBuilder,
  name: string,
  base: Source,
  sources: Source[],
  old: Contents,
  progress?: RebuildProgress,
): Promise<void> {
  const branch = builder.snapshot.branches.get(name);
  const start = builder.plan.steps.length;
  if (branch) {
    builder.keep(tipOf(branch));
    // With the server's version in its reflog, the later push knows that it drops nothing unseen.
    if (integrationBranch(builder.snapshot, name)?.role === 'testing') await builder.target(name);
    builder.move(`Rewind ${name} to ${base.label}`, name, base.oid);
  } else await builder.create(name, base);
  const partners = new ConflictPartners(builder.merger, base);
  const conflicting = new Set<string>();
  for (const [i, source] of sources.entries()) {
    progress?.(`Trying ${source.label}`, i, sources.length);
    const { conflicts = [] } = (await addMerge(builder, source, name, { noFastForward: true, reuse: true })) ?? {};
    if (!conflicts.length) continue;
    conflicting.add(source.label);
    progress?.(`Looking for what ${source.label} conflicts with`, i, sources.length);
    for (const { name: other, paths } of await partners.find(source, sources.slice(0, i), conflicts))
      builder.warn(`${other} and ${source.label} conflict in ${listed(paths, 3)}.`);
  }

  progress?.(`Reading the old merges of ${name}`, sources.length, sources.length);
  const { resolved, fixUps } = await readOldMerges(builder.merger, old.merges, conflicting);
  for (const { topic, oid, paths } of fixUps.filter((each) => sources.some(({ label }) => label === each.topic)))
    builder.warn(
      `${shortOid(oid)}, the old merge of ${topic}, has a fix-up in ${listed(paths, 3)}. The rebuild drops it, so make it again.`,
    );
  if (resolved.length && conflicting.size) {
    builder.plan.steps.splice(start, 0, {
      kind: 'learn',
      merges: resolved,
      sentence: `Learn how ${count(resolved.length, 'earlier conflict')} on ${name} got resolved`,
      commands: [['rerere']],
    });
    for (const step of builder.plan.steps.slice(start))
      if (step.kind === 'merge' && step.reuse) step.reuseFrom = resolved;
    builder.warn(
      'Where a conflict is the same as before, its earlier resolution is reused and the plan does not stop.',
    );
  }
  const merged = new Set(
    sources.flatMap(({ label }) => builder.snapshot.topics.find((topic) => topic.name === label)?.commits ?? []),
  );
  const dropped = old.direct.filter(
    ({ oid, subject }) => !merged.has(builder.snapshot.graph.find(oid)) && !/^(Revert|Reapply) "/.test(subject),
  );
  if (dropped.length)
    builder.warn(
      `${count(dropped.length, 'commit')} made directly on ${name} will be dropped: ${listed(
        dropped.map(({ subject }) => `“${subject}”`),
        3,
      )}.`,
    );
}

/** A branch of another name is only rebuilt when it has merges of its own, and nothing else. */
export function requireThrowaway(snapshot: Snapshot, name: string, { merges, direct }: Contents): void {
  const role = integrationBranch(snapshot, name)?.role;
  if (!snapshot.branches.has(name) || role === 'throwaway' || (!role && merges.length && !direct.length)) return;
  const hint = 'Choose a new name, or give it that role in .branchwise.json.';
  throw refusal(`${name} is not a throw-away branch.`, hint).offering('retry', 'configure');
}

export async function planThrowaway(
  snapshot: Snapshot,
  name: string,
  topics: string[],
  progress?: RebuildProgress,
): Promise<Plan> {
  const old = await contentsOf(snapshot, name);
  requireThrowaway(snapshot, name, old);
  const builder = new PlanBuilder(
    snapshot,
    `${snapshot.branches.has(name) ? 'Rebuild' : 'Build'} ${name} on ${old.base}`,
  );
  const sources: Source[] = [];
  for (const topic of topics) sources.push(await builder.source(topic));
  await addRebuild(builder, name, await builder.source(old.base), sources, old, progress);
  return builder.finish();
}
