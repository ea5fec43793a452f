// What a proposal does to the target's version of each file.
import type { Git, Oid } from '../../git/git';
import { namesAt, probeObjects } from '../../git/objects';
import type { Conflict, FileAction } from '../conflicts';
import type { Proposal } from './proposal';

export interface ProposedDiff {
  path: string;
  from?: Oid;
  to?: Oid;
}

/** Empty where it leaves the target as it is. */
export async function diffsOf(
  git: Git,
  { situation, conflict }: Omit<FileAction, 'git'>,
  { files }: Proposal,
): Promise<ProposedDiff[]> {
  const others = await probeObjects(git, namesAt(situation.ours.oid ?? 'HEAD', files.slice(1)));
  const before = [conflict.stages[2], ...others].map((each) => each?.oid);
  return files
    .map(({ path, entry }, i) => ({ path, from: before[i], to: entry?.oid }))
    .filter(({ from, to }) => from !== to);
}

/** With nothing to show of the result, the user needs to see what is left out. */
export const leftOutDiff = ({ path, stages }: Conflict): ProposedDiff => ({
  path,
  from: stages[1]?.oid,
  to: stages[3]?.oid,
});
