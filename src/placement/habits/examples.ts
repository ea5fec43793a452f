// Keeps the decisions that say something about the project's habits: those in which an older branch was an option.
import type { Oid } from '../../git/git';
import { messageOf } from '../../git/log';
import { DAY } from '../../util/time';
import { isByBot } from '../../workflow/commits/messages';
import { kindOfChange } from '../change/paths';
import type { CommitFacts } from './commitFacts';
import type { Decision, Past } from './decisions';
import { decidedShare } from './delays';
import type { Line } from './lines';
import type { Circumstances, Traits } from './signs';

/** A line that is not maintained today counts as having been so until this long after its last commit. */
const LINGERING = 60 * DAY;
/** The newest changes are left out in any project. One of them may be the very commit that is being judged. */
const NEWEST = { changes: 5, seconds: 2 * DAY };
/** A change is counted, and shown as a precedent, once at least this share of its like would have been backported. */
const SETTLED = 0.75;

/** A bot's changes are many and alike, and must not crowd out the rest. */
const BOT_WEIGHT = 0.2;

export interface TrainingCase extends Traits, Circumstances {
  outcome: boolean;
  /** The commits of one pull request are one decision, and share a weight of 1. */
  weight: number;
  /** The chance that a change of its age would have gone to the older branch by now, if it ever does. */
  decided?: number;
}

export interface Example extends TrainingCase {
  oid: Oid;
  time: number;
  /** The older branches that it went to, oldest first. */
  wentTo: Decision['wentTo'];
}

export const isSettled = ({ decided = 1 }: Pick<TrainingCase, 'decided'>): boolean => decided >= SETTLED;

export const firstMoveOf = ({ wentTo }: Pick<Decision, 'wentTo'>): number =>
  Math.min(...wentTo.map(({ time }) => time));

export function daysSinceCut(older: Line[], time: number): number | undefined {
  const cut = Math.max(0, ...older.map(({ cutTime }) => (cutTime <= time ? cutTime : 0)));
  return cut ? (time - cut) / DAY : undefined;
}

/** Takes and returns the newest first. */
export function toExamples({ decisions, older, facts, mergesUp, now }: Past): Example[] {
  const toNewCode = changesToNewCode(decisions, older, facts);
  const followUps = changesToBackportedLines(decisions, facts);
  const moved = decisions.filter(({ wentTo }) => wentTo.length);
  const shareAt = decidedShare(
    moved.map((decision) => ({ possibleAt: decision.firstTime, madeAt: firstMoveOf(decision) })),
    now,
  );
  const newest = decisions[0]?.firstTime ?? 0;
  return decisions.flatMap((decision, age) => {
    const { commit, firstTime: time, among, isFromMainline } = decision;
    const { paths = [], shape: names = [] } = facts.get(commit.oid) ?? {};
    const shape = new Map(names.map((name) => [name, '']));
    // Where fixes are merged upwards, upkeep that is repeated on each branch was not moved anywhere.
    const isRepeated = mergesUp && isFromMainline && kindOfChange(paths, shape) !== 'code';
    const wentTo = isRepeated ? [] : decision.wentTo;
    const isNewest = age < NEWEST.changes && newest - time < NEWEST.seconds;
    const hadChoice = !toNewCode.has(decision) && older.some((line) => couldTake(line, decision));
    if (!paths.length || !(wentTo.length || (hadChoice && !isNewest))) return [];
    return {
      oid: commit.oid,
      time,
      message: messageOf(commit),
      author: commit.author,
      paths,
      shape,
      daysSinceCut: daysSinceCut(older, time),
      followsBackport: followUps.has(decision),
      wentTo,
      outcome: wentTo.length > 0,
      weight: (isByBot(commit) ? BOT_WEIGHT : 1) / among,
      decided: shareAt(time),
    };
  });
}

/** The changes to lines that had been backported by then. */
function changesToBackportedLines(decisions: Decision[], facts: ReadonlyMap<Oid, CommitFacts>): Set<Decision> {
  const found = new Set<Decision>();
  const backportedAt = new Map<number, number>();
  for (const decision of decisions.toReversed()) {
    const { touched = [], added = [] } = facts.get(decision.commit.oid) ?? {};
    if (touched.some((line) => (backportedAt.get(line) ?? Infinity) < decision.firstTime)) found.add(decision);
    if (decision.wentTo.length) for (const line of added) backportedAt.set(line, firstMoveOf(decision));
  }
  return found;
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
