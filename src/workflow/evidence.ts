import type { Oid } from '../git/git';
import { isMerge, type Commit } from '../git/log';
import type { Flow } from './policy';
import { count } from './words';

/** A branch with its recent first-parent commits, newest first. */
export interface Traced {
  name: string;
  chain: Commit[];
}

export interface MergeSeen {
  from: string;
  into: string;
  commit: Commit;
}

/** The branches that a merge commit's subject names, as Git and the large hosts write it. */
export function mergeSubject(subject: string): { from?: string; into?: string } {
  const pattern =
    /^Merge (?:pull request #\d+ from [^/\s]+\/|(?:remote-tracking )?branch |tag )?'?([^\s']+)'?(?: \(early part\))?( of \S+)?(?: into '?([^\s']+))?/i;
  const [, from, , into] = pattern.exec(subject) ?? [];
  return { from: from?.replace(/^(origin|upstream)\//, ''), into };
}

/** The merges between the branches, which are given oldest first. */
export function mergesBetween(branches: Traced[]): MergeSeen[] {
  // History from before a branch was cut is on several chains.
  const owners = new Map<Oid, string[]>();
  const merges: Commit[] = [];
  for (const { name, chain } of branches) {
    for (const commit of chain) {
      if (owners.get(commit.oid)?.push(name)) continue;
      owners.set(commit.oid, [name]);
      if (isMerge(commit)) merges.push(commit);
    }
  }
  const names = new Set(branches.map((branch) => branch.name));
  const seen: MergeSeen[] = [];
  for (const commit of merges) {
    const said = mergeSubject(commit.subject);
    const holders = owners.get(commit.oid)!;
    // After maint has been fast-forwarded to a release, the merges of maint into master are on its own line too.
    const into = names.has(said.into!) ? said.into! : (holders[holders.indexOf(said.from!) + 1] ?? holders[0]!);
    const sources = owners.get(commit.parents[1]!) ?? [];
    // A pull request may come from a fork's branch of the same name.
    const trusted =
      names.has(said.from!) && (sources.includes(said.from!) || !commit.subject.startsWith('Merge pull request'));
    const from = trusted ? said.from : sources[0];
    if (from && from !== into && holders.includes(into) && !sources.includes(into)) seen.push({ from, into, commit });
  }
  return seen.sort((a, b) => b.commit.time - a.commit.time);
}

export function pickedFrom(commit: Commit): Oid[] {
  const trailers = /cherry[- ]picked from commit ([0-9a-f]{7,64})|^Backport of ([0-9a-f]{7,64})/gim;
  return [...commit.body.matchAll(trailers)].map((match) => (match[1] ?? match[2])!);
}

/** A subject without the branch tag and pull request numbers that backports gain. */
export const bareSubject = (subject: string): string => subject.replace(/^\[[^\]]*\d[^\]]*\]\s*|(\s*\(#\d+\))+$/g, '');

const HABIT = 10;

export function detectFlow(
  maintenance: (Traced & { versioned: boolean; isOwnWork: (oid: Oid) => boolean })[],
  mainline: Traced[],
  mergesUp: number,
): { flow: Flow; reason: string; clear: boolean } {
  const onMainline = mainline.flatMap((branch) => branch.chain);
  const shared = new Set(onMainline.map((commit) => commit.oid));
  const own = maintenance.flatMap((branch) => branch.chain).filter((commit) => !shared.has(commit.oid));
  const subjects = new Set(own.length ? onMainline.map((commit) => bareSubject(commit.subject)) : []);
  const isPick = (commit: Commit): boolean =>
    pickedFrom(commit).length > 0 ||
    /\bback-?port|cherry-?pick/i.test(commit.subject) ||
    (commit.subject.length > 20 && subjects.has(bareSubject(commit.subject)));
  // A pick that Branchwise made is about to be merged upwards, and must not turn the flow round first.
  const picks = own.filter(
    (commit) => isPick(commit) && !maintenance.some((branch) => branch.isOwnWork(commit.oid)),
  ).length;
  const versioned = maintenance.some((branch) => branch.versioned);
  const seen = `${count(mergesUp, 'merge')} upwards and ${count(picks, 'cherry-pick')} downwards in recent history`;
  const clear =
    (!own.length && !versioned) ||
    !maintenance.length ||
    (mergesUp >= 3 && picks <= mergesUp) ||
    (!mergesUp && picks >= 20);
  if (mergesUp ? picks > 5 * mergesUp + 2 : picks >= (versioned ? 1 : 3))
    return { flow: 'backport', reason: seen, clear };
  if (!mergesUp && versioned && own.length >= HABIT) {
    return { flow: 'backport', reason: 'the maintenance branches get commits that are never merged upwards', clear };
  }
  return { flow: 'merge-up', reason: mergesUp ? seen : 'no habit of cherry-picking in recent history', clear };
}
