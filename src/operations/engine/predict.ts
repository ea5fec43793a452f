// After a stop, tries the remaining merges upwards again, from what the earlier ones have really become.
import { propose } from '../../conflicts/proposals/propose';
import { usualResolutions } from '../../conflicts/usual/advice';
import { droppedLines } from '../../conflicts/usual/dropped';
import { treeWithoutMarkers } from '../../conflicts/usual/keepNewer';
import type { Oid } from '../../git/git';
import { mergeBase } from '../../git/log';
import { standInCommit } from '../../git/objects';
import { HEADS, requireCommit, shortRef } from '../../git/refs';
import { relationOf } from '../../git/relation';
import { isMergeUp, type MergeStep } from '../plan/plan';
import { isUnsure, type Attempt } from './branchKind';
import type { Operation, StepContext } from './operation';
import { attemptMerge } from './steps/merge';
import type { Stop } from './stop';

/** What a preview says about a merge, beyond its conflicts. */
export async function adviceFor(
  { repository, git, config }: StepContext,
  { upwardsInto, source }: MergeStep,
  attempt: Attempt,
  tips: { newer: Oid; older: Oid },
): Promise<Pick<MergeStep, 'usual' | 'settled' | 'dropped' | 'proposals'>> {
  if (!upwardsInto || !attempt.stages) return {};
  const conflicts = new Map([...attempt.stages].filter(([path]) => attempt.conflicts.includes(path)));
  const usual = await usualResolutions(repository, git, { branch: upwardsInto, ...tips, conflicts });
  const dropped: MergeStep['dropped'] = [];
  for (const path of [...usual.keys(), ...(attempt.settled ?? [])])
    dropped.push([path, await droppedLines(git, attempt.stages.get(path) ?? {})]);
  const proposals = await propose({
    repository,
    git,
    config,
    conflicts,
    target: { name: upwardsInto, oid: tips.newer },
    incoming: shortRef(source),
    base: conflicts.size ? await mergeBase(git, tips.newer, tips.older) : undefined,
    source: tips.older,
    tree: attempt.tree,
    isUpwards: true,
    usual,
  });
  return { usual: [...usual], settled: attempt.settled, dropped, proposals };
}

export function treeAfter({ git }: StepContext, { tree, conflicts, stages }: Attempt): Promise<Oid> {
  return treeWithoutMarkers(git, tree, new Map([...(stages ?? [])].filter(([path]) => conflicts.includes(path))));
}

export async function predictAgain(operation: Operation, stop: Stop): Promise<void> {
  const { plan, next } = operation.entry;
  const rest = plan.steps.slice(next).filter(isMergeUp);
  const isAsPlanned = !rest[0]?.isGuess && stop.reason !== 'check';
  if (isAsPlanned) return;
  const context = await operation.context();
  const tips = new Map<string, Oid>();
  let isGuess = false;
  // A branch that a later step creates is not there yet, and its plan has its start.
  const tipOf = async (rev: string): Promise<Oid> => {
    const made = plan.steps.slice(next).find((step) => step.kind === 'ref' && step.ref === HEADS + shortRef(rev));
    return tips.get(shortRef(rev)) ?? requireCommit(context.git, (made?.kind === 'ref' && made.to) || rev);
  };
  for (const step of rest) {
    const [newer, older] = [await tipOf(HEADS + step.branch), await tipOf(step.source)];
    const attempt = await attemptMerge(
      context,
      step,
      newer,
      { name: step.source, oid: older },
      await relationOf(context.git, older, newer),
    );
    Object.assign(
      step,
      { conflicts: attempt.conflicts, driven: attempt.driven, isGuess },
      await adviceFor(context, step, attempt, { newer, older }),
    );
    tips.set(step.branch, await standInCommit(context.git, await treeAfter(context, attempt), [newer, older]));
    isGuess ||= isUnsure(attempt);
  }
}
