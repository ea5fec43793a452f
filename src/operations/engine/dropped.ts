// Tells the user when a change has been left out on the way.
import { describeHandLines, type HandLines } from '../../conflicts/unintended';
import { droppedLines, quoteDropped } from '../../conflicts/usual/dropped';
import { changedFiles } from '../../git/diff';
import type { Oid } from '../../git/git';
import type { DrivenFile } from '../../git/mergeDrivers';
import { leftOutOf } from '../../git/series';
import { FEW, listed, quoted } from '../../util/words';
import type { BranchStep } from '../plan/plan';
import type { Attempt, BranchKind } from './branchKind';
import type { Operation } from './operation';

export async function noteSettled(operation: Operation, { sentence }: BranchStep, attempt: Attempt): Promise<void> {
  const { settled = [], stages } = attempt;
  const lines: string[] = [];
  for (const path of settled) lines.push(...(await droppedLines(operation.git, stages?.get(path) ?? {})));
  const leftOut = lines.length ? ` That left out ${quoteDropped(lines)}.` : '';
  operation.note(`${sentence}: the newer side was kept in ${listed(settled, FEW)}, by the policy.${leftOut}`);
}

export function noteDropped(operation: Operation, { sentence }: BranchStep, files: DrivenFile[]): void {
  for (const driver of new Set(files.map((file) => file.driver))) {
    const paths = files.filter((file) => file.driver === driver).map(({ path }) => path);
    operation.note(`${sentence}: the ${driver} left out the changes to ${listed(paths, FEW)}.`);
  }
}

/** After git's own command has taken the branch from one commit to another. A rebase lets no driver drop anything. */
export async function noteUnchanged(operation: Operation, step: BranchStep, from: Oid, to: Oid): Promise<void> {
  const driven = operation.entry.running?.driven ?? [];
  if (!driven.length || step.kind === 'rebase') return;
  const changed = new Set((await changedFiles(operation.git, { from, to })).map(({ path }) => path));
  noteDropped(
    operation,
    step,
    driven.filter(({ path }) => !changed.has(path)),
  );
}

/** Compares what a series was to bring with the commits that it has made. */
export async function noteLeftOut<S extends BranchStep>(
  operation: Operation,
  kind: BranchKind<S>,
  step: S,
  from: Oid,
  to: Oid,
): Promise<void> {
  const { entry, git } = operation;
  const series = await kind.series?.(git, step, from);
  const subjects = series ? await leftOutOf(git, series, to) : [];
  if (!subjects.length) return;
  if (entry.running?.clean === false) entry.leftOut = [...new Set([...(entry.leftOut ?? []), ...subjects])];
  else
    operation.note(`${step.sentence}: ${quoted(subjects)} made no commit, as ${step.branch} has that change already.`);
}

export const describeLost = ({ sentence }: Pick<BranchStep, 'sentence'>, lost: HandLines): string =>
  `${sentence}: your edits in the earlier merge no longer fit ${describeHandLines(lost)}, so make them again.`;

export const describeCarried = (paths: string[]): string =>
  `The new commits clash with your earlier merge in ${listed(paths, FEW)}. The conflict there starts from your result.`;
