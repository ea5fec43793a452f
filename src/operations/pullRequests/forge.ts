// Which site takes this project's pull requests.
import { apiKindOf } from '../../forge/connect';
import { ForgeError } from '../../forge/failures';
import { API_KINDS } from '../../forge/tokens';
import { setConfig } from '../../git/config';
import { BranchwiseError } from '../../git/errors';
import type { Git } from '../../git/git';
import { withoutCredentials } from '../../util/credentials';
import type { Layout } from '../../workflow/layout';
import { FORGE_KINDS, type ForgeKind } from '../../workflow/policy/policy';
import { projectRemote, pushRemote } from '../pushes/destination';
import { parseRemoteUrl, urlOfRemote, type RemoteUrl } from '../../forge/remoteUrl';

export const KIND_KEY = 'branchwise.forge';
export const URL_KEY = 'branchwise.forgeurl';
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
  /** Missing when the remote is a folder or an unknown SSH alias, and no setting names an address. */
  project?: RemoteUrl;
  fork?: RemoteUrl;
  /** The SSH alias whose site is not known. */
  alias?: string;
}

/** Undefined without a remote. The remote to push to depends on the request, where there is one. */
export async function forgeOf(layout: Layout, request?: { head: string; base: string }): Promise<Forge | undefined> {
  const { config, policy, repository } = layout;
  const remote = projectRemote(layout);
  if (!remote) return undefined;
  const own = await projectUrl(layout, remote);
  const site = withGivenUrl(own, policy.forge?.url ?? config.get(URL_KEY));
  const project = site?.isAlias ? undefined : site;
  const answer = FORGE_KINDS.find((each) => each === config.get(KIND_KEY));
  const kind = policy.forge?.kind ?? answer ?? kindOf(project) ?? kindOf(own);
  // Gerrit has no forks.
  const pushedTo = (kind !== 'gerrit' && pushRemote(layout, request?.head ?? '', request?.base)) || remote;
  const pushed = await urlOfRemote(repository.git, config, pushedTo, 'push');
  const isFork = !!pushed && ownerAndName(pushed) !== ownerAndName(own);
  return {
    kind,
    remote,
    pushRemote: pushedTo,
    project,
    fork: isFork && project ? onSiteOf(project, own, pushed) : undefined,
    alias: site?.isAlias ? site.host : undefined,
  };
}

/** Why there is no connection, for a user who has asked for one. */
export function notConnected(forge?: Forge): BranchwiseError {
  const { kind, project } = forge ?? {};
  if (!project)
    return new ForgeError('The remote is on no known web site.', `Name one with "git config branchwise.forgeUrl URL".`);
  if (!kind)
    return new ForgeError(
      `It is not known what runs on ${project.host}.`,
      `Run "git config ${KIND_KEY} KIND" with one of: ${API_KINDS.join(', ')}.`,
    );
  if (!apiKindOf(kind)) return new ForgeError(`Branchwise connects to GitHub, GitLab and Gitea, and not to ${kind}.`);
  const hint =
    'On the command line, set BRANCHWISE_HOST to your forge’s address and BRANCHWISE_TOKEN to a token for it.';
  return new ForgeError(`There is no token for ${new URL(project.origin).host}.`, hint).offering('connectForge');
}

/** A clone may fetch from a mirror, which has no pull requests, and push to the project itself. */
async function projectUrl({ config, repository }: Layout, remote: string): Promise<RemoteUrl | undefined> {
  const [fetched, pushed] = await Promise.all([
    urlOfRemote(repository.git, config, remote, 'fetch'),
    urlOfRemote(repository.git, config, remote, 'push'),
  ]);
  if (!pushed || pushed.isAlias) return fetched ?? pushed;
  const isSame = ownerAndName(pushed) === ownerAndName(fetched);
  const isMirror = isSame && fetched?.host !== pushed.host && (!!kindOf(pushed) || !kindOf(fetched));
  return !fetched || isMirror ? pushed : fetched;
}

export const rememberForgeKind = (git: Git, kind: ForgeKind): Promise<void> => setConfig(git, KIND_KEY, kind);
export const rememberForgeUrl = (git: Git, url: string): Promise<void> =>
  setConfig(git, URL_KEY, withoutCredentials(url));

export const ownerAndName = (url?: RemoteUrl): string | undefined =>
  url?.path
    .filter((part, i, { length }) => i !== length - 2 || !['_git', 'repos'].includes(part))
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

/** A setting may name the project's page, or only its site. */
function withGivenUrl(fetched: RemoteUrl | undefined, text?: string): RemoteUrl | undefined {
  const given = text ? parseRemoteUrl(text) : undefined;
  if (!given) return fetched;
  return given.path.length || !fetched ? given : { ...given, path: fetched.path };
}

/** A fork is on the project's site, below the same folder where the forge is installed in one. */
function onSiteOf(project: RemoteUrl, fetched: RemoteUrl | undefined, fork: RemoteUrl): RemoteUrl {
  if (project === fetched && !fork.isAlias) return fork;
  const extra = fetched ? project.path.length - fetched.path.length : 0;
  const isInFolder = extra > 0 && project.path.slice(extra).join('/') === fetched?.path.join('/');
  return { ...project, path: [...(isInFolder ? project.path.slice(0, extra) : []), ...fork.path] };
}
