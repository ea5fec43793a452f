import { existsSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Git, Oid } from './git';
import { actionInProgress, readStateFile, type GitAction } from './state';

export interface Worktree {
  path: string;
  /** The full name of the branch that is checked out. */
  ref?: string;
}

/** For moves that are Branchwise's own housekeeping rather than the user's. */
export const NO_HOOKS = ['-c', 'core.hooksPath=/dev/null'];

/** Those whose folder exists. */
export async function listWorktrees(git: Git): Promise<Worktree[]> {
  const worktrees: Worktree[] = [];
  for (const record of await git.records(['worktree', 'list', '--porcelain', '-z'])) {
    if (record.startsWith('worktree ')) worktrees.push({ path: resolve(record.slice('worktree '.length)) });
    else if (record.startsWith('branch ')) worktrees.at(-1)!.ref = record.slice('branch '.length);
    else if (record === 'bare') worktrees.pop();
  }
  // For a submodule, or with a separate git directory, git lists that directory in place of the main work tree.
  const [main] = worktrees;
  if (main && !existsSync(join(main.path, '.git')) && existsSync(join(main.path, 'HEAD'))) {
    const from = resolve(await gitDirOf(git)) === main.path ? git : git.at(main.path);
    main.path = resolve((await from.line(['rev-parse', '--show-toplevel'], { ok: 'any' })) || main.path);
  }
  return worktrees.filter(({ path }) => existsSync(path));
}

export const gitDirOf = (git: Git): Promise<string> => git.line(['rev-parse', '--absolute-git-dir']);
export const actionAt = async (git: Git): Promise<GitAction | undefined> => actionInProgress(await gitDirOf(git));

/** The full name of the branch that a rebase is rewriting while HEAD is detached. */
export const rebasedRef = (gitDir: string): string | undefined =>
  readStateFile(gitDir, 'rebase-merge/head-name') ?? readStateFile(gitDir, 'rebase-apply/head-name');

export async function addWorktree(git: Git, path: string, commit: Oid): Promise<void> {
  await git.run([...NO_HOOKS, 'worktree', 'add', '--force', '--force', '--detach', path, commit], { plain: true });
}

/** Only for worktrees that Branchwise made: whatever they hold is gone afterwards. */
export async function removeWorktree(git: Git, path: string): Promise<void> {
  rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  await git.run(['worktree', 'remove', '--force', '--force', path], { ok: 'any' });
}

/** The paths that differ from HEAD, staged or not. */
export const uncommittedPaths = async (git: Git, untracked = false): Promise<string[]> =>
  (await status(git, untracked)).map((record) => record.slice(3));

/** Tracked files that were edited since they were last staged. */
export const unstagedPaths = async (git: Git): Promise<string[]> =>
  (await status(git, false)).filter((record) => record[1] === 'M').map((record) => record.slice(3));

function status(git: Git, untracked: boolean): Promise<string[]> {
  const options = ['--no-renames', `--untracked-files=${untracked ? 'all' : 'no'}`, '--ignore-submodules=all'];
  return git.records(['status', '--porcelain', '-z', ...options]);
}

export const isDirty = async (git: Git): Promise<boolean> => (await uncommittedPaths(git)).length > 0;

export const hasStagedChanges = async (git: Git): Promise<boolean> =>
  !(await git.holds(['diff-index', '--cached', '--quiet', 'HEAD', '--']));
