// How much it says that a change has not been backported yet. That depends on how long the project usually takes.

const LATEST = 300;
const FEWEST = 5;
/** Days alone settle little: while a batch is overdue, all its changes are late together. */
const CAUTION = 8;

export interface BackportTimes {
  /** When it could first have been made, and when it was. */
  possibleAt: number;
  madeAt: number;
}

/** For a change from a given time: the chance that its backport, if it is to get one, has been made by now. */
export type DecidedShare = (possibleAt: number) => number;

const shareUpTo = (limit: number, values: number[]): number =>
  values.filter((value) => value <= limit).length / values.length;

/** A wait is counted in the backports that were made meanwhile, so a batch settles much and one urgent fix little. */
export function decidedShare(backports: BackportTimes[], now: number): DecidedShare {
  if (backports.length < FEWEST) return () => 1;
  const newestFirst = backports.toSorted((a, b) => b.madeAt - a.madeAt);
  const madeSince = (time: number): number => newestFirst.findLastIndex(({ madeAt }) => madeAt >= time) + 1;
  const latest = newestFirst.slice(0, LATEST);
  const waits = latest.map(({ possibleAt }, later) => madeSince(possibleAt) - later);
  const delays = latest.map(({ possibleAt, madeAt }) => madeAt - possibleAt);
  return (possibleAt) =>
    Math.max(shareUpTo(madeSince(possibleAt), waits), shareUpTo(now - possibleAt, delays) ** CAUTION);
}
