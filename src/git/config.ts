import type { Git } from './git';

/** The exit code of `git config --unset`. */
const NO_SUCH_KEY = 5;

export class Config {
  readonly remotes: readonly string[];
  private readonly values = new Map<string, string[]>();

  /** Takes the output of `git config -z --list`. */
  constructor(readonly raw: string) {
    for (const record of raw.split('\0').filter(Boolean)) {
      const end = record.indexOf('\n');
      const [key, value] = end < 0 ? [record, 'true'] : [record.slice(0, end), record.slice(end + 1)];
      this.values.set(key, [...this.all(key), value]);
    }
    this.remotes = [...this.values.keys()].flatMap((key) => /^remote\.(.+)\.url$/.exec(key)?.[1] ?? []);
  }

  /** The first and last parts of a key are lower case. */
  get(key: string): string | undefined {
    return this.all(key).at(-1);
  }

  all(key: string): string[] {
    return this.values.get(key) ?? [];
  }

  /** Every entry of a section such as `branch.main`. */
  section(name: string): [string, string][] {
    const keys = [...this.values.keys()].filter((key) => key.slice(0, key.lastIndexOf('.')) === name);
    return keys.flatMap((key) => this.all(key).map((value): [string, string] => [key, value]));
  }

  keysMatching(pattern: RegExp): string[] {
    return [...this.values.keys()].filter((key) => pattern.test(key));
  }

  isFalse(key: string): boolean {
    return /^(false|no|off|0|)$/i.test(this.get(key) ?? 'unset');
  }

  isTrue(key: string): boolean {
    return /^(true|yes|on|1)$/i.test(this.get(key) ?? '');
  }

  hasRemote(name?: string): boolean {
    return name !== undefined && this.remotes.includes(name);
  }

  get commentSign(): string {
    const configured = this.get('core.commentstring') ?? this.get('core.commentchar');
    return configured && configured !== 'auto' ? configured : '#';
  }

  get partialClone(): boolean {
    return !!this.get('extensions.partialclone') || this.remotes.some((name) => this.isTrue(`remote.${name}.promisor`));
  }
}

export async function readConfig(git: Git): Promise<Config> {
  return new Config(await git.text(['config', '-z', '--list']));
}

/** The `http.*` settings that apply to one address. */
export async function httpSettings(git: Git, url: string): Promise<Config> {
  return new Config(await git.text(['config', '-z', '--get-urlmatch', 'http', url], { ok: [0, 1] }));
}

export async function setConfig(git: Git, key: string, value: string): Promise<void> {
  await git.run(['config', '--local', '--replace-all', '--', key, value]);
}

export async function addConfig(git: Git, key: string, value: string): Promise<void> {
  await git.run(['config', '--local', '--add', '--', key, value]);
}

export async function unsetConfig(git: Git, key: string): Promise<void> {
  await git.run(['config', '--local', '--unset-all', '--', key], { ok: [0, NO_SUCH_KEY] });
}

/** Takes one value out of a key that has several. */
export async function removeConfig(git: Git, key: string, value: string): Promise<void> {
  await git.run(['config', '--local', '--fixed-value', '--unset-all', '--', key, value], { ok: [0, NO_SUCH_KEY] });
}

export type Setting = readonly [key: string, value: string];

/** A git with further settings, which its hooks inherit too. */
export function withSettings(git: Git, settings: readonly Setting[]): Git {
  let count = Number(git.options.env?.GIT_CONFIG_COUNT ?? process.env.GIT_CONFIG_COUNT ?? 0);
  const env: Record<string, string> = {};
  for (const [key, value] of settings) {
    env[`GIT_CONFIG_KEY_${count}`] = key;
    env[`GIT_CONFIG_VALUE_${count}`] = value;
    count++;
  }
  return git.with({ env: { ...env, GIT_CONFIG_COUNT: String(count) } });
}

/** With submodule.recurse, a checkout or a reset would overwrite the edits inside submodules too. */
export const withoutRecursion = (git: Git): Git => withSettings(git, [['submodule.recurse', 'false']]);
