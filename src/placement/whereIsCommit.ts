import type { Commit } from '../git/log';
import { shortOid } from '../git/refs';
import { findCopy } from '../workflow/copies/findCopy';
import type { Copy } from '../workflow/copies/recogniser';
import { activeBranches, branchesAbove } from '../workflow/layout';
import type { Snapshot } from '../workflow/snapshot';
import { readChange } from './change/change';
import { firstRelease } from './reach/origin';
import { measureReach } from './reach/reach';

export interface CommitLocation {
  branch: string;
  state: 'has' | 'copy' | 'needs-merge' | 'needs-pick' | 'not-needed';
  words: string;
  copy?: Copy;
  /** The first release of this branch's copy. */
  release?: string;
}

export interface CommitLocations {
  locations: CommitLocation[];
  /** The first release that contains the commit itself. */
  release?: string;
}

export async function locateCommit(snapshot: Snapshot, commit: Commit): Promise<CommitLocations> {
  const { git } = snapshot.repository;
  const branches = activeBranches(snapshot);
  const copies = new Map<string, Copy | undefined>();
  for (const { name, tip } of branches) copies.set(name, await findCopy(git, commit, tip));
  const lacking = branches.filter(({ name }) => !copies.get(name));
  const change =
    lacking.length && commit.parents[0] && (await readChange(git, { from: commit.parents[0], to: commit.oid }));
  const reach = change
    ? await measureReach(git, change, lacking, { partialClone: snapshot.config.partialClone, names: true })
    : [];

  const locations: CommitLocation[] = [];
  for (const { name: branch, role } of branches) {
    const copy = copies.get(branch);
    const below = branches.find(
      ({ name }) => copies.get(name) && branchesAbove(snapshot, name).some((above) => above.name === branch),
    );
    const presence = reach.find((each) => each.branch === branch);
    if (copy?.how === 'contained') locations.push({ branch, state: 'has', words: 'has it', copy });
    else if (copy)
      locations.push({
        branch,
        state: 'copy',
        words: `has a cherry-pick of it, ${shortOid(copy.oid)}`,
        copy,
        release: await firstRelease(git, copy.oid),
      });
    else if (below)
      locations.push({
        branch,
        state: 'needs-merge',
        words: `still needs it, and gets it when ${below.name} is merged upwards`,
      });
    else if (role !== 'throwaway' && presence?.state === 'has')
      locations.push({ branch, state: 'needs-pick', words: 'lacks it, and has the code that it changes' });
    else
      locations.push({
        branch,
        state: 'not-needed',
        words: role === 'throwaway' || !presence ? 'lacks it' : `lacks it. ${presence.why}`,
      });
  }
  return { locations, release: await firstRelease(git, commit.oid) };
}
