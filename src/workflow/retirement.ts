import type { Candidate } from './candidates';
import type { MergeSeen } from './evidence';
import { DAY, isoDate } from './words';

/** First-parent commits on one branch. */
const AWAKE = 10;
const BUSY = 100;

/** Why a branch no longer counts as maintained, judged against the repository's own newest commit. */
export function retiredBecause(
  branch: Candidate,
  all: Candidate[],
  merges: MergeSeen[],
  defaultBranch: string | undefined,
): string | undefined {
  if (branch.name === defaultBranch) return undefined;
  const position = (name?: string): number => all.findIndex((other) => other.name === name);
  const at = position(branch.name);
  const { kind, next, version } = branch.named;
  const since = `no commits since ${isoDate(branch.time)}`;
  const busiest = (after: number): number =>
    Math.max(...all.map(({ chain }) => chain.filter(({ time }) => time > after).length));
  const daysBehind = (others: Candidate[]): number => (Math.max(...others.map(({ time }) => time)) - branch.time) / DAY;
  // One commit in a dormant repository must not retire everything else.
  const leftBehind = (days: number): boolean => daysBehind(all) > days && busiest(branch.time) >= AWAKE;
  if (kind !== 'line') return leftBehind(kind === 'stable' ? 730 : 365) ? since : undefined;

  const idle = daysBehind(all.slice(at));
  const previous = all[at - 1];
  if (next && previous?.named.version[0] === version[0]) {
    return leftBehind(365) || retiredBecause(previous!, all, merges, defaultBranch) ? since : undefined;
  }
  // The latest release and the lines after it may rest for a long time.
  const later = all.slice(at + 1, Math.max(position(defaultBranch) + 1, 0));
  const superseded = later.some(
    (other) => other.released || other.named.kind === 'stable' || (other.named.kind === 'line' && !branch.released),
  );
  if (!superseded) return idle > 365 || leftBehind(365) ? since : undefined;
  // Beside a rolling `maint`, a numbered line is only kept for emergencies.
  if (idle > (later.some((other) => other.named.kind === 'stable') ? 60 : 180)) return since;

  const bypasses = merges.filter(
    ({ from, into, commit }) => commit.time > branch.time && position(from) < at && position(into) > at,
  );
  const unreleased = !branch.released && all.some((other) => other.released);
  if (unreleased) return undefined;
  if (bypasses[0] && (idle > 30 || (idle > 7 && bypasses.length > 1))) {
    return `${bypasses[0].from} is now merged straight into ${bypasses[0].into}`;
  }
  const successor = later[0]!;
  const debut = successor.chain.findIndex(({ oid }) => oid === successor.debut);
  if (
    idle > 10 &&
    successor.named.version[0] === version[0] &&
    debut >= 5 &&
    successor.chain[debut]!.time >= branch.time
  ) {
    return `no commits since ${successor.name} had its first release`;
  }
  if (idle > 45 && busiest(branch.time) >= BUSY) return `${since}, while newer branches were busy`;
  const halfYear = branch.time + idle * DAY - 180 * DAY;
  const recent = branch.chain.filter(({ time }) => time > halfYear).length;
  const mergedUp = merges.some(({ from, commit }) => from === branch.name && commit.time >= branch.time);
  const seenLongEnough = all.some(({ chain }) => (chain.at(-1)?.time ?? Infinity) < halfYear + 90 * DAY);
  return recent <= 2 && !mergedUp && seenLongEnough && busiest(halfYear) >= BUSY
    ? 'hardly any commits in half a year'
    : undefined;
}
