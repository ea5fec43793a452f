// Each token belongs to one site. Calls are made to the token's site, so no other can get it.
import { programOutput } from '../git/shell';
import { isTokenVariable } from '../util/credentials';
import type { RemoteUrl } from './remoteUrl';

export const API_KINDS = ['github', 'gitlab', 'gitea'] as const;
export type ApiKind = (typeof API_KINDS)[number];

export const GITHUB = 'https://github.com';
const GITLAB = 'https://gitlab.com';

export interface Token {
  /** Such as `https://git.example.com`, with the folder where the forge is installed in one. */
  site: string;
  value: string;
  /** Where it came from, for messages. */
  source: string;
}

/** Undefined for a text that is no web address. A bare host gets https. */
export function asSite(text = ''): string | undefined {
  const address = text.includes('://') ? text.trim() : `https://${text.trim()}`;
  const url = URL.canParse(address) ? new URL(address) : undefined;
  return url && /^https?:$/.test(url.protocol) ? url.origin + url.pathname.replace(/\/+$/, '') : undefined;
}

/** A project's path below a site. Undefined for a project that is elsewhere. */
export function pathOn(site: string, { host, origin, sshPort, path }: RemoteUrl): string[] | undefined {
  const url = new URL(site);
  const folder = url.pathname.split('/').filter(Boolean);
  const isInFolder = folder.every((part, i) => part === path[i]);
  const isOverSsh = sshPort !== undefined;
  if (url.hostname !== host || !(isOverSsh || (isInFolder && url.port === new URL(origin).port))) return undefined;
  return isInFolder ? path.slice(folder.length) : path;
}

function inVariable(name: string, host?: string): Token[] {
  const [site, value] = [asSite(host), process.env[name]?.trim()];
  return site && value ? [{ site, value, source: name }] : [];
}

export const ownToken = (): Token | undefined => inVariable('BRANCHWISE_TOKEN', process.env.BRANCHWISE_HOST)[0];

function environmentTokens(): Token[] {
  const { env } = process;
  // In a job on another server, these may hold that server's token or GitHub's.
  const github = (env.GITHUB_SERVER_URL ?? GITHUB) === GITHUB ? GITHUB : undefined;
  return [
    ownToken() ?? [],
    inVariable('GH_TOKEN', github),
    inVariable('GITHUB_TOKEN', github),
    inVariable('GH_ENTERPRISE_TOKEN', env.GH_HOST),
    inVariable('GITLAB_TOKEN', env.GITLAB_HOST ?? env.CI_SERVER_URL ?? GITLAB),
  ].flat();
}

/** Both programs would hand out a variable's token for any host. Neither may go to the network here. */
function ask(program: string, args: string[]): Promise<string> {
  const inherited = Object.entries(process.env).filter(([name]) => !isTokenVariable(name));
  const quiet = {
    GH_NO_UPDATE_NOTIFIER: '1',
    GH_TELEMETRY: 'false',
    GLAB_CHECK_UPDATE: 'false',
    GLAB_SEND_TELEMETRY: 'false',
  };
  return programOutput(program, args, { ...Object.fromEntries(inherited), ...quiet });
}

/** glab also has one token for no host in particular, and answers with that for a host that it has never heard of. */
async function glabToken(host: string): Promise<string> {
  const own = await ask('glab', ['config', 'get', 'token', `--host=${host}`]);
  const isForAny = own && host !== new URL(GITLAB).host && own === (await ask('glab', ['config', 'get', 'token']));
  return isForAny ? '' : own;
}

/** From the environment, or from `gh` or `glab` where they are signed in. An empty BRANCHWISE_TOKEN turns it all off. */
export async function commandLineToken(project: RemoteUrl, kind: ApiKind): Promise<Token | undefined> {
  if (process.env.BRANCHWISE_TOKEN === '') return undefined;
  const given = environmentTokens().find(({ site }) => pathOn(site, project));
  if (given || kind === 'gitea') return given;
  const { host } = new URL(project.origin);
  const source = kind === 'github' ? 'gh' : 'glab';
  const value = await (kind === 'github' ? ask('gh', ['auth', 'token', `--hostname=${host}`]) : glabToken(host));
  return /^\S+$/.test(value) ? { site: `https://${host}`, value, source } : undefined;
}
