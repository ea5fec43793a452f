// The branch of a request that merges one long-lived branch into another. The same name serves request after request.
import type { Git, Oid } from '../../git/git';
import { isAncestor, mergeBase } from '../../git/log';
import { standInCommit } from '../../git/objects';
import { shortOid } from '../../git/refs';
import type { Layout } from '../../workflow/layout';
import { addMerge } from '../plan/addMerge';
import type { PlanBuilder, Source } from '../plan/planBuilder';
import { remoteSource } from '../pushes/bringIn';
import { earlierBranches, isFinished, openCopies, restartAt, resumeBranch, type EarlierBranch } from './earlier';
import { freeBranch } from './requests';

export interface MergeBranch {
  head: string;
  /** It belongs to a request that is still open. */
  isResumed: boolean;
  /** The earlier requests whose commits the base has only as copies. */
  squashed: Oid[];
}

/** Readies the branch that `source` is to be merged into. One that `isMerged` has the base, and a new branch starts there. */
export async function startMergeBranch(
  builder: PlanBuilder<Layout>,
  source: Source,
  base: string,
  wanted: string,
  isMerged = false,
): Promise<MergeBranch> {
  const target = await builder.published(base);
  const earlier = await earlierBranches(builder, base, wanted);
  const open = await findOpenMerge(builder.git, earlier, source.oid, target.oid);
  if (open) {
    await resumeBranch(builder, open);
    if (await needsBase(builder, open.name, source, target)) await addMerge(builder, remoteSource(target), open.name);
    return { head: open.name, isResumed: true, squashed: [] };
  }
  const finished = earlier.filter(isFinished);
  const head = finished[0]?.name ?? (await freeBranch(builder, wanted, base));
  await restartAt(builder, head, isMerged ? source : target);
  const copies = (isMerged ? [] : finished).flatMap(({ local, server }) => [server, local]);
  const squashed = [...new Set(copies.flatMap((copy) => (copy && copy.landed !== 'merged' ? copy.oid : [])))];
  for (const oid of squashed) await recordSquashed(builder, head, base, oid);
  return { head, isResumed: false, squashed };
}

/** A stranger's branch of the same name has none of the commits that wait. */
async function findOpenMerge(
  git: Git,
  earlier: EarlierBranch[],
  source: Oid,
  target: Oid,
): Promise<EarlierBranch | undefined> {
  for (const branch of earlier) {
    for (const tip of openCopies(branch)) {
      const shared = await mergeBase(git, tip, source);
      if (shared && !(await isAncestor(git, shared, target))) return branch;
    }
  }
  return undefined;
}

/** The base has moved on. Merging it in is only worth a commit where the request would otherwise conflict. */
async function needsBase(builder: PlanBuilder<Layout>, head: string, source: Source, target: Source): Promise<boolean> {
  const { git, merger } = builder;
  const { oid: tip } = await builder.source(head);
  if (await isAncestor(git, target.oid, tip)) return false;
  const { tree, conflicts } = await merger.merge(tip, source.oid);
  if (conflicts.length) return true;
  return (await merger.merge(target.oid, await standInCommit(git, tree, [tip, source.oid]))).conflicts.length > 0;
}

/** The base has its changes, so only the record is missing. Without that, its conflicts would all come back. */
async function recordSquashed(builder: PlanBuilder<Layout>, head: string, base: string, oid: Oid): Promise<void> {
  const message = `Record ${shortOid(oid)} as merged into ${base}\n\nIts pull request was squashed or rebased, so ${base} has its changes already.`;
  if (await addMerge(builder, { label: 'the last request', rev: oid, oid, message }, head, { ours: true }))
    builder.warn(`The last such request was squashed or rebased into ${base}. This one records its commits as merged.`);
}
