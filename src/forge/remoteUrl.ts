// Finds the web site behind a remote's address, in any of the forms that git takes.
import type { Config } from '../git/config';
import type { Git } from '../git/git';
import { remoteAddress, type Direction } from '../git/remoteAddress';
import { resolveSshHost } from '../git/ssh';

export interface RemoteUrl {
  host: string;
  /** Where its web pages are likely to be, such as `https://example.com:8443`. Without credentials. */
  origin: string;
  sshPort?: string;
  /** The folders and the repository's name, without `.git`. Still escaped as in the address. */
  path: string[];
  /** Only SSH knows this host by that name, so `origin` leads nowhere. */
  isAlias?: boolean;
}

const SCP_LIKE = /^(?:[^@/]+@)?(\[[^\]]+\]|[^:/\\]{2,}):(?!\/\/)(.+)$/;
const DOMAIN = /\.([a-z]+|xn--[\w-]+)$/;
const IP_ADDRESS = /^[\d.]+$|:/;
/** These sites take SSH on port 443 under a second name. */
const SITES_OF_SSH_HOSTS = new Map([
  ['ssh.github.com', 'github.com'],
  ['altssh.gitlab.com', 'gitlab.com'],
  ['altssh.bitbucket.org', 'bitbucket.org'],
]);

function overSsh(name: string, sshPort: string, path: string[]): RemoteUrl {
  const host = SITES_OF_SSH_HOSTS.get(name.toLowerCase()) ?? name.toLowerCase();
  return { host, origin: `https://${host}`, sshPort, path, isAlias: !DOMAIN.test(host) && !IP_ADDRESS.test(host) };
}

/** Undefined for a folder on this machine. An SSH host keeps its case, as that of an alias matters. */
function parse(text: string): URL | undefined {
  const scp = SCP_LIKE.exec(text);
  const whole = scp ? `ssh://${scp[1]}/${scp[2]}` : text;
  return /^(https?|ssh|git|git\+ssh|ssh\+git):\/\//i.test(whole) && URL.canParse(whole) ? new URL(whole) : undefined;
}

function siteOf({ protocol, hostname, port, origin, pathname }: URL): RemoteUrl {
  const path = pathname
    .replace(/\.git\/*$/, '')
    .split('/')
    .filter(Boolean);
  return protocol.startsWith('http') ? { host: hostname, origin, path } : overSsh(hostname, port, path);
}

export function parseRemoteUrl(text: string): RemoteUrl | undefined {
  const url = parse(text);
  return url && siteOf(url);
}

/** Where git rewrites an address to a folder, the written one is all that there is to go by. */
function addressOf(config: Config, remote: string, direction: Direction): URL | undefined {
  const { written, resolved } = remoteAddress(config, remote, direction);
  return parse(resolved) ?? parse(written);
}

export async function urlOfRemote(
  git: Git,
  config: Config,
  remote: string,
  direction: Direction,
): Promise<RemoteUrl | undefined> {
  const url = addressOf(config, remote, direction);
  if (!url?.protocol.includes('ssh')) return url && siteOf(url);
  const written = siteOf(url);
  const { host = url.hostname, port = '' } = await resolveSshHost(git, config, url.hostname);
  const real = overSsh(host, url.port || port, written.path);
  // A site's name may lead to a bare address or the end of a tunnel, which has no web pages.
  return DOMAIN.test(real.host) ? real : { ...written, sshPort: real.sshPort };
}
