import { existsSync } from 'node:fs';
import type { Socket } from 'node:net';
import { simpleGit } from 'simple-git';
import { BranchwiseError, NOT_DOWNLOADED } from './errors';

export type Oid = string;

export interface GitOptions {
  binary?: string;
  env?: Record<string, string>;
  signal?: AbortSignal;
  /** Lets a partial clone download what it lacks: for work that the user has asked for. */
  online?: boolean;
  log?: (args: readonly string[], milliseconds: number, code: number) => void;
}

export interface RunOptions {
  input?: string | Buffer;
  /** The exit codes that are results. Any other is an error. */
  ok?: readonly number[] | 'any';
  env?: Record<string, string>;
  /** Run as the user would in a terminal: for commands that start hooks or may use the network. */
  plain?: boolean;
  /** Takes the output piece by piece instead of collecting it. Returning false stops git. */
  onData?: (chunk: Buffer) => boolean | void;
}

export interface GitResult {
  code: number;
  stdout: Buffer;
  stderr: string;
}

// Inherited from a hook, these would point every call at one repository or reshape its output.
const NOT_INHERITED = /^GIT_(DIR|WORK_TREE|COMMON_DIR|INDEX_FILE|PREFIX|EXTERNAL_DIFF|DIFF_OPTS|\w+_PATHSPECS)$/i;
const NO_PROMPTS = { GIT_EDITOR: ':', GIT_SEQUENCE_EDITOR: ':', GIT_MERGE_AUTOEDIT: 'no' };
const QUIET = { GIT_OPTIONAL_LOCKS: '0', GIT_LITERAL_PATHSPECS: '1' };
// The second stops a partial clone from fetching on versions that do not know the first.
const OFFLINE = { GIT_NO_LAZY_FETCH: '1', GIT_ALLOW_PROTOCOL: 'none' };
const STEADY_OUTPUT = ['color.ui=false', 'log.showSignature=false', 'i18n.logOutputEncoding=UTF-8'];
const GUARDED = /^(GIT_|(EDITOR|VISUAL|PAGER|PREFIX|SSH_ASKPASS|HOME|XDG_CONFIG_HOME)$)/i;
const EMPTY = Buffer.alloc(0);
/** How long to go on reading after git has exited. A job that a hook left running may hold the pipes for ever. */
const LAST_OUTPUT_MS = 50;

let turn: Promise<unknown> = Promise.resolve();
let inherited: Record<string, string> | undefined;

function environment(): Record<string, string> {
  return (inherited ??= Object.fromEntries(
    Object.entries(process.env).flatMap(([key, value]) => (NOT_INHERITED.test(key) ? [] : [[key, value ?? '']])),
  ));
}

/** The configuration keys that a call sets, by its arguments or through the environment. */
function configKeys(args: readonly string[], env: Record<string, string>): string[] {
  const settings = [...STEADY_OUTPUT, ...args.filter((_, i) => args[i - 1] === '-c' || args[0] === 'config')];
  return [
    ...settings.map((setting) => setting.split('=')[0]!),
    ...Array.from({ length: Number(env.GIT_CONFIG_COUNT) || 0 }, (_, i) => env[`GIT_CONFIG_KEY_${i}`] ?? ''),
    ...[...(env.GIT_CONFIG_PARAMETERS ?? '').matchAll(/(?:^| )'([^'=]+)/g)].map((match) => match[1]!),
  ];
}

/** Starts git in one folder. */
export class Git {
  constructor(
    readonly cwd: string,
    readonly options: GitOptions = {},
  ) {}

  at(cwd: string): Git {
    return new Git(cwd, this.options);
  }

  with(options: GitOptions): Git {
    return new Git(this.cwd, { ...this.options, ...options, env: { ...this.options.env, ...options.env } });
  }

  async run(args: readonly string[], options: RunOptions = {}): Promise<GitResult> {
    if (!existsSync(this.cwd)) {
      throw new BranchwiseError('no-repository', `The folder ${this.cwd} does not exist.`, 'Check the path.');
    }
    // Starting a process blocks for a while, so each gets a turn of the event loop to itself.
    await (turn = turn.then(() => new Promise(setImmediate)));
    const started = performance.now();
    const result = await this.spawn(args, options);
    this.options.log?.(args, performance.now() - started, result.code);
    if (this.options.signal?.aborted) throw new BranchwiseError('cancelled', 'Cancelled.');
    if (result.code < 0) {
      throw new BranchwiseError(
        'no-git',
        'Git could not be started.',
        'Install Git, or put it on PATH.',
        result.stderr,
      );
    }
    if (options.ok === 'any' || (options.ok ?? [0]).includes(result.code)) return result;
    const offline = !options.plain && !this.options.online;
    if (offline && (await this.lacksObject(result)))
      throw new BranchwiseError('not-downloaded', NOT_DOWNLOADED, '', result.stderr.trim());
    throw failure(args, result);
  }

