// A branch's last release, and up to when it has decided about the mainline's changes.
import type { Git } from '../../git/git';
import { not, readCommit, readCommits } from '../../git/log';
import { tagFinder } from '../../workflow/branches/latestTag';
import type { BranchStatus, Snapshot } from '../../workflow/snapshot';

export interface LastRelease {
  name: string;
  /** When the branch stood where the release was made from. */
  time: number;
}

const finalReleases = new WeakMap<Snapshot['releases'], Snapshot['releases']>();

/** A release candidate or a nightly tag closes no decision. */
export function lastReleaseName(snapshot: Snapshot, branch: BranchStatus): string | undefined {
  const releases = finalReleases.get(snapshot.releases) ?? snapshot.releases.filter(({ final }) => final);
  finalReleases.set(snapshot.releases, releases);
  return tagFinder({ ...snapshot, releases }, snapshot.graph)(branch);
}

/** A security release is often made beside the branch, from the release before it, and has passed over nothing. */
async function readLastRelease(snapshot: Snapshot, git: Git, branch: BranchStatus): Promise<LastRelease | undefined> {
  const name = lastReleaseName(snapshot, branch);
  const tag = snapshot.refs.tags.get(name ?? '');
  if (!name || !tag) return undefined;
  const first = (await readCommits(git, [branch.tip, not(tag)], ['--first-parent'])).at(-1);
  const madeFrom = first ? first.parents[0] : branch.tip;
  return madeFrom ? { name, time: (await readCommit(git, madeFrom)).time } : undefined;
}

/** By the names of the branches that have had one. */
export async function readLastReleases(
  snapshot: Snapshot,
  git: Git,
  branches: BranchStatus[],
): Promise<Map<string, LastRelease>> {
  const releases = new Map<string, LastRelease>();
  for (const branch of branches) {
    const release = await readLastRelease(snapshot, git, branch);
    if (release) releases.set(branch.name, release);
  }
  return releases;
}
