// Asks the SSH client that git would use what an alias from its configuration stands for.
import type { Config } from './config';
import type { Git } from './git';

const PLAIN_HOST = /^\w[\w.-]*$/;
const LONGEST_WAIT_MS = 5000;

/** In git's own order. Undefined for PuTTY's clients, which cannot be asked. */
function sshCommand(git: Git, config: Config): string | undefined {
  const env = { ...process.env, ...git.options.env };
  const command = env.GIT_SSH_COMMAND ?? config.get('core.sshcommand') ?? (env.GIT_SSH ? '"$GIT_SSH"' : 'ssh');
  const variant = env.GIT_SSH_VARIANT ?? config.get('ssh.variant') ?? 'auto';
  const isPutty = /plink|putty/i.test(command === '"$GIT_SSH"' ? (env.GIT_SSH ?? '') : command);
  return ['auto', 'ssh'].includes(variant) && !isPutty ? command : undefined;
}

/** `ssh -G` prints the settings for a host without connecting to it. */
export async function resolveSshHost(
  git: Git,
  config: Config,
  host: string,
): Promise<{ host?: string; port?: string }> {
  const command = sshCommand(git, config);
  if (!command || !PLAIN_HOST.test(host)) return {};
  // As an alias it gets git's own sh and ssh, also on Windows.
  const args = ['-c', `alias.branchwise-ssh=!${command} -G`, 'branchwise-ssh', host];
  const settings = await git
    .with({ signal: AbortSignal.timeout(LONGEST_WAIT_MS) })
    .text(args, { input: '' })
    .catch(() => '');
  const value = (key: string): string | undefined => new RegExp(`^${key} (\\S+)`, 'm').exec(settings)?.[1];
  return { host: value('hostname'), port: value('port') };
}
