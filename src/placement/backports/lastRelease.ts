// A branch's last release, and up to when it has decided about the mainline's changes.
import type { Git } from '../../git/git';
import { not, readCommit, readCommits } from '../../git/log';
import { perObject } from '../../util/memoryCache';
import { DAY } from '../../util/time';
import { tagFinder } from '../../workflow/branches/latestTag';
import type { BranchStatus, Snapshot } from '../../workflow/snapshot';
import type { BackportTimes } from '../habits/delays';

const FEWEST_BACKPORTS = 5;
const USUAL_SHARE = 0.75;
const LONGEST_FREEZE = 7 * DAY;

export interface LastRelease {
  name: string;
  /** When the branch stood where the release was made from. */
  time: number;
}

const finalAmong = perObject((releases: Snapshot['releases']) => releases.filter(({ final }) => final));

/** A release candidate or a nightly tag closes no decision. */
export function lastReleaseName(snapshot: Snapshot, branch: BranchStatus): string | undefined {
  return tagFinder({ ...snapshot, releases: finalAmong(snapshot.releases) }, snapshot.graph)(branch);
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

/**
 * Up to when the release has decided. A change that came shortly before it, and after everything that it shipped, has
 * only missed it, in a project whose backports take that long.
 */
export function decidedUntil({ time }: LastRelease, backports: BackportTimes[]): number {
  const shipped = backports.filter(({ madeAt }) => madeAt <= time);
  if (shipped.length < FEWEST_BACKPORTS) return time;
  const delays = shipped.map(({ possibleAt, madeAt }) => madeAt - possibleAt).sort((a, b) => a - b);
  const delay = Math.min(LONGEST_FREEZE, delays[Math.floor(delays.length * USUAL_SHARE)] ?? 0);
  return Math.min(
    time,
    shipped.reduce((latest, { possibleAt }) => Math.max(latest, possibleAt), time - delay),
  );
}
