// Where each recent change ended up. These are the project's own decisions.
import type { Oid } from '../../git/git';
import type { Commit } from '../../git/log';
import { append } from '../../util/lists';
import type { TimeSlicer } from '../../util/timeSlicer';
import { isByBot } from '../../workflow/commits/messages';
import type { Fingerprint } from '../../workflow/copies/fingerprint';
import { CopyRecogniser, namesOf } from '../../workflow/copies/recogniser';
import type { Arrival, Line, Lines } from './lines';

export interface Decision extends Arrival {
  /** The older branches that it was made on or copied to, oldest first. */
  wentTo: string[];
  /** It was made on the mainline, whatever became of it later. */
  isFromMainline: boolean;
  /** How many commits came in the same pull request. */
  among: number;
}

/** Newest first. `mergesUp` says that what an older branch gets will reach the mainline. */
export async function findDecisions(
  { mainline, older }: Lines,
  fingerprints: ReadonlyMap<Oid, Fingerprint>,
  mergesUp: boolean,
  slicer: TimeSlicer,
): Promise<Decision[]> {
  const targets = older.map((line) => ({
    line,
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
      for (const { line: target, recogniser } of below) {
        const [copy] = recogniser.copiesOf(original);
        if (!copy) continue;
        decision.wentTo.push(target.name);
        copied.add(copy.oid);
      }
      if (line !== mainline) decision.wentTo.push(line.name);
      if (!isByBot(commit)) decisions.push(decision);
      await slicer.pause();
    }
  }
  return decisions.sort((a, b) => b.time - a.time);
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
