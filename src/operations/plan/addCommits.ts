// The steps that commit the user's own change, a revert, or a rebased series.
import type { Oid } from '../../git/git';
import { isMerge, type Commit } from '../../git/log';
import { shortOid } from '../../git/refs';
import type { Layout } from '../../workflow/layout';
import { attemptCommit, commitCommands } from '../engine/steps/commit';
import { attemptRebase, rebaseArguments } from '../engine/steps/rebase';
import { attemptRevert, revertArguments, revertMessage } from '../engine/steps/revert';
import { addOnBranch, addOneCommit, showing } from './onBranch';
import type { BranchStep, RebaseStep, RevertStep } from './plan';
import type { PlanBuilder, Source } from './planBuilder';

/** Commits the user's own change. Adds no step when the branch already has it. */
export async function addCommit(
  builder: PlanBuilder<Layout>,
  commit: Commit,
  on: string,
): Promise<BranchStep | undefined> {
  const attempt = await attemptCommit(builder.context, commit, (await builder.source(on)).oid);
  const step: BranchStep = {
    kind: 'commit',
    sentence: `Commit the change on ${on}`,
    commands: [],
    branch: on,
    commit: commit.oid,
  };
  return attempt.commit && addOneCommit(builder, step, commitCommands(commit.oid), attempt, commit);
}

export async function addRevert(
  builder: PlanBuilder<Layout>,
  commit: Commit,
  on: string,
  sentence = `Revert ${shortOid(commit.oid)} on ${on}`,
): Promise<BranchStep> {
  const attempt = await attemptRevert(builder.context, commit, await builder.target(on));
  const step: RevertStep = {
    kind: 'revert',
    sentence,
    commands: [],
    branch: on,
    commit: commit.oid,
    isMerge: isMerge(commit),
  };
  return addOneCommit(
    builder,
    step,
    [revertArguments(step)],
    attempt,
    commit,
    await revertMessage(builder.git, commit),
  );
}

/** `commits` are those to show: the ones of the branch that `upstream` lacks, oldest first. */
export async function addRebase(
  builder: PlanBuilder<Layout>,
  name: string,
  onto: Pick<Source, 'label' | 'oid'>,
  upstream: Oid,
  commits: Commit[],
  options: Pick<RebaseStep, 'reapplyCopies' | 'force'> = {},
): Promise<void> {
  const tip = await builder.target(name);
  const sentence = `Rebase ${name} onto ${onto.label}`;
  const step: RebaseStep = {
    kind: 'rebase',
    sentence,
    commands: [],
    branch: name,
    onto: onto.oid,
    upstream,
    ...options,
  };
  const attempt = await attemptRebase(builder.context, step, tip);
  await addOnBranch(builder, { ...step, ...showing(builder, commits) }, [rebaseArguments(step)], { ...attempt, tip });
  builder.advance(name, commits.length ? await builder.standIn(attempt.tree, [onto.oid]) : onto.oid);
}
