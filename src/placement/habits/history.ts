// Reads the examples for one mainline from the repository.
import type { Git } from '../../git/git';
import { TimeSlicer } from '../../util/timeSlicer';
import type { FactStore, Progress } from './commitFacts';
import { commitsWithLinesIn } from './couldHave';
import { findDecisions } from './decisions';
import { toExamples, type Example } from './examples';
import { readLines, type BranchTip } from './lines';

/** How far changes go is read from this many of the latest that went to an older branch. */
const LATEST_MOVED = 120;

export interface Branches {
  mainline: BranchTip;
  /** Oldest first. */
  older: BranchTip[];
  mergesUp: boolean;
}

/** Each list is newest first, and an example's outcome answers the list's question. */
export interface History {
  /** Did it go to an older branch? */
  changes: Example[];
  /** For a maintained branch: did a change that went to an older branch go as far as this one? */
  asFarAs: Record<string, Example[]>;
}

export async function readHistory(
  git: Git,
  { mainline, older, mergesUp }: Branches,
  store: FactStore,
  progress: Progress,
): Promise<History> {
  const slicer = new TimeSlicer();
  const lines = await readLines(git, mainline, older, slicer);
  const commits = [lines.mainline, ...lines.older].flatMap(({ arrivals }) => arrivals.map(({ commit }) => commit));
  const facts = await store.read(git, commits, progress);
  const fingerprints = new Map([...facts].map(([oid, { fingerprint }]) => [oid, fingerprint]));
  const decisions = await findDecisions(lines, fingerprints, mergesUp, slicer);
  const changes = toExamples(decisions, lines.older, facts, mergesUp);

  const order = lines.older.map(({ name }) => name);
  const moved = changes.filter(({ outcome }) => outcome).slice(0, LATEST_MOVED);
  const asFarAs: History['asFarAs'] = {};
  for (const branch of older.filter(({ isMaintained }) => isMaintained)) {
    const stopped = moved.filter(({ wentTo = '' }) => order.indexOf(wentTo) > order.lastIndexOf(branch.name));
    const first = stopped.at(-1);
    if (!first) continue;
    const stoppedFacts = new Map([...facts].filter(([oid]) => stopped.some((example) => example.oid === oid)));
    const declined = await commitsWithLinesIn(git, branch, stoppedFacts, slicer);
    // Earlier changes are left out: back then this may have been the only older branch, so reaching it was no choice.
    asFarAs[branch.name] = moved
      .slice(0, moved.indexOf(first) + 1)
      .filter((example) => !stopped.includes(example) || declined.has(example.oid))
      .map((example) => ({ ...example, outcome: !stopped.includes(example) }));
  }
  return { changes, asFarAs };
}
