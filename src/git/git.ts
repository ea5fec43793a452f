import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { existsSync } from 'node:fs';
import { withoutCredentials } from '../util/credentials';
import { requireRoom } from './commandLine';
import { BranchwiseError, cancelled, NOT_DOWNLOADED } from './errors';
import { gitNotStarted, gitProgram } from './programs';
import { spawnGit, type GitResult } from './simpleGit';

export type Oid = string;

export interface GitOptions {
  binary?: string;
  env?: Record<string, string>;
  signal?: AbortSignal;
  /** Lets a partial clone download what it lacks: for work that the user has asked for. */
  online?: boolean;
  /** For pushing to that site and fetching from it, where git has no credentials of its own. */
  token?: { site: string; value: string };
  /** Called before each process. It throws where none may be started any more. */
  guard?: () => void;
  log?: (args: readonly string[], milliseconds: number, code: number) => void;
}

export interface CallOptions {
  input?: string | Buffer;
  /** The exit codes that are results. Any other is an error. */
  ok?: readonly number[] | 'any';
  env?: Record<string, string>;
  /** Run as the user would in a terminal: for commands that start hooks or may use the network. */
  plain?: boolean;
  /** Takes the output piece by piece instead of collecting it. Returning false stops git. */
  onData?: (chunk: Buffer) => boolean | void;
}

// Inherited from a hook, these would point every call at one repository or reshape its output.
const NOT_INHERITED = /^GIT_(DIR|WORK_TREE|COMMON_DIR|INDEX_FILE|PREFIX|EXTERNAL_DIFF|DIFF_OPTS|\w+_PATHSPECS)$/i;
/** Hooks and merge drivers are the repository's code. */
const SECRET = 'BRANCHWISE_TOKEN';
const NO_PROMPTS = { GIT_EDITOR: ':', GIT_SEQUENCE_EDITOR: ':', GIT_MERGE_AUTOEDIT: 'no' };
const QUIET = { GIT_OPTIONAL_LOCKS: '0', GIT_LITERAL_PATHSPECS: '1' };
// Older versions of git ignore GIT_NO_LAZY_FETCH, so every protocol is forbidden too.
const OFFLINE = { GIT_NO_LAZY_FETCH: '1', GIT_ALLOW_PROTOCOL: 'none' };
const STEADY_OUTPUT = ['color.ui=false', 'log.showSignature=false', 'i18n.logOutputEncoding=UTF-8'];
const LONGEST_QUOTED_OUTPUT = 8000;

let turn: Promise<unknown> = Promise.resolve();
let inherited: Record<string, string> | undefined;

