// One run of `git merge-tree`. merger.ts decides where, and under which attributes.
import { failure, type Git, type Oid } from './git';
import { parseStages, type Stages } from './staging';

export interface MergedTree {
  /** With conflict markers in the files that conflict. */
  tree: Oid;
  conflicts: string[];
  /** What the index would hold for each conflict. */
  stages: Map<string, Stages>;
  /** The files that both sides changed, so that their attributes count. */
  merged: string[];
}

/** At this level git also names the files that it merged to get one base out of several. */
const EVERY_MESSAGE = { GIT_MERGE_VERBOSITY: '5' };

export async function mergeTree(git: Git, ours: Oid, theirs: Oid, options: string[] = []): Promise<MergedTree> {
  const flags = ['--write-tree', '-z', '--messages', '--allow-unrelated-histories', ...options];
  const args = ['merge-tree', ...flags, ours, theirs];
  const result = await git.run(args, { ok: [0, 1], env: EVERY_MESSAGE });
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
  const merged = new Set<string>();
  let at = 0;
  while (Number(records[at]) > 0) {
    const typeAt = at + 1 + Number(records[at]);
    if (records[typeAt] === 'Auto-merging') merged.add(records[at + 1] ?? '');
    at = typeAt + 2;
  }
  return [...merged];
}
