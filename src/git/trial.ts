// Merges and cherry-picks in memory. Nothing but unreferenced objects is written.
import type { Git, Oid } from './git';
import type { Commit } from './log';
import { emptyTree, standInCommit } from './objects';

export interface Trial {
  /** With conflict markers in the files that conflict. */
  tree: Oid;
  conflicts: string[];
}

export async function trialMerge(git: Git, ours: Oid, theirs: Oid): Promise<Trial> {
  const options = ['--write-tree', '-z', '--name-only', '--no-messages', '--allow-unrelated-histories'];
  const { code, stdout } = await git.run(['merge-tree', ...options, ours, theirs], {
    ok: [0, 1],
    plain: git.options.online,
  });
  const [tree, ...conflicts] = stdout.toString().split('\0').filter(Boolean);
  // Some conflicts, such as a split directory rename, belong to no single file.
  return { tree: tree!, conflicts: code && !conflicts.length ? ['(a renamed folder)'] : conflicts };
}

/** A three-way merge of trees. Stand-in commits set the base, as `--merge-base` needs Git 2.40. */
export async function trialThreeWay(git: Git, base: string, ours: string, theirs: string): Promise<Trial> {
  const root = await standInCommit(git, base, []);
  const sides = await Promise.all([
    standInCommit(git, ours, [root], 'ours'),
    standInCommit(git, theirs, [root], 'theirs'),
  ]);
  return trialMerge(git, ...sides);
}

export const parentOrEmpty = async (git: Git, commit: Commit): Promise<Oid> => commit.parents[0] ?? emptyTree(git);

export async function trialPick(git: Git, commit: Commit, onto: Oid): Promise<Trial> {
  return trialThreeWay(git, await parentOrEmpty(git, commit), onto, commit.oid);
}

export async function trialRevert(git: Git, commit: Commit, onto: Oid): Promise<Trial> {
  return trialThreeWay(git, commit.oid, onto, await parentOrEmpty(git, commit));
}
