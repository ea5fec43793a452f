// Which site takes this project's pull requests.
import { setConfig } from '../../git/config';
import type { Git } from '../../git/git';
import type { Layout } from '../../workflow/layout';
import { FORGE_KINDS, type ForgeKind } from '../../workflow/policy/policy';
import { forkRemotes } from '../fork/branches';
import { parseRemoteUrl, urlOfRemote, type RemoteUrl } from './remoteUrl';

export const KIND_KEY = 'branchwise.forge';
const SSH_PORTS: Record<string, ForgeKind> = { 7999: 'bitbucket-server', 29418: 'gerrit' };
const HOSTS: [RegExp, ForgeKind][] = [
  [/(^|[.-])github[.-]|\.ghe\.com$/, 'github'],
  [/(^|[.-])gitlab[.-]/, 'gitlab'],
  [/^bitbucket\.org$/, 'bitbucket'],
  [/(^|[.-])(bitbucket|stash)[.-]/, 'bitbucket-server'],
  [/(^|[.-])(gitea|forgejo)[.-]|^codeberg\.org$/, 'gitea'],
  [/(^|\.)dev\.azure\.com$|\.visualstudio\.com$/, 'azure'],
  [/(^|[.-])gerrit(hub)?[.-]|\.googlesource\.com$/, 'gerrit'],
];

export interface Forge {
  /** Missing for an unknown host. */
  kind?: ForgeKind;
  /** The remote that has the integration branches. */
  remote: string;
  /** Where a request's branch goes: the user's fork, if there is one. */
  pushRemote: string;
  /** Missing when the remote is a folder and the policy names no address. */
  project?: RemoteUrl;
  fork?: RemoteUrl;
}

export const projectRemote = (layout: Layout): string | undefined =>
  forkRemotes(layout)?.upstream ?? layout.remotes.find((name) => layout.config.remotes.includes(name));

/** Undefined without a remote. */
export function forgeOf(layout: Layout): Forge | undefined {
  const { config, policy } = layout;
  const remote = projectRemote(layout);
  if (!remote) return undefined;
  const fetched = urlOfRemote(config, remote, 'fetch');
  const project = withPolicyUrl(fetched, policy.forge?.url);
  const answer = FORGE_KINDS.find((each) => each === config.get(KIND_KEY));
  const kind = policy.forge?.kind ?? answer ?? kindOf(project) ?? kindOf(fetched);
  // Gerrit has no forks.
  const pushRemote = (kind !== 'gerrit' && forkRemotes(layout)?.fork) || remote;
  const pushed = urlOfRemote(config, pushRemote, 'push');
  const isFork = !!pushed && (pushRemote !== remote || ownerAndName(pushed) !== ownerAndName(fetched));
  return { kind, remote, pushRemote, project, fork: isFork ? onSiteOf(project, fetched, pushed) : undefined };
}

export const rememberForgeKind = (git: Git, kind: ForgeKind): Promise<void> => setConfig(git, KIND_KEY, kind);

const ownerAndName = (url?: RemoteUrl): string | undefined =>
  url?.path
    .filter((part) => part !== '_git')
    .slice(-2)
    .join('/')
    .toLowerCase();

function kindOf(url?: RemoteUrl): ForgeKind | undefined {
  if (!url) return undefined;
  const byHost = HOSTS.find(([pattern]) => pattern.test(url.host))?.[1];
  if (byHost) return byHost;
  if (url.path.includes('_git')) return 'azure';
  return url.path.at(-3) === 'scm' ? 'bitbucket-server' : SSH_PORTS[url.sshPort ?? ''];
}

/** The policy may name the project's page, or only its site. */
function withPolicyUrl(fetched: RemoteUrl | undefined, text?: string): RemoteUrl | undefined {
  const given = text ? parseRemoteUrl(text) : undefined;
  if (!given) return fetched;
  return given.path.length || !fetched ? given : { ...given, path: fetched.path };
}

/** A fork is on the project's site, below the same folder where the forge is installed in one. */
function onSiteOf(project: RemoteUrl | undefined, fetched: RemoteUrl | undefined, fork: RemoteUrl): RemoteUrl {
  if (!project || project === fetched) return fork;
  const extra = fetched ? project.path.length - fetched.path.length : 0;
  const isInFolder = extra > 0 && project.path.slice(extra).join('/') === fetched?.path.join('/');
  return { ...project, path: [...(isInFolder ? project.path.slice(0, extra) : []), ...fork.path] };
}
