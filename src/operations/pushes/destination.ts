// Where a branch is pushed to.
import { BranchwiseError, refusal } from '../../git/errors';
import { HEADS } from '../../git/refs';
import { forkRemotes } from '../../workflow/branches/forkRemotes';
import { integrationBranch, type Layout } from '../../workflow/layout';
import { isVariantOf } from '../pullRequests/branchNames';

export const projectRemote = (layout: Layout): string | undefined =>
  forkRemotes(layout)?.upstream ?? layout.remotes.find((name) => layout.config.remotes.includes(name));

/** Where git itself would push a branch. `base` is the branch that it is a pull request for. */
export function pushRemote(layout: Layout, name: string, base?: string): string | undefined {
  const { config } = layout;
  const chosen = [`branch.${name}.pushremote`, 'remote.pushdefault', ...(base ? [`branch.${base}.pushremote`] : [])];
  const followed = config.get(`branch.${name}.remote`);
  // A topic that was started from upstream/main follows that, but is meant for the fork.
  const own = config.get(`branch.${name}.merge`) === HEADS + name ? followed : undefined;
  const candidates = [
    ...chosen.map((key) => config.get(key)),
    own,
    forkRemotes(layout)?.fork,
    followed,
    'origin',
    ...layout.remotes,
  ];
  return candidates.find((remote) => config.hasRemote(remote));
}

export const noRemote = (): BranchwiseError =>
  refusal('This repository has no remote to push to.', 'Add one with "git remote add".').offering('addRemote');

export function requirePushRemote(layout: Layout, name: string): string {
  const remote = pushRemote(layout, name);
  if (remote) return remote;
  throw noRemote();
}

/** A topic follows another name where its own was taken on the server, or where `push.default` says so. */
export function nameOnServer(layout: Layout, name: string, remote: string): string {
  const { config } = layout;
  const merge = config.get(`branch.${name}.merge`) ?? '';
  const followed = merge.slice(HEADS.length);
  if (config.get(`branch.${name}.remote`) !== remote || !merge.startsWith(HEADS)) return name;
  const goesUpstream = ['upstream', 'tracking'].includes(config.get('push.default') ?? '');
  return isVariantOf(name, followed) || (goesUpstream && !integrationBranch(layout, followed)) ? followed : name;
}
