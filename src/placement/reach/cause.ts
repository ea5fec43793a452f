import type { Git, Oid } from '../../git/git';
import { readCommit } from '../../git/log';
import { probeObjects } from '../../git/objects';
import { NONE } from '../../workflow/graph/graph';
import { activeBranches, stableBranches, type Layout } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import { branchesHolding } from '../change/baseBranch';
import { LONGEST_MESSAGE } from '../intent/subject';
import { findPresence } from '../presence/findPresence';
import { hasChange } from '../presence/presence';

const MOST_CAUSES = 3;

/** A commit that a message blames for the fault, with the maintained branches that have it or a copy. */
export interface Cause {
  id: string;
  holders: string[];
  /** The copy on each holder that lacks the commit itself. */
  copies?: Record<string, Oid>;
}

const BLAMING =
  /(?:^Fixes:|This reverts|\b(?:regress\w*|introduced|caused|broken?|bisect\w*)(?: \w+){0,2}? (?:in|by|from|since|with|to)|\bsince)\s+(?:commit\s+)?([0-9a-f]{7,64})\b/gim;

export const citedCauses = (message: string): string[] =>
  [...new Set([...message.slice(0, LONGEST_MESSAGE).matchAll(BLAMING)].map(([, id = '']) => id.toLowerCase()))].slice(
    0,
    MOST_CAUSES,
  );

/** Ids that name no commit here are left out. */
export async function resolveCauses(git: Git, layout: Layout, ids: string[]): Promise<Cause[]> {
  const objects = await probeObjects(git, ids);
  const known = ids.flatMap((id, i): [string, Oid][] => (objects[i]?.type === 'commit' ? [[id, objects[i].oid]] : []));
  return Promise.all(known.map(([id, oid]) => resolveCause(git, layout, id, oid)));
}

async function resolveCause(git: Git, layout: Layout, id: string, oid: Oid): Promise<Cause> {
  const commit = await readCommit(git, oid);
  const holders = await branchesHolding(git, layout, [commit]);
  const copies: Record<string, Oid> = {};
  for (const { name, latest } of stableBranches(layout).filter((branch) => !holders.includes(branch.name))) {
    const presence = await findPresence(layout, git, commit, latest);
    if (presence.copy && hasChange(presence)) copies[name] = presence.copy.oid;
  }
  return { id, holders: [...holders, ...Object.keys(copies)], copies };
}

/** Those of the ids that the snapshot's graph has. Starts no git process, and so knows no copies. */
export function causesInGraph(snapshot: Snapshot, ids: string[]): Cause[] {
  return ids.flatMap((id) => {
    const node = snapshot.graph.findPrefix(id);
    const holders = activeBranches(snapshot).filter(({ ancestry }) => ancestry?.has(node));
    return node === NONE ? [] : [{ id, holders: holders.map(({ name }) => name) }];
  });
}
