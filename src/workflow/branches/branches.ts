import type { Config } from '../../git/config';
import type { Oid } from '../../git/git';
import { HEADS, REMOTES, type Refs } from '../../git/refs';
import { required } from '../../util/required';
import { guessDefault } from './defaultBranch';
import { CVS_REMOTE } from './importBranches';

export interface RemoteCopy {
  remote: string;
  oid: Oid;
}

/** One name, whether it exists locally, on a remote, or both. */
export interface Branch {
  name: string;
  local?: Oid;
  remote?: RemoteCopy;
}

const remoteOf = ({ name, remote }: Branch): RemoteCopy => required(remote, `the remote copy of ${name}`);
export const tipOf = (branch: Branch): Oid => branch.local ?? remoteOf(branch).oid;
export const tipsOf = (branch: Branch): Oid[] =>
  branch.local && branch.remote && branch.local !== branch.remote.oid
    ? [branch.local, branch.remote.oid]
    : [tipOf(branch)];
export const remoteRef = (branch: Branch): string => `${REMOTES}${remoteOf(branch).remote}/${branch.name}`;
export const refOf = (branch: Branch): string => (branch.local ? HEADS + branch.name : remoteRef(branch));

/** The remote that the local mainline tracks. */
function trackedRemote(refs: Refs, config: Config): string | undefined {
  const declared = refs.remoteHeads.map((head) => head.slice(head.indexOf('/') + 1));
  const name = guessDefault([...refs.local.keys()]);
  return [...declared, name].map((each) => config.get(`branch.${each}.remote`)).find(Boolean);
}

/** Beside `origin` or `upstream`, the remotes that hold the user's own copy of the project. */
export const ownRemotes = (config: Config): string[] =>
  config.remotes.filter(
    (name) => !['origin', 'upstream'].includes(name) && ['fork', config.get('remote.pushdefault')].includes(name),
  );

/** The project's own remote first. A clone of a fork tracks `origin` without anyone having chosen it, so `upstream` wins. */
export function rankRemotes(refs: Refs, config: Config, preferred?: string): string[] {
  const known = new Set(config.remotes);
  // Mirrors and CI checkouts fill refs/remotes without configuring a remote. A CVS import is no copy of any branch.
  for (const name of refs.remote.keys()) {
    if (![...known, CVS_REMOTE].some((remote) => name.startsWith(`${remote}/`))) known.add(name.replace(/\/.*/, ''));
  }
  const tracked = trackedRemote(refs, config);
  const isChosen = ![...ownRemotes(config), 'origin'].includes(tracked ?? '');
  return [...new Set([preferred, isChosen ? tracked : undefined, 'upstream', 'origin', ...known])].filter(
    (name): name is string => name !== undefined && known.has(name),
  );
}

export function collectBranches(refs: Refs, remotes: string[]): Map<string, Branch> {
  const branches = new Map<string, Branch>();
  for (const [name, local] of refs.local) branches.set(name, { name, local });
  for (const remote of remotes) {
    for (const [full, oid] of refs.remote) {
      if (!full.startsWith(`${remote}/`)) continue;
      const name = full.slice(remote.length + 1);
      const branch = branches.get(name) ?? { name };
      branch.remote ??= { remote, oid };
      branches.set(name, branch);
    }
  }
  return branches;
}

/** The branch that the project's remote names as its HEAD. */
export function declaredDefault(refs: Refs, remotes: string[]): string | undefined {
  for (const remote of remotes) {
    const head = refs.remoteHeads.find((name) => name.startsWith(`${remote}/`));
    if (head) return head.slice(remote.length + 1);
  }
  return undefined;
}

/** An accent typed on macOS may be a letter and a mark, where git has one character. */
export const findBranch = (branches: Map<string, Branch>, name: string): Branch | undefined =>
  branches.get(name) ?? branches.get(name.normalize());
