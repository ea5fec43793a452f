// A second work tree, for those who would rather not resolve a conflict in their own.
import { existsSync } from 'node:fs';
import { symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { readConfig, withoutRecursion, withSettings } from '../../git/config';
import { changedFiles } from '../../git/diff';
import type { Git, Oid } from '../../git/git';
import { hooksFolder } from '../../git/hooks';
import { stateFolder, type Repository } from '../../git/repository';
import { untrackedFiles, untrackedPaths } from '../../git/status';
import { addEmptyWorktree, gitDirOf, removeWorktree } from '../../git/worktrees';
import { readUnstaged } from '../../uncommitted/changes';
import { filesAt, savedPlace, saveFiles } from '../../uncommitted/saved';
import { FEW, listed } from '../../util/words';
import type { Operation } from './operation';

/** These describe one work tree, and must not be passed on to another. */
const OWN_SETTINGS = /^(core\.(bare|worktree|sparsecheckout\w*|hookspath)|index\.sparse|include(if\..*)?\.path)$/;

export const separatePath = (repository: Repository): string => join(stateFolder(repository), 'resolve');

/** A git for it with the user's hooks and settings. `includeIf "gitdir:…"` and a relative core.hooksPath miss it. */
export async function separateGit(operation: Operation, path: string): Promise<Git> {
  const git = operation.git.at(path);
  const [own, there] = [await operation.config(), await readConfig(git)];
  const missed = own.keysMatching(/./).filter((key) => !OWN_SETTINGS.test(key) && own.get(key) !== there.get(key));
  return withSettings(git, [
    ...missed.map((key) => [key, own.get(key) ?? ''] as const),
    ['core.hooksPath', await hooksFolder(operation.git)],
  ]);
}

export async function createSeparate(operation: Operation, path: string, commit: Oid): Promise<void> {
  const { git, repository } = operation;
  await removeWorktree(git, path);
  await addEmptyWorktree(git, path, commit);
  // git-crypt looks for its key in the git directory of the work tree.
  const keys = join(repository.gitDir, 'git-crypt');
  if (existsSync(keys)) await symlink(keys, join(await gitDirOf(git.at(path)), 'git-crypt'), 'junction');
  await withoutRecursion(await separateGit(operation, path)).run(['read-tree', '--reset', '-u', 'HEAD'], {
    plain: true,
  });
}

/** Ignored files count, such as local settings, but whole ignored folders of packages and build output do not. */
async function uncommittedFiles(git: Git): Promise<string[]> {
  const changes = [...(await changedFiles(git, { from: 'HEAD', to: 'index' })), ...(await readUnstaged(git)).unstaged];
  const untracked: string[][] = [await untrackedPaths(git)];
  // A repository inside it is listed as a folder.
  for (const path of await untrackedFiles(git)) untracked.push(await filesAt(git.cwd, path.replace(/\/$/, '')));
  return [...changes.map(({ path }) => path), ...untracked.flat()];
}

export async function removeSeparate(operation: Operation, path: string): Promise<void> {
  const { git, entry } = operation;
  // One without an index was never filled.
  if (existsSync(join(path, '.git')) && existsSync(join(await gitDirOf(git.at(path)), 'index'))) {
    const files = await uncommittedFiles(git.at(path));
    const saved = await saveFiles(git.at(path), `Left in the separate worktree of “${entry.plan.title}”`, files);
    if (saved) {
      const place = savedPlace({ ...saved, worktree: entry.worktree });
      operation.note(
        `Your uncommitted ${listed(saved.paths, FEW)} from the separate worktree can be found in ${place}.`,
      );
    }
  }
  await removeWorktree(git, path);
}

/** Version 0.1.0 ran clean steps in a private worktree, and left it behind when it crashed. */
export async function removeOldScratch({ git, repository }: Operation): Promise<void> {
  const path = join(stateFolder(repository), 'scratch');
  if (existsSync(path)) await removeWorktree(git, path);
}
