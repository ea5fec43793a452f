import { existsSync, realpathSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Git, Oid } from './git';
import { HEADS } from './refs';
import { actionInProgress, readStateFile, refsAreFiles, type GitAction } from './state';

export interface Worktree {
  path: string;
  /** The full name of the branch that is checked out. */
  ref?: string;
  /** Its files cannot be seen, as on a disk that is not mounted. They may come back. */
  isMissing?: boolean;
}

export async function listWorktrees(git: Git): Promise<Worktree[]> {
  const worktrees: Worktree[] = [];
  for (const record of await git.records(['worktree', 'list', '--porcelain', '-z'])) {
    const current = worktrees.at(-1);
    if (record.startsWith('worktree ')) worktrees.push({ path: resolve(record.slice('worktree '.length)) });
    else if (current && record.startsWith('branch ')) current.ref = record.slice('branch '.length);
    else if (record === 'bare') worktrees.pop();
  }
  // For a submodule, or with a separate git directory, git lists that directory in place of the main work tree.
  const [main] = worktrees;
  if (main && !existsSync(join(main.path, '.git')) && existsSync(join(main.path, 'HEAD'))) {
    const from = resolve(await gitDirOf(git)) === main.path ? git : git.at(main.path);
    main.path = resolve((await from.line(['rev-parse', '--show-toplevel'], { ok: 'any' })) || main.path);
  }
  // A mount point is an empty folder meanwhile.
  const isMissing = ({ path }: Worktree, i: number): boolean => !existsSync(i ? join(path, '.git') : path);
  return worktrees.map((worktree, i) => ({ ...worktree, isMissing: isMissing(worktree, i) }));
}

/** Saves a process for each step where there is one work tree, and it is on another branch. */
export function mayBeCheckedOut({ commonDir }: { commonDir: string }, ref: string): boolean {
  const head = refsAreFiles(commonDir) && /^ref: (.+)/.exec(readStateFile(commonDir, 'HEAD') ?? '')?.[1];
  return ref.startsWith(HEADS) && (!head || head === ref || existsSync(join(commonDir, 'worktrees')));
}

/** Nearly every step asks, so an ordinary clone is answered without a process. */
export async function gitDirOf(git: Git): Promise<string> {
  const usual = join(git.cwd, '.git');
  const isOrdinary = !git.options.env?.GIT_DIR && existsSync(join(usual, 'HEAD'));
  return isOrdinary ? realpathSync.native(usual) : git.line(['rev-parse', '--absolute-git-dir']);
}

export const commonDirOf = (git: Git): Promise<string> =>
  git.line(['rev-parse', '--path-format=absolute', '--git-common-dir']);
export const actionAt = async (git: Git): Promise<GitAction | undefined> => actionInProgress(git, await gitDirOf(git));

/** The full name of the branch that a rebase is rewriting while HEAD is detached. */
export const rebasedRef = (gitDir: string): string | undefined =>
  readStateFile(gitDir, 'rebase-merge/head-name') ?? readStateFile(gitDir, 'rebase-apply/head-name');

/** Its files are not checked out yet. */
export async function addEmptyWorktree(git: Git, path: string, commit: Oid): Promise<void> {
  await git.run(['worktree', 'add', '--force', '--force', '--no-checkout', '--detach', path, commit]);
}

/** Only for worktrees that Branchwise made: whatever they hold is gone afterwards. */
export async function removeWorktree(git: Git, path: string): Promise<void> {
  await rm(path, { recursive: true, force: true, maxRetries: 3 });
  await git.run(['worktree', 'remove', '--force', '--force', path], { ok: 'any' });
}
