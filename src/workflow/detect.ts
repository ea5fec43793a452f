import type { Commit } from '../git/log';
import type { Branch } from './branches';
import type { Candidate } from './candidates';
import { detectEdges } from './edges';
import { detectFlow, mergesBetween, type MergeSeen } from './evidence';
import { matchesAny } from './glob';
import { compareVersions, highest, type Named, type Release } from './names';
import { isStable, type Flow, type Policy, type Role } from './policy';
import { retiredBecause } from './retirement';
import { count, DAY } from './words';

export interface IntegrationBranch extends Branch {
  role: Role;
  retired: boolean;
  mergesInto: string[];
  named: Named;
  time: number;
  /** Recent first-parent commits, newest first. */
  chain: Commit[];
  /** Why it was given this place, in words. */
  reasons: string[];
}

export interface Detected {
  flow: Flow;
  flowReason: string;
  /** Oldest first. */
  integration: IntegrationBranch[];
  merges: MergeSeen[];
  /** False when older history could change the result. */
  settled: boolean;
}

const KIND_REASONS: Record<Named['kind'], string> = {
  line: 'named like a version line',
  stable: 'a usual name for a maintenance branch',
  trunk: 'a usual name for the main branch',
  develop: 'a usual name for the development branch',
  future: 'a usual name for the next version',
  testing: 'a usual name for a testing branch',
  throwaway: 'a usual name for a branch that is rebuilt at will',
};

/** Works out the layout from names, tags and recent history. Starts no git process. */
export function detect(candidates: Candidate[], policy: Policy, releases: Release[], defaultBranch?: string): Detected {
  const pinned = candidates.some((each) => each.pinned);
  const ordered = pinned ? candidates : placeLinesAfterTrunk(candidates, releases);
  const merges = mergesBetween(ordered);
  const retired = new Map<Candidate, string | undefined>();
  for (const each of ordered) {
    const byPolicy = each.pinned?.retired || matchesAny(policy.retired, each.name) ? 'set in the policy' : undefined;
    retired.set(each, byPolicy ?? (pinned ? undefined : retiredBecause(each, ordered, merges, defaultBranch)));
  }
  // A forgotten `dev` or `minor` was never shown to be an integration branch.
  const kept = ordered.filter((each) => pinned || !retired.get(each) || !/develop|future/.test(each.named.kind));
  const active = kept.filter((each) => !retired.get(each));
  const roles = new Map(kept.map((each) => [each, each.pinned?.role ?? roleOf(each, active, defaultBranch)]));
  const withRole = (role: Role): Candidate[] => active.filter((each) => roles.get(each) === role);

  const position = (name: string): number => kept.findIndex((each) => each.name === name);
  const stable = new Set(kept.filter((each) => isStable({ role: roles.get(each)! })).map(({ name }) => name));
  const ups = merges.filter(
    ({ from, into }) => stable.has(from) && stable.has(into) && position(from) < position(into),
  );
  const maintenance = kept.filter((each) => roles.get(each) === 'maintenance');
  const { flow, reason, clear } = policy.flow
    ? { flow: policy.flow, reason: 'set in the policy', clear: true }
    : detectFlow(
        maintenance.map((each) => ({ ...each, versioned: each.named.kind === 'line' && !retired.get(each) })),
        withRole('mainline'),
        ups.length,
      );
  const merging = active.filter(
    (each) => roles.get(each) !== 'throwaway' && (flow === 'merge-up' || roles.get(each) !== 'maintenance'),
  );
  const edges = detectEdges(merging, merges);

  const integration = kept.map((each): IntegrationBranch => {
    const { name, named, time, chain } = each;
    const wanted = each.pinned?.mergesInto ?? edges.get(name) ?? [];
    const mergesInto = wanted.filter(
      (into) => active.some((other) => other.name === into) && position(into) > position(name),
    );
    const reasons = [each.pinned ? 'listed in the policy' : KIND_REASONS[named.kind]];
    if (name === defaultBranch) reasons.push('the default branch');
    if (retired.get(each)) reasons.push(`retired: ${retired.get(each)}`);
    for (const into of mergesInto) {
      const times = merges.filter((merge) => merge.from === name && merge.into === into).length;
      if (times) reasons.push(`merged into ${into} ${count(times, 'time')} recently`);
    }
    return {
      ...each.branch,
      role: roles.get(each)!,
      retired: !!retired.get(each),
      mergesInto,
      named,
      time,
      chain,
      reasons,
    };
  });
  // A line that has rested for a week, or has had no release, is placed by what happened earlier.
  const newest = Math.max(...active.map(({ time }) => time));
  const lines = active.filter(({ named }) => named.kind === 'line');
  const doubtful = lines.some((line) => line.time < newest - 7 * DAY || (!line.released && line !== active.at(-1)));
  return { flow, flowReason: reason, integration, merges, settled: clear && (pinned || !doubtful) };
}

/** The same layout with longer chains, one for each candidate. */
export function withChains(
  { integration }: Detected,
  candidates: Candidate[],
  chains: Commit[][],
): Pick<Detected, 'integration' | 'merges'> {
  const longer = integration.map((branch) => ({
    ...branch,
    chain: chains[candidates.findIndex(({ name }) => name === branch.name)]!,
  }));
  return { integration: longer, merges: mergesBetween(longer) };
}

/** An unreleased version line that the main branch keeps being merged into is the newer of the two. */
function placeLinesAfterTrunk(candidates: Candidate[], releases: Release[]): Candidate[] {
  const trunk = candidates.findLast(({ named, chain }) => /trunk|develop/.test(named.kind) && chain.length);
  const open = candidates.filter(({ named, released, chain }) => named.kind === 'line' && !released && chain.length);
  if (!trunk || !open.length) return candidates;
  // Where releases have never had branches of their own, a bare `4.8` collects the features of a coming version.
  const latest = candidates.every(({ released }) => !released) && highest(releases);
  const newer = open.filter((line) => {
    if (latest && /^\d+\.\d+$/.test(line.name) && compareVersions(line.named.version, latest.version.slice(0, 2)) > 0) {
      return candidates.some(({ named }) => named.kind === 'develop');
    }
    if (!line.chain.some(({ subject }) => subject.startsWith('Merge') && subject.includes(line.name))) return false;
    const merges = mergesBetween([trunk, line]);
    const into = merges.filter((merge) => merge.into === line.name).length;
    return into > 1 && into > 2 * (merges.length - into);
  });
  const rest = candidates.filter((each) => !newer.includes(each));
  return rest.toSpliced(rest.indexOf(trunk) + 1, 0, ...newer);
}

function roleOf(branch: Candidate, active: Candidate[], defaultBranch?: string): Role {
  const { kind, version, next } = branch.named;
  if (kind === 'testing' || kind === 'throwaway') return kind;
  const stable = active.filter(({ named }) => named.kind !== 'testing' && named.kind !== 'throwaway');
  const at = stable.indexOf(branch);
  if (at < 0) return 'maintenance';
  if (at === stable.length - 1 || kind === 'develop') return 'mainline';
  if (kind === 'trunk') return stable.some(({ named }) => named.kind === 'develop') ? 'maintenance' : 'mainline';
  const home = stable.findIndex(({ name }) => name === defaultBranch);
  if (branch.pinned || home < 0 || at < home || kind === 'stable') return 'maintenance';
  // `3.x` still takes features, unless `3.next` does; a released `4.2.x` takes fixes only.
  const takesFeatures = next || (version.length === 1 ? !stable[at + 1]!.named.next : at > home && !branch.released);
  return takesFeatures ? 'mainline' : 'maintenance';
}
