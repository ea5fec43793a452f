// Records commits as merged without their changes: those that the user chooses, and reverts that must stay behind.
import { badInput } from '../../git/errors';
import type { Oid } from '../../git/git';
import { not, readCommits } from '../../git/log';
import { shortOid } from '../../git/refs';
import { count, FEW, listed, quoted } from '../../util/words';
import type { Layout } from '../../workflow/layout';
import { addMerge } from '../plan/addMerge';
import type { PlanBuilder, Source } from '../plan/planBuilder';
import { findTakenBack, type TakenBack } from './takenBack';

export interface Recording {
  /** The commits that the user has chosen. Each is taken out once a merge has come across it. */
  chosen: Set<Oid>;
  /** Let the revert of a merge downwards take the newer branch's commits out too. */
  withReverts?: boolean;
  /** Merges that are known to have gone downwards. */
  downwards?: Oid[];
}

export function requireAllUsed({ chosen }: Recording): void {
  const [stray] = chosen;
  if (stray)
    throw badInput(`${shortOid(stray)} is not waiting to be merged upwards.`, 'Choose among the waiting commits.');
}

function describeTakenBack(
  builder: PlanBuilder<Layout>,
  { merge, reverts, removed }: TakenBack,
  [from, into]: [string, string],
  withReverts?: boolean,
): string {
  const names = reverts.map(({ oid }) => (builder.isPlanned(oid) ? 'The revert' : shortOid(oid)));
  if (!removed.length)
    return `${shortOid(merge.oid)} brought newer commits to an older branch, and was taken back. ${into} gets neither.`;
  const subjects = quoted(removed.map(({ subject }) => subject));
  const what = names.length ? `${listed(names, 3)} on ${from}` : `Merging ${from} as it is`;
  const danger = `${what} would take ${count(removed.length, 'commit')} out of ${into}: ${subjects}.`;
  return withReverts ? danger : `${danger} That is recorded as merged without its changes, so ${into} loses nothing.`;
}

/**
 * For each such commit: merges what came before it, then the commit itself with the `ours` strategy. `branch` may be
 * a pull request's stand-in for the newer branch.
 */
export async function recordAsMerged(
  builder: PlanBuilder<Layout>,
  [from, into]: [string, string],
  source: Source,
  branch: string,
  { chosen, withReverts, downwards }: Recording,
): Promise<void> {
  const target = (await builder.source(branch)).oid;
  const waiting = await readCommits(builder.git, [source.oid, not(target)], ['--topo-order']);
  const toRecord = new Map<Oid, Oid | undefined>();
  for (const each of await findTakenBack(builder, { from, source: source.oid, target, waiting }, downwards)) {
    if (each.removed.length) builder.plan.takesBack = withReverts ? 'merged' : 'recorded';
    if (each.removed.length || !withReverts) builder.warn(describeTakenBack(builder, each, [from, into], withReverts));
    if (withReverts) continue;
    if (each.alsoChanged.length)
      builder.warn(
        `The revert has other changes too, in ${listed(each.alsoChanged, FEW)}. Make them again on ${into} if it needs them.`,
      );
    if (each.alsoRecorded) toRecord.set(each.alsoRecorded.oid, each.alsoRecorded.before);
    for (const { oid } of each.reverts) toRecord.set(oid, undefined);
  }
  for (const { oid, parents, subject } of waiting.toReversed()) {
    if (!chosen.delete(oid) && !toRecord.has(oid)) continue;
    // A commit that an earlier step will make gets its id when that has run.
    const awaits = builder.isPlanned(oid) ? oid : undefined;
    const before = toRecord.get(oid) ?? parents[0];
    const earlyPart = `Merge branch '${source.label}' (early part)`;
    if (before) {
      const label = `${source.label} up to ${awaits ? 'before the revert' : shortOid(before)}`;
      const part = { label, rev: awaits ? `${oid}^` : before, oid: before, message: earlyPart };
      await addMerge(builder, part, branch, { intoName: into, upwardsInto: into, isPart: true, awaits });
    }
    const message = `${earlyPart} into ${into}\n\nRecords ${shortOid(oid)} (${subject}) as merged, without its changes.`;
    const itself = { label: awaits ? `the revert on ${from}` : shortOid(oid), rev: oid, oid, message };
    await addMerge(builder, itself, branch, { ours: true, isPart: true, awaits });
  }
}
