// The only use of simple-git, with every workaround for it. Each has a test in test/git/simpleGit.test.ts.
import type { Socket } from 'node:net';
import { simpleGit } from 'simple-git';

export interface GitResult {
  /** Negative when git could not be started. */
  code: number;
  stdout: Buffer;
  stderr: string;
}

export interface GitProcess {
  binary: string;
  cwd: string;
  args: readonly string[];
  /** As for `-c`. */
  config: string[];
  /** The whole environment. */
  env: Record<string, string>;
  input?: string | Buffer;
  signal?: AbortSignal;
  /** A hook may leave a job running that holds git's output open for ever. */
  mayRunHooks?: boolean;
  /** Takes the output piece by piece instead of collecting it. Returning false stops git. */
  onData?: (chunk: Buffer) => boolean | void;
}

/** Git's exit code for a fatal error. */
export const FATAL = 128;
/** How long to go on reading after git has exited, where a hook may have left a job running. */
const LAST_OUTPUT_MS = 50;
/** simple-git refuses these variables unless each is allowed by name. */
const GUARDED_VARIABLE = /^(GIT_|(EDITOR|VISUAL|PAGER|PREFIX|SSH_ASKPASS|HOME|XDG_CONFIG_HOME)$)/i;
const EMPTY = Buffer.alloc(0);

/** The configuration keys that a call sets, by its arguments or through the environment. */
function configKeys({ args, config, env }: GitProcess): string[] {
  const settings = [...config, ...args.filter((_, i) => args[i - 1] === '-c' || args[0] === 'config')];
  return [
    ...settings.map((setting) => setting.replace(/=.*/s, '')),
    ...Array.from({ length: Number(env.GIT_CONFIG_COUNT) || 0 }, (_, i) => env[`GIT_CONFIG_KEY_${i}`] ?? ''),
    ...[...(env.GIT_CONFIG_PARAMETERS ?? '').matchAll(/(?:^| )'([^'=]+)/g)].map(([, key = '']) => key),
  ];
}

/** Resolves whatever the exit code is, with the output as bytes. */
export async function spawnGit(call: GitProcess): Promise<GitResult> {
  const { args, env, input, onData } = call;
  let result: GitResult = { code: 1, stdout: EMPTY, stderr: '' };
  let wasStopped = false;
  let pipes: Socket[] = [];

  const git = simpleGit({
    baseDir: call.cwd,
    binary: call.binary,
    config: call.config,
    abort: call.signal,
    // By default it resolves soon after git exits, and may lose the end of a long output.
    completion: { onClose: true, onExit: call.mayRunHooks ? LAST_OUTPUT_MS : false },
    // With an empty string or no input, it leaves git's standard input open.
    input: () => (typeof input === 'string' ? Buffer.from(input) : (input ?? EMPTY)),
    // Its guards are against untrusted input. The environment is the user's own, and no key comes from a repository.
    allowEnvironment: Object.keys(env).filter((key) => GUARDED_VARIABLE.test(key)),
    allowConfig: configKeys(call),
    unsafe: {
      allowUnsafeCustomBinary: true,
      allowAbbreviatedOptions: true,
      allowUnsafeConfigEnvCount: true,
      // Checked only at its "recommended" level, which is not the default.
      allowUnsafeOutputPath: args[0] === 'format-patch',
    },
    // Only this callback gets the exit code and the raw bytes.
    errors: (_error, { exitCode, stdOut, stdErr }) => {
      // A process that was ended by a signal has no exit code.
      const code = wasStopped ? 0 : (exitCode ?? FATAL);
      result = { code, stdout: Buffer.concat(stdOut), stderr: Buffer.concat(stdErr).toString() };
      // Emptied, so that it does not copy and decode them again.
      stdOut.length = 0;
      stdErr.length = 0;
      return undefined;
    },
  });

  git.env(env).outputHandler((_command, stdout, stderr) => {
    pipes = [stdout, stderr] as Socket[];
    // It waits 50 ms after a command that printed nothing. An empty chunk counts as output.
    queueMicrotask(() => stderr.emit('data', EMPTY));
    if (!onData) return;
    // It has no streaming, so its own collecting listener is replaced.
    stdout.removeAllListeners('data').on('data', (chunk: Buffer) => {
      // Node would otherwise hand over megabytes in one turn of the event loop.
      stdout.pause();
      setImmediate(() => stdout.resume());
      if (wasStopped || onData(chunk) !== false) return;
      wasStopped = true;
      (stdout as Socket).destroy();
    });
  });

  await git.raw([...args]);
  // Open pipes would keep Node running, and closing them would kill a hook's job at its next write.
  for (const pipe of pipes) if (!pipe.destroyed) pipe.unref();
  return result;
}
