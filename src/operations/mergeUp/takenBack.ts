// A newer branch was merged into an older one, and that was taken back there. Merged upwards as it is, the revert
// would take the newer branch's own commits out of it.
import { changedFiles, changesByCommit } from '../../git/diff';
import type { Git, Oid } from '../../git/git';
import { isAncestor, isMerge, listCommits, not, readCommits, type Commit } from '../../git/log';
import { treeOf } from '../../git/objects';
import { readReflog } from '../../git/reflog';
import { HEADS, refsContaining, TAGS } from '../../git/refs';
import { idsOf } from '../../util/lists';
import { mergeSubject } from '../../workflow/commits/messages';
import { standingReverts, type Revert } from '../../workflow/commits/reverts';
import { integrationBranch, type Layout } from '../../workflow/layout';
import type { PlanBuilder } from '../plan/planBuilder';

/** How many of the latest merges downwards are looked at, and how many commits are tried as a revert of each. */
const MOST_MERGES = 5;
const MOST_TRIED = 20;
const MOVES_READ = 100;

/** A merge or a fast-forward that took an older branch from `before` to `oid`, and brought it `newer`. */
export interface DownwardMerge {
  oid: Oid;
  before: Oid;
  newer: Oid;
  /** It is how the project works, or releases. Reverting one of its commits is then meant for all branches. */
  isRoutine?: boolean;
}

export interface TakenBack {
  merge: DownwardMerge;
  /** The waiting commits that take it back, wholly or in part. */
  reverts: Commit[];
  /** What they would take out of the target. */
  removed: Commit[];
  /** The files in which they do something else as well. */
  alsoChanged: string[];
  /** What keeps the merge's changes from a target that lacks them, or their absence from one that has them. */
  alsoRecorded?: { oid: Oid; before: Oid };
}

export interface MergeEdge {
  from: string;
  source: Oid;
  target: Oid;
  /** What the source has and the target lacks, newest first. */
  waiting: Commit[];
}

const asDownward = ({ oid, parents: [before, newer] }: Commit): DownwardMerge[] =>
  before && newer ? [{ oid, before, newer }] : [];

async function downwardMerges(
  layout: Layout,
  git: Git,
  from: string,
  reverts: Revert[],
  known: Oid[],
): Promise<DownwardMerge[]> {
  const age = (name?: string): number => layout.integration.findIndex((branch) => branch.name === name);
  const seen = layout.merges.filter((merge) => merge.leaksFeatures || age(merge.from) > age(merge.into));
  const ofOlder = seen.filter(({ into }) => age(into) <= age(from)).slice(0, MOST_MERGES);
  const oids = new Set([...known, ...ofOlder.map(({ oid }) => oid), ...reverts.map(({ target }) => target)]);
  const found: DownwardMerge[] = [];
  for (const commit of await readCommits(git, [...oids], ['--no-walk=unsorted', '--ignore-missing'])) {
    const into = seen.find(({ oid }) => oid === commit.oid)?.into;
    if (!into && !known.includes(commit.oid) && age(mergeSubject(commit.subject).from) <= age(from)) continue;
    const isRoutine = !!integrationBranch(layout, into ?? from)?.promotedFrom;
    found.push(...asDownward(commit).map((merge) => ({ ...merge, isRoutine })));
  }
  if (!reverts.length || integrationBranch(layout, from)?.promotedFrom) return found;
  // A fast-forward leaves no commit, so only this clone's reflog knows of it.
  const moves = await readReflog(git, [HEADS + from], MOVES_READ);
  for (const [i, { oid, action }] of moves.entries()) {
    const merged = /^merge (\S+): Fast-forward/.exec(action)?.[1];
    const before = moves[i + 1]?.oid;
    if (before && merged && age(mergeSubject(`Merge ${merged}`).from) > age(from))
      found.push({ oid, before, newer: oid });
  }
  return found;
}

/** The trees before and after a commit, had the merge not been made. Undefined where that conflicts. */
async function withoutMerge(
  { merger }: PlanBuilder<Layout>,
  { oid, before }: DownwardMerge,
  commit: Commit,
): Promise<{ from: Oid; to: Oid } | undefined> {
  const from = await merger.threeWay(oid, `${commit.oid}^`, before);
  const to = await merger.threeWay(oid, commit.oid, before);
  return from.conflicts.length || to.conflicts.length ? undefined : { from: from.tree, to: to.tree };
}

