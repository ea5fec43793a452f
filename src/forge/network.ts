// Reaches a site as git would: through the same proxy, and trusting the same certificates.
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import tls from 'node:tls';
import { httpSettings } from '../git/config';
import { explain } from '../git/errors';
import type { Git } from '../git/git';
import { ForgeError } from './failures';

/** Git trusts the system's authorities. Before version 22, Node cannot list them. */
const SYSTEM_FILES = ['/etc/ssl/certs/ca-certificates.crt', '/etc/pki/tls/certs/ca-bundle.crt'];

function authorities(ownFile?: string): string[] {
  const { env } = process;
  const { getCACertificates } = tls as { getCACertificates?: (kind: 'system') => string[] };
  const usual = [env.NODE_EXTRA_CA_CERTS, env.SSL_CERT_FILE, ...SYSTEM_FILES].filter(
    (file) => file && existsSync(file),
  );
  const files = [ownFile, ...usual].flatMap((file) => (file ? readFileSync(file, 'utf8') : []));
  return [...tls.rootCertificates, ...(getCACertificates?.('system') ?? []), ...files];
}

function proxyAddress(text?: string): string | undefined {
  return !text || text.includes('://') ? text : `http://${text}`;
}

/** The editor's own `fetch` knows its proxy and the system's certificates, so it serves unless git was told otherwise. */
export async function fetchFor(git: Git, site: string, ofEditor?: typeof fetch): Promise<typeof fetch> {
  const { env } = process;
  const settings = await httpSettings(git, site);
  const [proxy, file] = [settings.get('http.proxy'), env.GIT_SSL_CAINFO ?? settings.get('http.sslcainfo')];
  if (ofEditor && proxy === undefined && !file) return ofEditor;
  const undici = await import('undici');
  const fromEnv = (name: string): string | undefined => env[name] ?? env[name.toUpperCase()];
  const address = proxy ?? fromEnv(`${new URL(site).protocol.slice(0, -1)}_proxy`) ?? fromEnv('all_proxy');
  try {
    const ca = authorities(file && resolve(git.cwd, file.replace(/^~(?=\/)/, homedir())));
    const via = proxyAddress(address) ?? '';
    const route = { httpProxy: via, httpsProxy: via, proxyTunnel: false };
    const dispatcher = new undici.EnvHttpProxyAgent({
      ...route,
      connect: { ca },
      requestTls: { ca },
      proxyTls: { ca },
    });
    return ((url: string, init: object) => undici.fetch(url, { ...init, dispatcher })) as unknown as typeof fetch;
  } catch (error) {
    const hint = 'Check http.proxy and http.sslCAInfo, and the variables that stand for them.';
    throw new ForgeError(`The way to ${new URL(site).host} cannot be set up: ${explain(error)}.`, hint);
  }
}
