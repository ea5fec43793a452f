import type { Layout } from '../layout';
import { ownRemotes } from './branches';

export interface ForkRemotes {
  upstream: string;
  fork: string;
}

export function forkRemotes({ config, policy }: Layout): ForkRemotes | undefined {
  const upstream = [policy.remote, 'upstream', ...(ownRemotes(config).length ? ['origin'] : [])].find((name) =>
    config.hasRemote(name),
  );
  const fork = [config.get('remote.pushdefault'), 'fork', 'origin'].find(
    (name) => name !== upstream && config.hasRemote(name),
  );
  return upstream && fork ? { upstream, fork } : undefined;
}
