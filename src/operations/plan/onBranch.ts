// What the preview shows of a step that has been tried: its commands, commits, conflicts and checkout.
import type { Oid } from '../../git/git';
import { countCommits, messageOf, readCommits, type Commit } from '../../git/log';
import { HEADS, shortRef } from '../../git/refs';
import { actionInProgress } from '../../git/state';
import { listed } from '../../util/words';
import type { Layout } from '../../workflow/layout';
import { isUnsure, type Attempt } from '../engine/branchKind';
import { checkoutReason } from '../engine/checkoutReason';
import type { BranchStep, CommitSummary, Step } from './plan';
import type { PlanBuilder } from './planBuilder';
import { switchCommand } from './steps';

export const COMMITS_SHOWN = 20;

/** `commands` are those that follow the switch to the branch. */
export async function addOnBranch<S extends BranchStep>(
  builder: PlanBuilder<Layout>,
  step: S,
  commands: string[][],
  attempt: Attempt & { tip: Oid },
): Promise<S> {
  const { bare, gitDir } = builder.snapshot.repository;
  const reason = await checkoutReason(builder.context, attempt);
  const checkout = reason && { ...reason, separate: bare || !!(await actionInProgress(builder.git, gitDir)) };
  const whole = {
    ...step,
    commands: [switchCommand(HEADS + step.branch), ...commands],
    conflicts: attempt.conflicts,
    driven: attempt.driven,
    isGuess: [step.branch, 'source' in step ? shortRef(step.source) : ''].some((name) => builder.isGuess(name)),
    checkout,
  };
  if (step.movesEntries && attempt.carried)
    builder.warn(`On ${step.branch}, the new entries of ${listed(attempt.carried)} go under the unreleased changes.`);
  if (whole.isGuess || isUnsure(attempt)) builder.markGuess(step.branch);
  builder.add(whole);
  return whole;
}

export async function addOneCommit<S extends BranchStep>(
  builder: PlanBuilder<Layout>,
  step: S,
  commands: string[][],
  attempt: Attempt,
  commit: Commit,
  message = messageOf(commit),
): Promise<S> {
  const tip = await builder.target(step.branch);
  const standIn = await builder.standIn(attempt.tree, [tip], message);
  builder.advance(step.branch, standIn);
  return addOnBranch(builder, { ...step, standIn, ...showing(builder, [commit]) }, commands, { ...attempt, tip });
}

export async function summarise(
  builder: PlanBuilder<Layout>,
  revs: string[],
  filters = ['--no-merges'],
): Promise<Pick<Step, 'commits' | 'commitCount'>> {
  const [commits, commitCount] = await Promise.all([
    readCommits(builder.git, revs, [...filters, `--max-count=${COMMITS_SHOWN}`]),
    countCommits(builder.git, revs, filters),
  ]);
  return { ...showing(builder, commits), commitCount };
}

export function showing(builder: PlanBuilder<Layout>, commits: CommitSummary[]): Pick<Step, 'commits' | 'commitCount'> {
  // A commit that an earlier step will make has no id yet.
  const shown = commits
    .slice(0, COMMITS_SHOWN)
    .map(({ oid, subject }) => ({ oid: builder.isPlanned(oid) ? '(new)' : oid, subject }));
  return { commits: shown, commitCount: commits.length };
}