function environment(): Record<string, string> {
  inherited ??= Object.fromEntries(
    Object.entries(process.env).flatMap(([key, value]) =>
      NOT_INHERITED.test(key) || key === SECRET ? [] : [[key, value ?? '']],
    ),
  );
  return inherited;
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

  async run(args: readonly string[], options: CallOptions = {}): Promise<GitResult> {
    // Starting a process blocks for a while, so each gets a turn of the event loop to itself.
    turn = turn.then(() => new Promise(setImmediate));
    await turn;
    this.options.guard?.();
    const started = performance.now();
    const result = await this.spawn(args, options).catch((error: unknown) => {
      throw this.missingFolder() ?? error;
    });
    this.options.log?.(args.map(withoutCredentials), performance.now() - started, result.code);
    if (this.options.signal?.aborted) throw cancelled();
    if (result.code < 0) throw this.missingFolder() ?? gitNotStarted(result.stderr);
    if (options.ok === 'any' || (options.ok ?? [0]).includes(result.code)) return result;
    const offline = !options.plain && !this.options.online;
    if (offline && (await this.lacksObject(result)))
      throw new BranchwiseError('not-downloaded', NOT_DOWNLOADED, '', result.stderr.trim());
    throw failure(args, result);
  }

  /** Asked after a failure and not before the start, as a worktree can be removed at any moment. */
  private missingFolder(): BranchwiseError | undefined {
    if (existsSync(this.cwd)) return undefined;
    return new BranchwiseError('no-repository', `The folder ${this.cwd} does not exist.`, 'Check the path.');
  }

  /** Whether git gave up on an object in a partial clone. In every language, its complaint has the object's id. */
  private async lacksObject({ stderr }: GitResult): Promise<boolean> {
    if (!/\b[0-9a-f]{40,64}\b/.test(stderr)) return false;
    const keys = '^(extensions\\.partialclone|remote\\..*\\.promisor)$';
    return (await this.run(['config', '--get-regexp', keys], { ok: 'any' })).code === 0;
  }

  async text(args: readonly string[], options?: CallOptions): Promise<string> {
    return (await this.run(args, options)).stdout.toString();
  }

  async line(args: readonly string[], options?: CallOptions): Promise<string> {
    return (await this.text(args, options)).replace(/\n$/, '');
  }

  async lines(args: readonly string[], options?: CallOptions): Promise<string[]> {
    return (await this.text(args, options)).split('\n').filter(Boolean);
  }

  /** The NUL-terminated records of a command run with `-z`. */
  async records(args: readonly string[], options?: CallOptions): Promise<string[]> {
    return (await this.text(args, options)).split('\0').slice(0, -1);
  }

  /** For commands that answer yes with exit code 0 and no with 1. */
  async holds(args: readonly string[]): Promise<boolean> {
    return (await this.run(args, { ok: [0, 1] })).code === 0;
  }

  /** For a batch command that is asked one thing after another. The caller ends it. */
  start(args: readonly string[]): ChildProcessWithoutNullStreams {
    this.options.log?.(args, 0, 0);
    return spawn(gitProgram(this.options.binary), args, { cwd: this.cwd, env: this.envFor({}), windowsHide: true });
  }

  private envFor({ plain, env }: CallOptions): Record<string, string> {
    return {
      ...environment(),
      ...NO_PROMPTS,
      ...(plain ? {} : QUIET),
      ...(plain || this.options.online ? {} : OFFLINE),
      ...this.options.env,
      ...env,
    };
  }

  private async spawn(args: readonly string[], options: CallOptions): Promise<GitResult> {
    const { input, plain, onData } = options;
    const env = this.envFor(options);
    const { signal } = this.options;
    const binary = gitProgram(this.options.binary);
    const config = plain ? [] : STEADY_OUTPUT;
    requireRoom([binary, ...config.flatMap((setting) => ['-c', setting]), ...args]);
    return spawnGit({ binary, cwd: this.cwd, args, config, env, input, signal, mayRunHooks: plain, onData });
  }
}

/** Input for a command that reads NUL-terminated records. */
export const asRecords = (records: readonly string[]): string => records.map((record) => `${record}\0`).join('');

export const printed = (result: GitResult): string =>
  withoutCredentials(`${result.stdout.toString()}${result.stderr}`.trim());

export function failure(args: readonly string[], result: GitResult): BranchwiseError {
  const command = args.find((arg, i) => !arg.startsWith('-') && args[i - 1] !== '-c');
  const cause = result.stderr.trim().split('\n')[0] || `exit code ${result.code}`;
  return new BranchwiseError(
    'git-failed',
    `git ${command} failed: ${cause}`,
    '',
    printed(result).slice(-LONGEST_QUOTED_OUTPUT),
  );
}

/** For `onData`: passes the output on in pieces that end with `separator`. */
export function inWholeRecords(
  separator: number,
  onRecords: (records: Buffer) => boolean | void,
): CallOptions['onData'] {
  let rest: Buffer = Buffer.alloc(0);
  return (chunk) => {
    const data = rest.length ? Buffer.concat([rest, chunk]) : chunk;
    const end = data.lastIndexOf(separator) + 1;
    rest = data.subarray(end);
    return onRecords(data.subarray(0, end));
  };
}
