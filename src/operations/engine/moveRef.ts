// Moves a ref, and takes along the work trees that have it checked out.
import { addConfig, unsetConfig } from '../../git/config';
import { BranchwiseError, refusal } from '../../git/errors';
import { printed, type Git, type Oid } from '../../git/git';
import { runHook } from '../../git/hooks';
import { textMerger } from '../../git/merger';
import { shortRef, updateRef } from '../../git/refs';
import { actionInProgress } from '../../git/state';
import { gitDirOf, listWorktrees, mayBeCheckedOut, rebasedRef } from '../../git/worktrees';
import type { RefStep } from '../plan/plan';
import { moveWorkTree } from './keptWork';
import { movedError, type Operation } from './operation';
import { separatePath } from './separateWorktree';

export interface RefMove extends Pick<RefStep, 'ref' | 'config' | 'soft' | 'files'> {
  from: Oid | null;
  to: Oid | null;
  /** It adds new commits, and so brings the staged change if this is its branch. */
  addsCommits?: boolean;
  /** The hook that tells a work tree that its files have changed. */
  hook?: 'post-merge' | 'post-checkout';
  /** From `worktreesOn`, if they are known already. */
  worktrees?: string[];
}

/** Its index would stay behind, and the next commit there would take the branch's new commits out again. */
const missingError = (ref: string, path: string): BranchwiseError =>
  refusal(
    `${shortRef(ref)} is checked out in ${path}, which cannot be reached.`,
    'Make that folder available. If it is gone for good, run "git worktree prune", after "git worktree unlock" if it is locked.',
  ).offering('retry');

/** The work trees that have `ref` checked out, apart from the operation's own checkout. Refuses while one is busy with it. */
export async function worktreesOn({ git, entry, rollingBack, repository }: Operation, ref: string): Promise<string[]> {
  const own = rollingBack ? undefined : entry.checkout?.path;
  const paths: string[] = [];
  for (const worktree of mayBeCheckedOut(repository, ref) ? await listWorktrees(git) : []) {
    if (worktree.path === own || (worktree.ref && worktree.ref !== ref)) continue;
    if (worktree.isMissing) {
      if (worktree.ref && worktree.path !== separatePath(repository)) throw missingError(ref, worktree.path);
      continue;
    }
    const there = git.at(worktree.path);
    const gitDir = await gitDirOf(there);
    if ((worktree.ref ?? rebasedRef(gitDir)) !== ref) continue;
    const action = await actionInProgress(there, gitDir);
    if (action)
      throw refusal(
        `A git ${action} is under way on ${shortRef(ref)} in ${worktree.path}.`,
        'Finish or abort it first.',
      ).offering('retry');
    paths.push(worktree.path);
  }
  return paths;
}

async function runAfterHook(operation: Operation, git: Git, hook: RefMove['hook'], from: Oid, to: Oid): Promise<void> {
  if (!hook) return;
  // Hooks compare it with HEAD to see what has changed.
  await git.run(['update-ref', '--no-deref', 'ORIG_HEAD', from]);
  const result = await (hook === 'post-merge' ? runHook(git, hook, '0') : runHook(git, hook, from, to, '1'));
  if (result.code)
    operation.note(`The ${hook} hook failed in ${git.cwd}. ${printed(result).split('\n').at(-1)}`.trim());
}

/** Git may have moved the ref already. If a work tree cannot follow, the ref goes back. */
export async function moveRef(operation: Operation, move: RefMove): Promise<void> {
  const { ref, from, to, soft, config, files } = move;
  if (from === to) return;
  const { git, entry } = operation;
  const staged = entry.stagedChange?.ref === ref ? entry.stagedChange : undefined;
  const base = move.addsCommits ? staged?.base : undefined;
  const worktrees = move.worktrees ?? (await worktreesOn(operation, ref));
  const [first] = worktrees;
  if (!to && first)
    throw refusal(`${shortRef(ref)} is checked out in ${first}.`, 'Switch to another branch there first.').offering(
      'retry',
    );
  // From a work tree that has the branch, the move also enters the reflog of its HEAD.
  const mover = first ? git.at(first) : git;
  try {
    await updateRef(mover, ref, from, to, entry.plan.title);
  } catch (error) {
    const now = await operation.read(ref);
    if (now !== to) throw now === from ? error : movedError(ref);
  }
  const followers = from && to && !soft ? worktrees.map((path) => ({ git: git.at(path), from, to })) : [];
  try {
    for (const follower of followers)
      await moveWorkTree(operation, follower.git, base ?? follower.from, files ?? follower.to);
  } catch (error) {
    await updateRef(mover, ref, to, from, 'its work tree could not follow');
    throw error;
  }
  for (const key of new Set(config?.map(([name]) => name))) await unsetConfig(git, key);
  for (const [key, value] of to ? (config ?? []) : []) await addConfig(git, key, value);
  for (const follower of followers) await runAfterHook(operation, follower.git, move.hook, follower.from, follower.to);

  if (base) entry.stagedChange = undefined;
  else if (staged && from && to && !soft) {
    const merger = await textMerger(git);
    entry.stagedChange = { ref, base: (await merger.threeWay(from, staged.base, to)).tree };
  }
  entry.expected[ref] = to;
  operation.record({ kind: 'ref', ref, from, to, config, soft, base });
}