/** The commits that only undo a part of the merge, or undo all of it and more, whatever their messages say. */
async function revertsByContent(
  builder: PlanBuilder<Layout>,
  merge: DownwardMerge,
  { source, waiting }: MergeEdge,
): Promise<Commit[]> {
  const { git } = builder;
  const { oid, before } = merge;
  const later = new Set(await listCommits(git, [source, not(oid)], ['--ancestry-path', '--no-merges']));
  const candidates = waiting.filter((commit) => later.has(commit.oid));
  if (!candidates.length) return [];
  const brought = new Set((await changedFiles(git, { from: before, to: oid })).map(({ path }) => path));
  const changes = await changesByCommit(git, idsOf(candidates));
  const likely = candidates.filter((commit) => {
    const paths = changes.get(commit.oid)?.map(({ path }) => path) ?? [];
    const shared = paths.filter((path) => brought.has(path)).length;
    return shared > 0 && (shared === paths.length || shared === brought.size);
  });
  const found: Commit[] = [];
  for (const commit of likely.slice(0, MOST_TRIED)) {
    const trees = await withoutMerge(builder, merge, commit);
    if (!trees) continue;
    const undoesAll = trees.to === commit.tree && trees.from !== (await treeOf(git, `${commit.oid}^`));
    if (trees.from === trees.to || undoesAll) found.push(commit);
  }
  return found;
}

async function otherChanges(builder: PlanBuilder<Layout>, merge: DownwardMerge, reverts: Commit[]): Promise<string[]> {
  const paths = new Set<string>();
  for (const commit of reverts.filter(({ oid }) => !builder.isPlanned(oid))) {
    const trees = await withoutMerge(builder, merge, commit);
    for (const { path } of trees ? await changedFiles(builder.git, trees) : []) paths.add(path);
  }
  return [...paths];
}

/** The merge by which the source has recorded a commit without its changes, perhaps through other branches. */
async function recordingOf(git: Git, oid: Oid, waiting: Commit[]): Promise<Commit | undefined> {
  for (const merge of waiting.filter((commit) => isMerge(commit) && commit.parents[1] === oid)) {
    if (merge.tree === (await treeOf(git, `${merge.oid}^`)))
      return (await recordingOf(git, merge.oid, waiting)) ?? merge;
  }
  return undefined;
}

async function revertsOf(
  builder: PlanBuilder<Layout>,
  merge: DownwardMerge,
  edge: MergeEdge,
  named: Revert[],
): Promise<{ reverts: Commit[]; undone: Commit[] }> {
  const { git } = builder;
  const brought = await readCommits(git, [merge.newer, not(merge.before)], ['--no-merges']);
  const isWhole = ({ target }: Revert): boolean => merge.oid !== merge.newer && merge.oid.startsWith(target);
  const whole = named.filter(isWhole).map(({ commit }) => commit);
  if (whole.length || merge.isRoutine || (await refsContaining(git, merge.newer, TAGS)).length)
    return { reverts: whole, undone: brought };
  const single = named.filter(({ target }) => brought.some(({ oid }) => oid.startsWith(target)));
  const unnamed = edge.waiting.filter(
    ({ oid, reverts }) => !reverts && !named.some(({ commit }) => commit.oid === oid),
  );
  const byContent = await revertsByContent(builder, merge, { ...edge, waiting: unnamed });
  const undone = brought.filter(({ oid }) => byContent.length || single.some(({ target }) => oid.startsWith(target)));
  return { reverts: [...new Set([...single.map(({ commit }) => commit), ...byContent])], undone };
}

/** `known` are merges that the caller knows to have gone downwards. */
export async function findTakenBack(
  builder: PlanBuilder<Layout>,
  edge: MergeEdge,
  known: Oid[] = [],
): Promise<TakenBack[]> {
  const { git, snapshot } = builder;
  const { from, target, waiting } = edge;
  const named = standingReverts(waiting);
  const found: TakenBack[] = [];
  for (const merge of waiting.length ? await downwardMerges(snapshot, git, from, named, known) : []) {
    if (merge.isRoutine && !named.length) continue;
    const all = await revertsOf(builder, merge, edge, named);
    const reverts: Commit[] = [];
    for (const commit of all.reverts) if (!(await recordingOf(git, commit.oid, waiting))) reverts.push(commit);
    const recording = await recordingOf(git, merge.oid, waiting);
    const [beforeRecording] = recording?.parents ?? [];
    // To git, a branch that has only recorded the newer commits looks as if it had removed them.
    const lacksThem = recording && beforeRecording && !(await isAncestor(git, merge.newer, beforeRecording));
    if (!reverts.length && !lacksThem) continue;
    const lacking = new Set(await listCommits(git, [merge.newer, not(target)]));
    const removed = all.undone.filter(({ oid }) => !lacking.has(oid));
    const own = lacking.size ? merge : undefined;
    const alsoRecorded = lacksThem ? { ...recording, before: beforeRecording } : own;
    found.push({ merge, reverts, removed, alsoChanged: await otherChanges(builder, merge, reverts), alsoRecorded });
  }
  return found;
}
