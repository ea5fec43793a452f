// Tries a cherry-pick in memory, to say beforehand how it would go.
import type { BranchAt } from '../../conflicts/proposals/adaptedCopy';
import { coverage, unsettled } from '../../conflicts/proposals/proposal';
import type { Git, Oid } from '../../git/git';
import type { Commit } from '../../git/log';
import { driverNames, type DrivenFile } from '../../git/mergeDrivers';
import { mergerFor } from '../../git/merger';
import { treeOf } from '../../git/objects';
import { cached } from '../../util/memoryCache';
import { listed } from '../../util/words';
import type { Snapshot } from '../../workflow/snapshot';
import type { Needs } from '../plan/plan';
import { describeDriven, describeNeeds } from '../plan/preview';
import { findNeeds, tryWithProposals } from './prerequisites';

export type PickOutlook =
  /** `applies`: without a conflict, but what its lines use has not been looked for yet. */
  | { state: 'applies' | 'clean' | 'there' }
  | { state: 'driver'; file: DrivenFile }
  | { state: 'conflicts' | 'proposal'; paths: string[]; proposed?: string }
  | { state: 'needs-earlier' | 'lacks' | 'breaks'; paths: string[]; proposed?: string; needs: Needs };

/** Does not look for proposals, missing names or earlier changes, which takes several times as long. */
export function tryPickQuickly(snapshot: Snapshot, git: Git, commit: Commit, tip: Oid): Promise<PickOutlook> {
  return cached(`pick ${commit.oid} ${tip} ${driverNames(snapshot.config)}`, async (): Promise<PickOutlook> => {
    const { conflicts: paths, tree, driven } = await mergerFor({ ...snapshot, git }).pick(commit, tip);
    if (paths.length) return { state: 'conflicts', paths };
    if (driven[0]) return { state: 'driver', file: driven[0] };
    return { state: tree === (await treeOf(git, tip)) ? 'there' : 'applies' };
  });
}

export const isFinal = ({ state }: PickOutlook): boolean => state !== 'conflicts' && state !== 'applies';

export async function tryPick(snapshot: Snapshot, git: Git, commit: Commit, target: BranchAt): Promise<PickOutlook> {
  const outlook = await tryPickQuickly(snapshot, git, commit, target.tip);
  if (isFinal(outlook)) return outlook;
  const pick = await tryWithProposals(snapshot, git, commit, target);
  const needs = await findNeeds(snapshot, git, pick);
  const { conflicts: paths, proposals } = pick;
  const proposed = coverage(paths, proposals);
  if (needs.earlier.length) return { state: 'needs-earlier', paths, proposed, needs };
  if (needs.lacking.length) return { state: 'lacks', paths, proposed, needs };
  if (needs.breaks?.length) return { state: 'breaks', paths, proposed, needs };
  if (!paths.length) return { state: 'clean' };
  return { state: unsettled(paths, proposals).length ? 'conflicts' : 'proposal', paths, proposed };
}

export function describeOutlook(outlook: PickOutlook): string {
  if (outlook.state === 'driver') return `${outlook.file.path}: ${describeDriven(outlook.file)}`;
  if (!('paths' in outlook))
    return { applies: 'applies', clean: 'clean', there: 'changes nothing there' }[outlook.state];
  const { paths, proposed } = outlook;
  const conflicts = paths.length ? [`conflicts${proposed ? `, ${proposed},` : ''} in ${listed(paths, 3)}`] : [];
  return [...conflicts, ...('needs' in outlook ? describeNeeds(outlook.needs) : [])].join('; ');
}
