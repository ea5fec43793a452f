// What a change's neighbours say: the rest of its series, and the files and authors of what the branch has lately taken.
import { groupBy } from 'es-toolkit/array';
import { mean, sum } from 'es-toolkit/math';
import { append } from '../../util/lists';
import { logOdds } from '../../util/regression';
import { DAY } from '../../util/time';
import { fading } from '../habits/signs';
import type { MainlineChange } from './changes';
import type { Column } from './column';
import type { Reading } from './reading';

/** Fitted on real releases, as shares of a difference in log-odds. */
const WORTH = { series: 0.3, author: 0.4, files: 0.25 };
const LATEST_DECIDED = 400;
const HALF_LIFE = 60 * DAY;
/** A count starts as if so many neighbours had gone the branch's usual way. */
const USUAL_CASES = 2;
/** One author's changes that reach the mainline within this time are a series. */
const ONE_SITTING = DAY / 10;

const authorOf = ({ members, commit }: MainlineChange): string => `by ${(members[0] ?? commit).author}`;

/** Returns the log-odds to add for each of the `open` changes. */
export function weighNeighbours(
  { changes, store, known }: Reading,
  column: Column,
  open: MainlineChange[],
): (change: MainlineChange) => number {
  const decided = changes
    .filter((change) => !column.maintained.contains(change) && !column.isToBeDecided(change))
    .slice(0, LATEST_DECIDED);
  const byFile = new Map<string, MainlineChange[]>();
  for (const change of decided) for (const path of store.filesOf(change.commit)) append(byFile, path, change);
  const [byAuthor, openByAuthor] = [groupBy(decided, authorOf), groupBy(open, authorOf)];

  const latest = decided[0]?.commit.time ?? 0;
  const weightOf = (some: MainlineChange[]): number =>
    sum(some.map(({ commit }) => fading(latest - commit.time, HALF_LIFE)));
  const given = (some: MainlineChange[]): MainlineChange[] => some.filter((change) => column.wasGiven(change));
  const usual = (given(decided).length + 1) / (decided.length + 3);
  const beyondUsual = (some: MainlineChange[] = []): number =>
    logOdds((weightOf(given(some)) + USUAL_CASES * usual) / (weightOf(some) + USUAL_CASES)) - logOdds(usual);
  const expected = (change: MainlineChange): number =>
    logOdds(known.appraisals.get(change)?.expectation?.likelihood ?? usual);

  return (change) => {
    const series = (openByAuthor[authorOf(change)] ?? []).filter(
      (other) => other !== change && Math.abs(other.commit.time - change.commit.time) < ONE_SITTING,
    );
    return (
      WORTH.files * beyondUsual([...new Set(store.filesOf(change.commit).flatMap((path) => byFile.get(path) ?? []))]) +
      WORTH.author * beyondUsual(byAuthor[authorOf(change)]) +
      (series.length ? WORTH.series * (mean(series.map(expected)) - expected(change)) : 0)
    );
  };
}
