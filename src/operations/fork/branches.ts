// Compares the branches of a fork with those of its upstream.
import { BranchwiseError } from '../../git/errors';
import type { Oid } from '../../git/git';
import { isAncestor } from '../../git/log';
import type { Layout } from '../../workflow/layout';

export interface ForkRemotes {
  upstream: string;
  fork: string;
}

export interface ForkBranch {
  name: string;
  /** `new` is only upstream, and `orphaned` only in the fork. */
  state: 'synchronised' | 'behind' | 'ahead' | 'diverged' | 'orphaned' | 'new';
  upstream?: Oid;
  fork?: Oid;
}

export function forkRemotes({ config, policy }: Layout): ForkRemotes | undefined {
  const upstream = [policy.remote, 'upstream', ...(config.remotes.includes('fork') ? ['origin'] : [])].find((name) =>
    config.remotes.includes(name!),
  );
  const fork = [config.get('remote.pushdefault'), 'fork', 'origin'].find(
    (name) => name !== upstream && config.remotes.includes(name!),
  );
  return upstream && fork ? { upstream, fork } : undefined;
}

export function requireFork(layout: Layout): ForkRemotes {
  const remotes = forkRemotes(layout);
  if (remotes) return remotes;
  throw new BranchwiseError(
    'refused',
    'This is not a fork: it needs a remote named upstream, and origin for your copy.',
    'Add one with "git remote add upstream URL".',
  );
}

export function branchesOn({ refs }: Layout, remote: string): Map<string, Oid> {
  return new Map(
    [...refs.remote].flatMap(([name, oid]) =>
      name.startsWith(`${remote}/`) ? [[name.slice(remote.length + 1), oid]] : [],
    ),
  );
}

/** As of the last fetch. */
export async function forkBranches(layout: Layout): Promise<ForkBranch[]> {
  const { git } = layout.repository;
  const remotes = requireFork(layout);
  const [theirs, ours] = [branchesOn(layout, remotes.upstream), branchesOn(layout, remotes.fork)];
  const branches: ForkBranch[] = [];
  for (const name of new Set([...ours.keys(), ...theirs.keys()])) {
    const [upstream, fork] = [theirs.get(name), ours.get(name)];
    let state: ForkBranch['state'] = !upstream ? 'orphaned' : !fork ? 'new' : 'synchronised';
    if (upstream && fork && upstream !== fork) {
      state = (await isAncestor(git, fork, upstream))
        ? 'behind'
        : (await isAncestor(git, upstream, fork))
          ? 'ahead'
          : 'diverged';
    }
    branches.push({ name, state, upstream, fork });
  }
  return branches;
}
