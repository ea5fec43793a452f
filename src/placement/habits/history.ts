// Reads the examples for one mainline from the repository.
import type { Git, Oid } from '../../git/git';
import { TimeSlicer } from '../../util/timeSlicer';
import type { FactStore, Progress } from './commitFacts';
import { readLinesOf, shareOfLines } from './couldHave';
import { readPast, type Past } from './decisions';
import { decidedShare } from './delays';
import { daysSinceCut, firstMoveOf, toExamples, type Example } from './examples';
import type { Branches, BranchTip } from './lines';

/** How far changes go is read from this many of the latest that went to an older branch. */
const LATEST_MOVED = 120;
const MOST_BACKPORTED_LINES = 4000;

/** Each list is newest first, and an example's outcome answers the list's question. */
export interface History {
  /** Did it go to an older branch? */
  changes: Example[];
  /** For a maintained branch: did a change that went to an older branch go as far as this one? */
  asFarAs: Record<string, Example[]>;
  daysSinceCut?: number;
  /** Hashes of the lines that went to an older branch most recently. */
  backportedLines: number[];
}

export async function readHistory(
  git: Git,
  branches: Branches,
  store: FactStore,
  progress: Progress,
): Promise<History> {
  const past = await readPast(git, branches, store, progress);
  const changes = toExamples(past);
  const moved = changes.filter(({ outcome }) => outcome);
  const maintained = branches.older.filter(({ isMaintained }) => isMaintained);
  const far = await Promise.all(
    maintained.map((branch) => examplesFor(git, branch, moved.slice(0, LATEST_MOVED), past)),
  );
  const asFarAs = Object.fromEntries(maintained.flatMap(({ name }, i) => (far[i]?.length ? [[name, far[i]]] : [])));
  const lines = new Set(moved.flatMap(({ oid }) => past.facts.get(oid)?.added ?? []));
  const backportedLines = [...lines].slice(0, MOST_BACKPORTED_LINES);
  return { changes, asFarAs, daysSinceCut: daysSinceCut(past.older, past.now), backportedLines };
}

async function examplesFor(
  git: Git,
  branch: BranchTip,
  moved: Example[],
  { older, facts, now }: Past,
): Promise<Example[]> {
  const order = older.map(({ name }) => name);
  const movesThisFar = ({ wentTo }: Example): Example['wentTo'] =>
    wentTo.filter((move) => order.indexOf(move.branch) <= order.lastIndexOf(branch.name));
  const stopped = new Map(moved.filter((each) => !movesThisFar(each).length).map((each) => [each.oid, each]));
  if (!stopped.size) return [];
  const stoppedFacts = new Map([...facts].filter(([oid]) => stopped.has(oid)));
  const lines = await readLinesOf(git, branch, stoppedFacts, new TimeSlicer());
  const couldHave = (oid: Oid): boolean => shareOfLines(facts.get(oid) ?? {}, lines) > 0.5;
  // This branch may get its share later than the newer ones do.
  const backports = moved
    .filter(({ oid }) => !stopped.has(oid))
    .map((each) => ({ possibleAt: firstMoveOf(each), madeAt: firstMoveOf({ wentTo: movesThisFar(each) }) }));
  const shareAt = decidedShare(backports, now);
  const examples = moved.map((each) => ({
    ...each,
    outcome: !stopped.has(each.oid),
    decided: shareAt(firstMoveOf(each)),
  }));
  // Before the next branch was cut, this was the newest of the older ones, so reaching it was no choice.
  const nextCut = older[order.lastIndexOf(branch.name) + 1]?.cutTime ?? Infinity;
  return examples.filter(({ oid, time, outcome }) => time > nextCut && (outcome || couldHave(oid)));
}
