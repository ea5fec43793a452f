// Tries a cherry-pick in memory, to say beforehand how it would go.
import { branchesBetween, type BranchAt } from '../../conflicts/proposals/adaptedCopy';
import { coverage } from '../../conflicts/proposals/proposal';
import type { Git, Oid } from '../../git/git';
import type { Commit } from '../../git/log';
import { driverNames, type DrivenFile } from '../../git/mergeDrivers';
import { mergerFor } from '../../git/merger';
import { treeOf } from '../../git/objects';
import { shortOid } from '../../git/refs';
import { cached } from '../../util/memoryCache';
import { listed } from '../../util/words';
import type { Snapshot } from '../../workflow/snapshot';
import { proposeForPick } from '../engine/proposals';
import { describeDriven } from '../plan/preview';
import { missingPrerequisites } from './prerequisites';

export type PickOutlook =
  | { state: 'clean' | 'there' }
  | { state: 'driver'; file: DrivenFile }
  | { state: 'conflicts' | 'proposal'; paths: string[]; proposed?: string }
  | { state: 'needs-earlier'; paths: string[]; proposed?: string; earlier: Commit[] };

/** Does not look for proposals or earlier changes, which takes several times as long. */
export function tryPickQuickly(snapshot: Snapshot, git: Git, commit: Commit, tip: Oid): Promise<PickOutlook> {
  return cached(`pick ${commit.oid} ${tip} ${driverNames(snapshot.config)}`, async (): Promise<PickOutlook> => {
    const { conflicts: paths, tree, driven } = await mergerFor({ ...snapshot, git }).pick(commit, tip);
    if (paths.length) return { state: 'conflicts', paths };
    if (driven[0]) return { state: 'driver', file: driven[0] };
    return { state: tree === (await treeOf(git, tip)) ? 'there' : 'clean' };
  });
}

export async function tryPick(snapshot: Snapshot, git: Git, commit: Commit, target: BranchAt): Promise<PickOutlook> {
  const { name, tip } = target;
  const outlook = await tryPickQuickly(snapshot, git, commit, tip);
  if (outlook.state !== 'conflicts') return outlook;
  const earlier = await missingPrerequisites(snapshot, git, commit, tip, outlook.paths);
  const context = { ...snapshot, git };
  const trial = await mergerFor(context).pick(commit, tip);
  const proposals = await proposeForPick(context, commit, trial, target, branchesBetween(snapshot, name));
  const { paths } = outlook;
  const proposed = coverage(paths, proposals);
  const sure = proposals.filter(({ isSure }) => isSure).length;
  if (earlier.length && sure < paths.length) return { state: 'needs-earlier', paths, proposed, earlier };
  return { state: proposed === 'with a proposal' ? 'proposal' : 'conflicts', paths, proposed };
}

export function describeOutlook(outlook: PickOutlook): string {
  if ('paths' in outlook && outlook.state !== 'needs-earlier')
    return `conflicts${outlook.proposed ? `, ${outlook.proposed},` : ''} in ${listed(outlook.paths, 3)}`;
  if (outlook.state === 'driver') return `${outlook.file.path}: ${describeDriven(outlook.file)}`;
  if (outlook.state !== 'needs-earlier') return outlook.state === 'clean' ? 'clean' : 'changes nothing there';
  return `needs ${listed(
    outlook.earlier.map(({ oid, subject }) => `${shortOid(oid)} (${subject})`),
    3,
  )}${outlook.proposed ? `, or conflicts, ${outlook.proposed}` : ''}`;
}
