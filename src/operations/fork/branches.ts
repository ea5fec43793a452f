// Compares the branches of a fork with those of its upstream.
import { refusal } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { isAncestor } from '../../git/log';
import { HEADS, REMOTES } from '../../git/refs';
import { matchesAny } from '../../util/glob';
import { forkRemotes, type ForkRemotes } from '../../workflow/branches/forkRemotes';
import type { Layout } from '../../workflow/layout';
import { readUpstreamHistory } from './upstreamHistory';

export interface ForkBranch {
  name: string;
  /** `new` is only upstream. `topic` is only in the fork, and so is `orphaned`, which upstream once had. */
  state: 'synchronised' | 'behind' | 'ahead' | 'diverged' | 'orphaned' | 'topic' | 'new';
  upstream?: Oid;
  fork?: Oid;
}

export function requireFork(layout: Layout): ForkRemotes {
  const remotes = forkRemotes(layout);
  if (remotes) return remotes;
  throw refusal(
    'This is not a fork: it needs a remote named upstream, and origin for your copy.',
    'Add one with "git remote add upstream URL".',
  ).offering('addRemote');
}

/**
 * The names under a remote's tracking folder that are not its branches, such as `pr/*`: those that another fetch rule
 * fills, and those of a remote whose name starts with this one's.
 */
export function otherTrackedNames({ config }: Layout, remote: string): string[] {
  const folder = `${REMOTES}${remote}/`;
  const rules = config.remotes.flatMap((each) => config.all(`remote.${each}.fetch`).map((rule) => ({ each, rule })));
  return rules.flatMap(({ each, rule }) => {
    const [source, destination = ''] = rule.replace(/^\+/, '').split(':');
    const name = destination.slice(folder.length);
    const isBranch = name === '*' || (each === remote && (source === HEADS + name || source === name));
    return destination.startsWith(folder) && !isBranch ? name : [];
  });
}

export function branchesOn(layout: Layout, remote: string): Map<string, Oid> {
  const others = otherTrackedNames(layout, remote);
  const tracked = [...layout.refs.remote].filter(([name]) => name.startsWith(`${remote}/`));
  return new Map(
    tracked
      .map(([name, oid]): [string, Oid] => [name.slice(remote.length + 1), oid])
      .filter(([name]) => !matchesAny(others, name)),
  );
}

/** As of the last fetch. */
export async function forkBranches(layout: Layout): Promise<ForkBranch[]> {
  const { git } = layout.repository;
  const remotes = requireFork(layout);
  const [theirs, ours] = [branchesOn(layout, remotes.upstream), branchesOn(layout, remotes.fork)];
  const once = readUpstreamHistory(layout.repository, layout.config.get(`remote.${remotes.upstream}.url`) ?? '');
  const branches: ForkBranch[] = [];
  for (const name of new Set([...ours.keys(), ...theirs.keys()])) {
    const [upstream, fork] = [theirs.get(name), ours.get(name)];
    const isTopic = !upstream && !once.has(HEADS + name);
    branches.push({ name, state: isTopic ? 'topic' : await stateOf(git, upstream, fork), upstream, fork });
  }
  return branches;
}

async function stateOf(git: Git, upstream?: Oid, fork?: Oid): Promise<ForkBranch['state']> {
  if (!upstream) return 'orphaned';
  if (!fork) return 'new';
  if (upstream === fork) return 'synchronised';
  if (await isAncestor(git, fork, upstream)) return 'behind';
  return (await isAncestor(git, upstream, fork)) ? 'ahead' : 'diverged';
}
