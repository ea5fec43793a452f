// Merges and cherry-picks in memory. Nothing but unreferenced objects is written.
import { failure, type Git, type Oid } from './git';
import type { Commit } from './log';
import { emptyTree, standInCommit } from './objects';
import { parseStages, type Stages } from './staging';

export interface Trial {
  /** With conflict markers in the files that conflict. */
  tree: Oid;
  conflicts: string[];
  /** What the index would hold for each conflict. */
  stages: Map<string, Stages>;
  /** The files that both sides changed, for which a merge driver was chosen. */
  merged: string[];
}

export async function trialMerge(git: Git, ours: Oid, theirs: Oid): Promise<Trial> {
  const options = ['--write-tree', '-z', '--messages', '--allow-unrelated-histories'];
  const args = ['merge-tree', ...options, ours, theirs];
  const result = await git.run(args, { ok: [0, 1], plain: git.options.online });
  const [tree = '', ...records] = result.stdout.toString().split('\0');
  if (!tree) throw failure(args, result);
  const end = records.indexOf('');
  const stages = parseStages(records.slice(0, end));
  // Some conflicts, such as a split directory rename, belong to no single file.
  const conflicts = result.code && !stages.size ? ['(a renamed folder)'] : [...stages.keys()];
  return { tree, conflicts, stages, merged: mergedPaths(records.slice(end + 1)) };
}

/** Each message is a count, that many paths, a type that is never translated, and a text. */
function mergedPaths(records: string[]): string[] {
  const merged: string[] = [];
  let at = 0;
  while (Number(records[at]) > 0) {
    const typeAt = at + 1 + Number(records[at]);
    if (records[typeAt] === 'Auto-merging') merged.push(records[at + 1] ?? '');
    at = typeAt + 2;
  }
  return merged;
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