  /** Whether git gave up on an object in a partial clone. In every language, its complaint has the object's id. */
  private async lacksObject({ stderr }: GitResult): Promise<boolean> {
    if (!/\b[0-9a-f]{40,64}\b/.test(stderr)) return false;
    const keys = '^(extensions\\.partialclone|remote\\..*\\.promisor)$';
    return (await this.run(['config', '--get-regexp', keys], { ok: 'any' })).code === 0;
  }

  async text(args: readonly string[], options?: RunOptions): Promise<string> {
    return (await this.run(args, options)).stdout.toString();
  }

  async line(args: readonly string[], options?: RunOptions): Promise<string> {
    return (await this.text(args, options)).replace(/\n$/, '');
  }

  async lines(args: readonly string[], options?: RunOptions): Promise<string[]> {
    return (await this.text(args, options)).split('\n').filter(Boolean);
  }

  /** The NUL-terminated records of a command run with `-z`. */
  async records(args: readonly string[], options?: RunOptions): Promise<string[]> {
    return (await this.text(args, options)).split('\0').slice(0, -1);
  }

  /** For commands that answer yes with exit code 0 and no with 1. */
  async holds(args: readonly string[]): Promise<boolean> {
    return (await this.run(args, { ok: [0, 1] })).code === 0;
  }

  private async spawn(args: readonly string[], { input, plain, onData, ...options }: RunOptions): Promise<GitResult> {
    const env = {
      ...environment(),
      ...NO_PROMPTS,
      ...(plain ? {} : QUIET),
      ...(plain || this.options.online ? {} : OFFLINE),
      ...this.options.env,
    };
    Object.assign(env, options.env);
    let result: GitResult = { code: 1, stdout: EMPTY, stderr: '' };
    let stopped = false;
    let pipes: Socket[] = [];
    const git = simpleGit({
      baseDir: this.cwd,
      binary: this.options.binary ?? 'git',
      config: plain ? [] : STEADY_OUTPUT,
      abort: this.options.signal,
      completion: { onClose: true, onExit: plain ? LAST_OUTPUT_MS : false },
      input: () => (typeof input === 'string' ? Buffer.from(input) : (input ?? EMPTY)),
      // The environment is the user's own, and no configuration key comes from a repository.
      allowEnvironment: Object.keys(env).filter((key) => GUARDED.test(key)),
      allowConfig: configKeys(args, env),
      unsafe: {
        allowUnsafeCustomBinary: true,
        allowAbbreviatedOptions: true,
        allowUnsafeConfigEnvCount: true,
        allowUnsafeOutputPath: args[0] === 'format-patch',
      },
      errors: (_error, { exitCode, stdOut, stdErr }) => {
        // A process ended by a signal has no exit code.
        const code = stopped ? 0 : (exitCode ?? 128);
        result = { code, stdout: Buffer.concat(stdOut), stderr: Buffer.concat(stdErr).toString() };
        // Taken out so that simple-git does not copy and decode them again.
        stdOut.length = stdErr.length = 0;
        return undefined;
      },
    });
    git.env(env).outputHandler((_command, stdout, stderr) => {
      pipes = [stdout, stderr] as Socket[];
      // simple-git waits 50 ms after a command that printed nothing.
      queueMicrotask(() => stderr.emit('data', EMPTY));
      if (!onData) return;
      stdout.removeAllListeners('data').on('data', (chunk: Buffer) => {
        // Node would otherwise hand over megabytes in one turn.
        stdout.pause();
        setImmediate(() => stdout.resume());
        if (stopped || onData(chunk) !== false) return;
        stopped = true;
        (stdout as NodeJS.ReadStream).destroy();
      });
    });
    await git.raw([...args]);
    // Closing them would kill a hook's background job at its next write.
    for (const pipe of pipes) if (!pipe.destroyed) pipe.unref();
    return result;
  }
}

/** Input for a command that reads NUL-terminated records. */
export const asRecords = (records: readonly string[]): string => records.map((record) => `${record}\0`).join('');

export const printed = (result: GitResult): string => `${result.stdout.toString()}${result.stderr}`.trim();

export function failure(args: readonly string[], result: GitResult): BranchwiseError {
  const command = args.find((arg, i) => !arg.startsWith('-') && args[i - 1] !== '-c');
  const cause = result.stderr.trim().split('\n')[0] || `exit code ${result.code}`;
  return new BranchwiseError('git-failed', `git ${command} failed: ${cause}`, '', printed(result).slice(-8000));
}
