// Tells the user when a change has been left out on the way.
import { difference } from 'es-toolkit/array';
import { omittedFrom } from '../../conflicts/omitted';
import { describeHandLines, type HandLines } from '../../conflicts/unintended';
import { droppedLines, quoteDropped } from '../../conflicts/usual/dropped';
import { changedFiles } from '../../git/diff';
import type { Git, Oid } from '../../git/git';
import { mergeBase } from '../../git/log';
import type { DrivenFile } from '../../git/mergeDrivers';
import { HEADS, resolveRev } from '../../git/refs';
import { leftOutOf } from '../../git/series';
import type { Omission } from '../../placement/presence/omissions';
import { FEW, listed, quoted } from '../../util/words';
import { keepsVersionIn, type BranchStep } from '../plan/plan';
import type { Attempt, BranchKind } from './branchKind';
import { tipBefore } from './entry';
import type { Operation } from './operation';

export async function noteSettled(
  operation: Operation,
  step: BranchStep,
  { stages, settled: all = [] }: Attempt,
): Promise<void> {
  // A version number is no change that anybody would miss.
  const settled = all.filter((path) => !keepsVersionIn(step, path));
  if (!settled.length) return;
  const lines: string[] = [];
  for (const path of settled) lines.push(...(await droppedLines(operation.git, stages?.get(path) ?? {})));
  const leftOut = lines.length ? ` That left out ${quoteDropped(lines)}.` : '';
  operation.note(`${step.sentence}: the newer side was kept in ${listed(settled, FEW)}, by the policy.${leftOut}`);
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

/** The change that a step of one commit brings, once that commit is made. */
async function broughtBy(git: Git, step: BranchStep, target: Oid, result: Oid): Promise<(Oid | undefined)[]> {
  if (step.kind === 'rebase' || step.kind === 'am') return [];
  if (step.kind === 'merge') {
    const source = await resolveRev(git, `${result}^2`);
    return [source && (await mergeBase(git, target, source)), source];
  }
  const ends = await Promise.all([`${step.commit}^`, step.commit].map((rev) => resolveRev(git, rev)));
  return step.kind === 'revert' ? ends.reverse() : ends;
}

/** For a step that has just ended. What the policy has left out has a note already. */
export async function findOmitted(operation: Operation, step: BranchStep): Promise<Omission[] | undefined> {
  const { git, entry } = operation;
  const paths = difference(step.conflicted ?? [], step.settled ?? []);
  const result = paths.length ? await operation.read(HEADS + step.branch) : undefined;
  if (!result) return undefined;
  const target = entry.running ? tipBefore(entry, step) : result;
  const [base, changed] = await broughtBy(git, step, target, result);
  if (!base || !changed) return undefined;
  return omittedFrom(git, { base, changed, target, result, paths, isMerge: step.kind === 'merge' });
}
