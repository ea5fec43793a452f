// The conflicts that wait, in an operation of Branchwise or in one that git started.
import { existsSync } from 'node:fs';
import { readConflicts, type Conflicts } from '../conflicts/conflicts';
import type { Proposal } from '../conflicts/proposals/proposal';
import { proposeForStopped, surroundingsIn } from '../conflicts/proposals/stopped';
import { badInput } from '../git/errors';
import type { Git } from '../git/git';
import type { Repository } from '../git/repository';
import { gitDirOf } from '../git/worktrees';
import { stopOf } from '../operations/engine/entry';
import { Journal } from '../operations/engine/journal';
import { surroundingsOf } from '../operations/engine/proposals';
import { CHOOSE_WORKTREE } from '../operations/engine/stop';
import { isBranchStep } from '../operations/plan/plan';
import { readLayout } from './repository';
import { warn } from './terminal';

export interface Waiting {
  /** In the work tree that has the conflicts. */
  git: Git;
  conflicts: Conflicts;
  proposals: Proposal[];
}

export async function readWaiting(repository: Repository, branches?: string): Promise<Waiting> {
  const entry = new Journal(repository, warn).open();
  const step = entry?.checkout && entry.plan.steps[entry.next];
  const git = repository.git.at(entry?.checkout?.path ?? repository.root).with({ online: true });
  const conflicts =
    existsSync(git.cwd) &&
    (await readConflicts(git, await gitDirOf(git), isBranchStep(step) ? step.branch : undefined));
  if (!conflicts || !conflicts.files.length) {
    const isNotCheckedOut = stopOf(entry)?.reason === CHOOSE_WORKTREE;
    const hint = isNotCheckedOut
      ? 'Run "git branchwise continue" with --stash or --worktree first.'
      : 'Run this when a merge, a cherry-pick or a rebase has stopped on one.';
    throw badInput('No conflict is waiting in a work tree.', hint);
  }
  const surroundings = isBranchStep(step)
    ? await surroundingsOf(git, step)
    : surroundingsIn(await readLayout(branches), conflicts);
  return { git, conflicts, proposals: await proposeForStopped(repository, git, conflicts, surroundings) };
}
