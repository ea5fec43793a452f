// How a commit stands to a branch that it might be merged into.
import type { Git, Oid } from './git';
import { mergeBase, not } from './log';

/** `contained`: the branch has it. `ahead`: it has all of the branch, so a fast-forward would do. */
export type Relation = 'contained' | 'ahead' | 'diverged' | 'unrelated';

export async function relationOf(git: Git, source: Oid, tip: Oid): Promise<Relation> {
  const base = await mergeBase(git, tip, source);
  if (!base) return 'unrelated';
  if (base === source) return 'contained';
  return base === tip ? 'ahead' : 'diverged';
}

export interface Comparison {
  relation: Relation;
  /** Those that the branch lacks, merges apart, newest first. */
  commits: { oid: Oid; subject: string }[];
}

/** One walk lists the commits and, by their parents, nearly always settles the relation too. */
export async function compare(git: Git, source: Oid, tip: Oid): Promise<Comparison> {
  const lines = await git.lines(['rev-list', '--no-commit-header', '--format=%H %P%x00%s', source, not(tip), '--']);
  const lacking = lines.map((line) => {
    const [ids = '', subject = ''] = line.split('\0');
    const [oid = '', ...parents] = ids.trim().split(' ');
    return { oid, parents, subject };
  });
  const commits = lacking.filter(({ parents }) => parents.length < 2);
  const parents = new Set(lacking.flatMap((commit) => commit.parents));
  if (!lacking.length) return { relation: 'contained', commits };
  if (parents.has(tip)) return { relation: 'ahead', commits };
  for (const { oid } of lacking) parents.delete(oid);
  return { relation: parents.size ? 'diverged' : await relationOf(git, source, tip), commits };
}
