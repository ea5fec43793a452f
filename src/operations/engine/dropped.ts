// Tells the user when a merge driver or the policy has left a change out.
import { droppedLines, quoteDropped } from '../../conflicts/usual/dropped';
import { changedFiles } from '../../git/diff';
import type { Oid } from '../../git/git';
import type { DrivenFile } from '../../git/mergeDrivers';
import { FEW, listed } from '../../util/words';
import type { BranchStep } from '../plan/plan';
import type { Attempt } from './branchKind';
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

export const describeLost = ({ sentence }: BranchStep, paths: string[]): string =>
  `${sentence}: your edits in the earlier merge no longer fit ${listed(paths, FEW)}, so make them again.`;
