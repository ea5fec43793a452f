import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Git, GitResult, Oid } from '../../git/git';
import { REFLOG_ACTION } from '../../git/refs';
import { hooksFolder, type Repository } from '../../git/repository';
import { addWorktree, NO_HOOKS, removeWorktree } from '../../git/worktrees';
import { stateFolder } from './journal';

/** Runs a command with the hooks of the user's own work tree: a relative core.hooksPath may be untracked. */
export async function withUsersHooks(repository: Repository, git: Git): Promise<Git> {
  const inherited = Number(process.env.GIT_CONFIG_COUNT ?? 0);
  return git.with({
    env: {
      GIT_REFLOG_ACTION: REFLOG_ACTION,
      GIT_CONFIG_COUNT: String(inherited + 1),
      [`GIT_CONFIG_KEY_${inherited}`]: 'core.hooksPath',
      [`GIT_CONFIG_VALUE_${inherited}`]: await hooksFolder(repository.git),
    },
  });
}

/**
 * A private worktree in which steps run as plain git commands. That is what makes hooks, signing, merge drivers
 * and rerere behave as usual while the user's files stay as they are.
 */
export class Scratch {
  readonly path: string;
  private git?: Git;

  constructor(private readonly repository: Repository) {
    this.path = join(stateFolder(repository), 'scratch');
  }

  /** With `ref`, HEAD is that branch, so that hooks and messages see its name. */
  async at(commit: Oid, ref?: string): Promise<Git> {
    const { repository, path } = this;
    if (this.git)
      await this.git.run([...NO_HOOKS, 'checkout', '--quiet', '--force', '--detach', commit], { plain: true });
    else {
      await this.remove();
      await addWorktree(repository.git, path, commit);
      this.git = await withUsersHooks(repository, repository.git.at(path));
    }
    if (ref) await this.git.run(['symbolic-ref', 'HEAD', ref]);
    return this.git;
  }

  /** Stops at the first command that fails. */
  async run(commands: string[][]): Promise<GitResult> {
    let result: GitResult | undefined;
    for (const args of commands) if (!result?.code) result = await this.git!.run(args, { plain: true, ok: 'any' });
    return result!;
  }

  async remove(): Promise<void> {
    this.git = undefined;
    if (existsSync(this.path)) await removeWorktree(this.repository.git, this.path);
  }
}
