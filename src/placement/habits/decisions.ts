// Where each recent change ended up. These are the project's own decisions.
import type { Git, Oid } from '../../git/git';
import type { Commit } from '../../git/log';
import { append } from '../../util/lists';
import { TimeSlicer } from '../../util/timeSlicer';
import { isByBot } from '../../workflow/commits/messages';
import { pickedFrom } from '../../workflow/copies/claims';
import type { Fingerprint } from '../../workflow/copies/fingerprint';
import { CopyRecogniser, namesOf } from '../../workflow/copies/recogniser';
import type { CommitFacts, FactStore, Progress } from './commitFacts';
import { readLines, WINDOW, type Arrival, type Branches, type Line, type Lines } from './lines';

export interface Decision extends Arrival {
  /** The older branches that it was made on or copied to, oldest first, and when it got there. */
  wentTo: { branch: string; time: number }[];
  /** It was made on the mainline, whatever became of it later. */
  isFromMainline: boolean;
  /** How many commits came in the same pull request. */
  among: number;
}

export interface Past {
  /** Newest first. */
  decisions: Decision[];
  older: Line[];
  facts: ReadonlyMap<Oid, CommitFacts>;
  mergesUp: boolean;
  /** The date of the newest commit. */
  now: number;
}

export async function readPast(
  git: Git,
  branches: Branches,
  store: FactStore,
  progress: Progress,
  window = WINDOW,
): Promise<Past> {
  const slicer = new TimeSlicer();
  const lines = await readLines(git, branches, slicer, window);
  const arrivals = [lines.mainline, ...lines.older].flatMap((line) => line.arrivals);
  // A copy that names its original is recognised without its patch, and is no decision of its own.
  const isTelling = (commit: Commit): boolean =>
    branches.mergesUp || lines.mainline.contains(commit) || !pickedFrom(commit).length;
  const facts = await store.read(git, arrivals.map(({ commit }) => commit).filter(isTelling), progress);
  const fingerprints = new Map([...facts].map(([oid, { fingerprint }]) => [oid, fingerprint]));
  const decisions = await findDecisions(lines, fingerprints, branches.mergesUp, slicer);
  const now = arrivals.reduce((latest, { time }) => Math.max(latest, time), 0);
  return { decisions, older: lines.older, facts, mergesUp: branches.mergesUp, now };
}

/** Newest first. `mergesUp` says that what an older branch gets will reach the mainline. */
async function findDecisions(
  { mainline, older }: Lines,
  fingerprints: ReadonlyMap<Oid, Fingerprint>,
  mergesUp: boolean,
  slicer: TimeSlicer,
): Promise<Decision[]> {
  const targets = older.map((line) => ({
    line,
    times: new Map(line.arrivals.map(({ commit, time }) => [commit.oid, time])),
    recogniser: new CopyRecogniser(
      line.arrivals.map(({ commit }) => commit),
      fingerprints,
    ),
  }));
  const copied = new Set<Oid>();
  const decisions: Decision[] = [];
  // From the newest line down, so that a copy is known as one before its own line's turn comes.
  for (const line of [mainline, ...older.toReversed()]) {
    const below = line === mainline ? targets : targets.slice(0, older.indexOf(line));
    const [hasNamesake, sizeOfRequest] = [namesakesOn(line), requestSizesOn(line)];
    for (const arrival of line.arrivals) {
      const { commit, request } = arrival;
      if (copied.has(commit.oid) || !(mergesUp || mainline.contains(commit))) continue;
      const decision: Decision = {
        ...arrival,
        wentTo: [],
        isFromMainline: line === mainline,
        among: sizeOfRequest(request),
      };
      const original = { commit, request, hasNamesake: hasNamesake(arrival) };
      for (const { line: target, times, recogniser } of below) {
        const [copy] = recogniser.copiesOf(original);
        // A bot that looks after each branch by itself makes no copies.
        if (!copy || (isByBot(commit) && copy.how !== 'trailer' && copy.how !== 'request')) continue;
        decision.wentTo.push({ branch: target.name, time: times.get(copy.oid) ?? arrival.time });
        copied.add(copy.oid);
      }
      if (line !== mainline) decision.wentTo.push({ branch: line.name, time: arrival.time });
      if (line === mainline || !isByBot(commit)) decisions.push(decision);
      await slicer.pause();
    }
  }
  return decisions.sort((a, b) => b.firstTime - a.firstTime);
}

function namesakesOn({ arrivals }: Line): (arrival: Arrival) => boolean {
  const byName = new Map<string, Arrival[]>();
  for (const arrival of arrivals) for (const name of namesOf(arrival.commit)) append(byName, name, arrival);
  return (arrival) => namesOf(arrival.commit).some((name) => byName.get(name)?.some((other) => other !== arrival));
}

function requestSizesOn({ arrivals }: Line): (request?: Commit) => number {
  const byRequest = new Map<Commit, Arrival[]>();
  for (const arrival of arrivals) if (arrival.request) append(byRequest, arrival.request, arrival);
  return (request) => (request && byRequest.get(request)?.length) ?? 1;
}
