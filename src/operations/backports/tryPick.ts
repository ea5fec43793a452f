// Would these picks apply? One answer for the board's cells and the choice of branches. A plan asks the same of its steps.
import type { BranchAt } from '../../conflicts/proposals/adaptedCopy';
import { coverage, unsettled, type Proposal } from '../../conflicts/proposals/proposal';
import type { Git } from '../../git/git';
import { messageOf, type Commit } from '../../git/log';
import type { DrivenFile } from '../../git/mergeDrivers';
import { standInCommit, treeOf } from '../../git/objects';
import { listed } from '../../util/words';
import type { Snapshot } from '../../workflow/snapshot';
import type { Needs } from '../plan/plan';
import { describeDriven, describeNeeds } from '../plan/preview';
import { findNeeds, tryWithProposals } from './prerequisites';

/**
 * How closely to look; each takes several times as long as the one before. `conflicts` only merges, `faults` also reads
 * a clean result, and `remedies` adds proposals and the earlier commits that help.
 */
export type TrialDepth = 'conflicts' | 'faults' | 'remedies';

export interface PickOutlook {
  /** `applies`: without a conflict, but what its lines use has not been looked for. */
  state: 'applies' | 'clean' | 'there' | 'driver' | 'conflicts' | 'proposal' | 'needs-earlier' | 'lacks' | 'breaks';
  text: string;
}

/** Each commit is tried on the result of the one before. */
export async function tryPicks(
  snapshot: Snapshot,
  git: Git,
  commits: Commit[],
  branch: BranchAt,
  depth: TrialDepth,
): Promise<PickOutlook> {
  const needs: Required<Needs> = { lacking: [], breaks: [], earlier: [] };
  const [paths, proposals, driven]: [string[], Proposal[], DrivenFile[]] = [[], [], []];
  let { tip } = branch;
  for (const commit of commits) {
    const pick = await tryWithProposals(snapshot, git, commit, { ...branch, tip }, depth === 'remedies' ? Infinity : 0);
    paths.push(...pick.conflicts.filter((path) => !paths.includes(path)));
    proposals.push(...pick.proposals);
    driven.push(...(pick.driven ?? []));
    if (depth === 'remedies' || (depth === 'faults' && !paths.length)) {
      const { lacking, breaks = [], earlier } = await findNeeds(snapshot, git, pick, depth === 'remedies');
      needs.lacking.push(...lacking);
      needs.breaks.push(...breaks);
      needs.earlier.push(...earlier);
    }
    tip = commit === commits.at(-1) ? pick.result : await standInCommit(git, pick.result, [tip], messageOf(commit));
  }
  const proposed = coverage(paths, proposals);
  const conflicts = paths.length ? [`conflicts${proposed ? `, ${proposed},` : ''} in ${listed(paths, 3)}`] : [];
  const text = [...conflicts, ...describeNeeds(needs)].join('; ');
  if (needs.earlier.length) return { state: 'needs-earlier', text };
  if (needs.lacking.length) return { state: 'lacks', text };
  if (needs.breaks.length) return { state: 'breaks', text };
  if (paths.length) return { state: unsettled(paths, proposals).length ? 'conflicts' : 'proposal', text };
  if (driven[0]) return { state: 'driver', text: `${driven[0].path}: ${describeDriven(driven[0])}` };
  if ((await treeOf(git, tip)) === (await treeOf(git, branch.tip)))
    return { state: 'there', text: 'changes nothing there' };
  return depth === 'conflicts' ? { state: 'applies', text: 'applies' } : { state: 'clean', text: 'clean' };
}
