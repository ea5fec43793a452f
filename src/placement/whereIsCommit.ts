import type { Commit } from '../git/log';
import { shortOid } from '../git/refs';
import { listed, MANY } from '../util/words';
import type { Copy } from '../workflow/copies/recogniser';
import { activeBranches, branchesAbove, integrationBranch } from '../workflow/layout';
import type { Snapshot } from '../workflow/snapshot';
import { readChange } from './change/change';
import { findPresence } from './presence/findPresence';
import { describeLacking, hasChange, type Presence } from './presence/presence';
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
  /** That and the releases of its copies, as a sentence without its full stop. */
  released: string;
}

function describeReleases(release: string | undefined, ofCopies: string[]): string {
  const copies = listed(
    [...new Set(ofCopies)].filter((name) => name !== release),
    MANY,
  );
  if (!copies) return release ? `First released in ${release}` : 'Not in any release yet';
  return release ? `First released in ${release}, and as a copy in ${copies}` : `Released as a copy in ${copies}`;
}

/** A line that has ended may have shipped a copy too. */
async function releasesOfRetired(snapshot: Snapshot, commit: Commit): Promise<string[]> {
  const { git } = snapshot.repository;
  const releases: string[] = [];
  for (const { tip } of snapshot.integration.filter(({ retired, time }) => retired && time >= commit.time)) {
    const presence = await findPresence(snapshot, git, commit, tip);
    const copy = hasChange(presence) && presence.copy?.how !== 'contained' && presence.copy;
    const release = copy && (await firstRelease(git, copy.oid));
    if (release) releases.push(release);
  }
  return releases;
}

function describeHolder(presence: Presence): string {
  const { copy, state, isSure } = presence;
  if (!copy) return 'has the same change';
  if (copy.how === 'contained') return 'has it';
  const without = state === 'partly' ? `, without ${describeLacking(presence)}` : '';
  return `has ${isSure ? 'a' : 'what looks like a'} cherry-pick of it, ${shortOid(copy.oid)}${without}`;
}

function describeLack(presence: Presence): string {
  if (presence.state === 'partly') return `lacks ${describeLacking(presence)}`;
  if (presence.state !== 'undone') return 'lacks it';
  return presence.revert ? `reverted it in ${shortOid(presence.revert.oid)}` : 'had it and took it out again';
}

export async function locateCommit(snapshot: Snapshot, commit: Commit): Promise<CommitLocations> {
  const { git } = snapshot.repository;
  const branches = activeBranches(snapshot);
  const presences = new Map<string, Presence>();
  for (const { name, tip } of branches) presences.set(name, await findPresence(snapshot, git, commit, tip));
  const holders = [...presences].filter(([, presence]) => hasChange(presence)).map(([name]) => name);
  const lacking = branches.filter(({ name }) => !holders.includes(name));
  const change =
    lacking.length && commit.parents[0] && (await readChange(git, { from: commit.parents[0], to: commit.oid }));
  const reach = change
    ? await measureReach(git, change, lacking, { partialClone: snapshot.config.partialClone, names: true })
    : [];

  const locate = async (branch: string, presence: Presence): Promise<Omit<CommitLocation, 'branch'>> => {
    const { copy } = presence;
    if (holders.includes(branch)) {
      const words = describeHolder(presence);
      if (copy?.how === 'contained') return { state: 'has', words, copy };
      return { state: 'copy', words, copy, release: copy && (await firstRelease(git, copy.oid)) };
    }
    const below = holders.find((name) => branchesAbove(snapshot, name).some((above) => above.name === branch));
    // A merge does not bring back what the branch has taken out.
    if (below && presence.state !== 'undone')
      return { state: 'needs-merge', words: `still needs it, and gets it when ${below} is merged upwards` };
    const isThrowaway = integrationBranch(snapshot, branch)?.role === 'throwaway';
    const code = isThrowaway ? undefined : reach.find((each) => each.branch === branch);
    const lack = describeLack(presence);
    if (code?.state === 'has') return { state: 'needs-pick', words: `${lack}, and has the code that it changes` };
    return { state: 'not-needed', words: code ? `${lack}. ${code.why}` : lack };
  };
  const locations: CommitLocation[] = [];
  for (const [branch, presence] of presences) locations.push({ branch, ...(await locate(branch, presence)) });
  const release = await firstRelease(git, commit.oid);
  const ofCopies = [...(await releasesOfRetired(snapshot, commit)), ...locations.flatMap((each) => each.release ?? [])];
  return { locations, release, released: describeReleases(release, ofCopies) };
}
