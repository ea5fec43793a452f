// Keeps the decisions that say something about the project's habits: those in which an older branch was an option.
import type { Oid } from '../../git/git';
import { messageOf } from '../../git/log';
import { DAY } from '../../util/time';
import { kindOfChange } from '../change/paths';
import type { CommitFacts } from './commitFacts';
import type { Decision } from './decisions';
import type { Line } from './lines';
import type { Traits } from './signs';

/** A line that is not maintained today counts as having been so until this long after its last commit. */
const LINGERING = 60 * DAY;
/** The newest changes may yet be backported. One of them may also be the very commit that is being judged. */
const UNDECIDED = { changes: 5, seconds: 2 * DAY };

export interface TrainingCase extends Traits {
  outcome: boolean;
  /** The commits of one pull request are one decision, and share a weight of 1. */
  weight: number;
}

export interface Example extends TrainingCase {
  oid: Oid;
  /** The oldest branch that it went to, if it went to an older one. */
  wentTo?: string;
}

/** Takes and returns the newest first. */
export function toExamples(
  decisions: Decision[],
  older: Line[],
  facts: ReadonlyMap<Oid, CommitFacts>,
  mergesUp: boolean,
): Example[] {
  const toNewCode = changesToNewCode(decisions, older, facts);
  const newest = decisions[0]?.time ?? 0;
  return decisions.flatMap((decision, age) => {
    const { commit, time, among, isFromMainline } = decision;
    const { paths = [], shape = [] } = facts.get(commit.oid) ?? {};
    const traits = { message: messageOf(commit), paths, shape: new Map(shape.map((name) => [name, ''])) };
    // Where fixes are merged upwards, upkeep that is repeated on each branch was not moved anywhere.
    const isRepeated = mergesUp && isFromMainline && kindOfChange(paths, traits.shape) !== 'code';
    const wentTo = isRepeated ? undefined : decision.wentTo[0];
    const isUndecided = age < UNDECIDED.changes && newest - time < UNDECIDED.seconds;
    const hadChoice = !toNewCode.has(decision) && older.some((line) => couldTake(line, decision));
    const tells = wentTo ?? (hadChoice && !isUndecided);
    return tells && paths.length ? [{ ...traits, oid: commit.oid, wentTo, outcome: !!wentTo, weight: 1 / among }] : [];
  });
}

function couldTake({ contains, isMaintained, arrivals: [last] }: Line, { commit, time }: Decision): boolean {
  return !contains(commit) && (isMaintained || (!!last && time < last.time + LINGERING));
}

/** The changes to lines that the mainline gained after its latest branch was cut. They had nowhere else to go. */
function changesToNewCode(decisions: Decision[], older: Line[], facts: ReadonlyMap<Oid, CommitFacts>): Set<Decision> {
  const found = new Set<Decision>();
  /** For each added line, how many branches had been cut by then. */
  const cutsBefore = new Map<number, number>();
  for (const decision of decisions.filter(({ wentTo }) => !wentTo.length).toReversed()) {
    const { touched, added = [] } = facts.get(decision.commit.oid) ?? {};
    const cuts = older.filter(({ contains }) => !contains(decision.commit)).length;
    const fresh = touched?.filter((line) => cutsBefore.get(line) === cuts) ?? [];
    if (touched && fresh.length * 2 >= touched.length) found.add(decision);
    for (const line of added) cutsBefore.set(line, cuts);
  }
  return found;
}
