// How likely each branch is to take each change that it has still to decide. Only the promising patches are opened.
import type { Oid } from '../../git/git';
import { required } from '../../util/required';
import { isByBot } from '../../workflow/commits/messages';
import { readLinesOf, shareOfLines } from '../habits/couldHave';
import type { Habits } from '../habits/habits';
import type { MainlineChange } from './changes';
import type { Column } from './column';
import { rate, withCodeShare, type Rating } from './rating';
import type { Reading } from './reading';

/** Beyond the newest so many, a patch is only opened if the message and paths give it this score. */
const WORTH_READING = { newest: 100, score: 0.25 };
/** A backport to another branch shows that the project wants the change. */
const BACKPORTED_ELSEWHERE = 0.9;

export function rateChange({ store, snapshot }: Reading, change: MainlineChange, habits?: Habits): Rating {
  return rate(change, store.judgedPathsOf(change.commit), store.factsOf(change.commit), snapshot.policy, habits);
}

const isOpen = ({ store }: Reading, column: Column, change: MainlineChange): boolean =>
  store.pathsOf(change.commit).length > 0 &&
  (column.isToBeDecided(change) || (column.isStanding(change) && !column.has(change)));

const mayBeNeeded = (reading: Reading, column: Column, change: MainlineChange): boolean =>
  column.isStanding(change) || ratingOn(reading, column, change).score >= WORTH_READING.score;

export async function rateOpenChanges(reading: Reading, habits?: Habits): Promise<void> {
  const { changes, columns, known, store, slicer } = reading;
  const open = changes.filter((change) => columns.some((column) => isOpen(reading, column, change)));
  const rateEach = async (some: MainlineChange[]): Promise<void> => {
    for (const change of some) {
      known.ratings.set(change, rateChange(reading, change, habits));
      await slicer.pause();
    }
  };
  await rateEach(open.slice(WORTH_READING.newest).filter(({ commit }) => !store.factsOf(commit)));
  const worthReading = open.filter(
    (change) =>
      !known.ratings.has(change) ||
      columns.some((column) => isOpen(reading, column, change) && mayBeNeeded(reading, column, change)),
  );
  await store.readLines(worthReading.map(({ commit }) => commit));
  await rateEach(worthReading);
}

/** Lowers each rating by the lines that the branch lacks. */
export async function weighChances(reading: Reading, column: Column): Promise<void> {
  const { git, store, changes, slicer } = reading;
  const open = changes.filter((change) => isOpen(reading, column, change));
  const factsOf = new Map(
    open
      .filter((change, i) => i < WORTH_READING.newest || mayBeNeeded(reading, column, change))
      .flatMap(({ commit }) => {
        const facts = store.factsOf(commit);
        return facts ? [[commit.oid, facts] as const] : [];
      }),
  );
  const lines = await readLinesOf(git, column.maintained.branch, factsOf, slicer, column.maintained.files);
  const bringers = new Map<number, Oid>();
  for (const change of open.toReversed()) {
    const facts = factsOf.get(change.commit.oid);
    const share = facts?.touched?.length ? shareOfLines(facts, lines) : undefined;
    const likelihood = withCodeShare(ratingOn(reading, column, change), facts, share ?? 0);
    const buildsOn = share === 0 ? facts?.touched?.map((line) => bringers.get(line)).find(Boolean) : undefined;
    column.chances.set(change, { likelihood, share, buildsOn });
    // A later change may build on one that is needed too.
    const isComing = !!facts && ['needed', 'pushed'].includes(column.cellOf(change).state);
    for (const line of facts?.added ?? []) {
      if (isComing) lines.add(line);
      else bringers.set(line, change.commit.oid);
    }
  }
}

/** With what the other branches have got, and how far back the project goes. */
function ratingOn({ known, columns }: Reading, column: Column, change: MainlineChange): Rating {
  const rating = required(known.ratings.get(change), 'the rating of an open change');
  const at = columns.indexOf(column);
  const next = columns[at + 1];
  // A bot updates each branch by itself.
  const isOn = (other: Column): boolean => other.wasGiven(change) && !change.members.every(isByBot);
  if (columns.slice(0, at).some(isOn) || column.presences.get(change)?.state === 'undone')
    return { ...rating, score: Math.max(rating.score, BACKPORTED_ELSEWHERE) };
  if (!next) return rating;
  const score = isOn(next) && (rating.expectation || rating.isFix) ? BACKPORTED_ELSEWHERE : rating.score;
  return { ...rating, score: score * (rating.expectation?.asFarAs(column.maintained.branch.name) ?? 1) };
}
