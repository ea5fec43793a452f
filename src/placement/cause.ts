import type { Git, Oid } from '../git/git';
import { describeCommits } from '../git/log';
import { probeObjects } from '../git/objects';
import { NONE } from '../workflow/graph';
import { activeBranches, type Layout } from '../workflow/layout';
import type { Snapshot } from '../workflow/snapshot';
import { branchesHolding } from './home';

/** A commit that a message blames for the fault, with the maintained branches that have it. */
export interface Cause {
  id: string;
  holders: string[];
}

const BLAMING =
  /(?:^Fixes:|This reverts|\b(?:regress\w*|introduced|caused|broken?|bisect\w*)(?: \w+){0,2}? (?:in|by|from|since|with|to)|\bsince)\s+(?:commit\s+)?([0-9a-f]{7,64})\b/gim;

export const citedCauses = (message: string): string[] =>
  [...new Set([...message.slice(0, 8000).matchAll(BLAMING)].map((match) => match[1]!.toLowerCase()))].slice(0, 3);

/** Ids that name no commit here are left out. */
export async function resolveCauses(git: Git, layout: Layout, ids: string[]): Promise<Cause[]> {
  const objects = await probeObjects(git, ids);
  const known = ids.flatMap((id, i): [string, Oid][] => (objects[i]?.type === 'commit' ? [[id, objects[i].oid]] : []));
  return Promise.all(
    known.map(async ([id, oid]) => ({
      id,
      holders: await branchesHolding(git, layout, await describeCommits(git, [oid])),
    })),
  );
}

/** Those of the ids that the snapshot's graph has. Starts no git process. */
export function causesInGraph(snapshot: Snapshot, ids: string[]): Cause[] {
  return ids.flatMap((id) => {
    const node = snapshot.graph.findPrefix(id);
    const holders = activeBranches(snapshot).filter(({ ancestry }) => ancestry?.has(node));
    return node === NONE ? [] : [{ id, holders: holders.map(({ name }) => name) }];
  });
}
