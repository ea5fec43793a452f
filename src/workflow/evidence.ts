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
  const owners = new Map<Oid, string[]>();
  for (const { name, chain } of branches) {
    for (const { oid } of chain) owners.set(oid, [...(owners.get(oid) ?? []), name]);
  }
  const names = new Set(branches.map((branch) => branch.name));
  return branches.flatMap(({ name, chain }) =>
    chain.filter(isMerge).flatMap((commit) => {
      const said = mergeSubject(commit.subject);
      // History from before a branch was cut is on several chains.
      const holders = owners.get(commit.oid)!;
      if (name !== (holders.includes(said.into!) ? said.into : holders[0])) return [];
      if (said.into && said.into !== name && names.has(said.into)) return [];
      const sources = owners.get(commit.parents[1]!) ?? [];
      const pullRequest = commit.subject.startsWith('Merge pull request');
      // A pull request may come from a fork's branch of the same name.
      const from = names.has(said.from!) && (!pullRequest || sources.includes(said.from!)) ? said.from : sources[0];
      return from && from !== name && !sources.includes(name) ? [{ from, into: name, commit }] : [];
    }),
  );
}

export function pickedFrom(commit: Commit): Oid[] {
  const trailers = /cherry[- ]picked from commit ([0-9a-f]{7,64})|^Backport of ([0-9a-f]{7,64})/gim;
  return [...commit.body.matchAll(trailers)].map((match) => (match[1] ?? match[2])!);
}

/** A subject without the branch tag and pull request numbers that backports gain. */
export const bareSubject = (subject: string): string => subject.replace(/^\[[^\]]*\d[^\]]*\]\s*|(\s*\(#\d+\))+$/g, '');

export function detectFlow(
  maintenance: (Traced & { versioned: boolean })[],
  mainline: Traced[],
  mergesUp: number,
): { flow: Flow; reason: string } {
  const onMainline = mainline.flatMap((branch) => branch.chain);
  const shared = new Set(onMainline.map((commit) => commit.oid));
  const subjects = new Set(onMainline.map((commit) => bareSubject(commit.subject)));
  const own = maintenance.flatMap((branch) => branch.chain).filter((commit) => !shared.has(commit.oid));
  const picks = own.filter(
    (commit) =>
      pickedFrom(commit).length ||
      /\bback-?port|cherry-?pick/i.test(commit.subject) ||
      (commit.subject.length > 20 && subjects.has(bareSubject(commit.subject))),
  ).length;
  const versioned = maintenance.some((branch) => branch.versioned);
  const seen = `${count(mergesUp, 'merge')} upwards and ${count(picks, 'cherry-pick')} downwards in recent history`;
  if (mergesUp ? picks > 5 * mergesUp + 2 : picks >= (versioned ? 1 : 3)) return { flow: 'backport', reason: seen };
  if (!mergesUp && versioned && own.length >= 10) {
    return { flow: 'backport', reason: 'the maintenance branches get commits that are never merged upwards' };
  }
  return { flow: 'merge-up', reason: mergesUp ? seen : 'no habit of cherry-picking in recent history' };
}
