import type { Oid } from '../git/git';
import type { Commit } from '../git/log';
import { findBranch, tipOf, type Branch } from './branches';
import { matchesAny } from './glob';
import { classify, compareNamed, type Named, type Release } from './names';
import type { PinnedBranch, Policy } from './policy';

/** A branch that may be an integration branch. */
export interface Candidate {
  name: string;
  branch: Branch;
  named: Named;
  pinned?: PinnedBranch;
  /** Whether a final release carries this line's version. */
  released: boolean;
  /** Its `.0` release, and that tag's commit. */
  debutTag?: string;
  debut?: Oid;
  time: number;
  chain: Commit[];
  /** Whether Branchwise put this commit on the local branch. */
  isOwnWork: (oid: Oid) => boolean;
}

export interface Candidates {
  /** Oldest first. */
  list: Candidate[];
  /** Second names for an integration branch, which are neither integration branches nor topics. */
  mirrors: Map<string, string>;
}

const TRUNK: Named = { kind: 'trunk', version: [9], series: '' };

export function guessDefault(branches: Map<string, Branch>, declared?: string, current?: string): string | undefined {
  if (declared && branches.has(declared)) return declared;
  const trunks = ['master', 'main', 'trunk', 'mainline'].filter((name) => branches.has(name));
  if (trunks.length) return trunks.includes(current!) ? current : trunks[0];
  const named = [...branches.keys()].flatMap((name) => {
    const found = classify(name);
    return found && found.kind !== 'testing' && found.kind !== 'throwaway' && !(found.kind === 'line' && found.series)
      ? [{ name, found }]
      : [];
  });
  named.sort((a, b) => compareNamed(a.found, b.found));
  return named.at(-1)?.name ?? (branches.has(current!) ? current : [...branches.keys()][0]);
}

export function findCandidates(
  branches: Map<string, Branch>,
  policy: Policy,
  releases: Release[],
  defaultBranch: string | undefined,
  projectRemote: string | undefined,
): Candidates {
  const finals = releases.filter((release) => release.final);
  const lines = new Set(
    finals.flatMap(({ version: [major, minor, patch] }) => [
      `${major}`,
      `${major},${minor}`,
      `${major},${minor},${patch}`,
    ]),
  );
  const debuts = new Map(
    finals.filter(({ version }) => !version[2]).map(({ name, version }) => [version.slice(0, 2).join(), name]),
  );
  const candidate = (branch: Branch, named: Named, pinned?: PinnedBranch): Candidate => {
    const released = named.kind === 'line' && !named.next && lines.has(named.version.join());
    return {
      name: branch.name,
      branch,
      named,
      pinned,
      released,
      debutTag: debuts.get(named.version.join()),
      time: 0,
      chain: [],
      isOwnWork: () => false,
    };
  };
  const mirrors = new Map<string, string>();
  if (policy.branches?.length) {
    const list = policy.branches.flatMap((pinned) => {
      const branch = findBranch(branches, pinned.name);
      return branch ? [candidate(branch, classify(branch.name) ?? { ...TRUNK, kind: 'stable' }, pinned)] : [];
    });
    return { list, mirrors };
  }

  let list = [...branches.values()].flatMap((branch) => {
    const named = classify(branch.name) ?? (branch.name === defaultBranch ? TRUNK : undefined);
    // A colleague's remote does not define the project's branches.
    const foreign = !branch.local && ![projectRemote, 'origin'].includes(branch.remote!.remote);
    return named && !foreign && !matchesAny(policy.ignoreBranches, branch.name) ? [candidate(branch, named)] : [];
  });
  const has = (kind: string): boolean => list.some(({ named }) => named.kind === kind);
  // `PHP-8.3` is a line and `python-3.12` a topic: an own prefix needs tags to match, or a series and no other lines.
  const plainLines = list.some(({ named }) => named.kind === 'line' && !named.series);
  const isLine = ({ name, named, released }: Candidate): boolean => {
    if (name === defaultBranch) return true;
    // In git-flow, release/* lives only until its release.
    if (has('develop') && has('trunk') && /^release\/.*\d$/.test(name)) return false;
    if (!named.series) return true;
    const siblings = list.filter((other) => other.named.series === named.series);
    if (released || siblings.some((other) => other.released)) return true;
    return !plainLines && !finals.length && (siblings.length > 1 || /^[A-Z]+$/.test(named.series));
  };
  list = list.filter((each) => each.named.kind !== 'line' || isLine(each));

  const original = ({ name, named, branch }: Candidate): Candidate | undefined => {
    const twin = (other: Candidate): boolean => other.name !== name && tipOf(other.branch) === tipOf(branch);
    if (named.kind === 'trunk' && name !== defaultBranch) {
      return list.find((other) => other.name === defaultBranch && other.named.kind === 'trunk' && twin(other));
    }
    return /^maint-/.test(name) ? list.find((other) => other.name === 'maint' && twin(other)) : undefined;
  };
  for (const each of list) {
    const other = original(each);
    if (other) mirrors.set(each.name, other.name);
  }
  list = list.filter(({ name }) => !mirrors.has(name));
  return { list: list.sort((a, b) => compareNamed(a.named, b.named)), mirrors };
}
