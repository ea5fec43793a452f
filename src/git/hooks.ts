import { existsSync } from 'node:fs';
import { access, constants, readFile } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { withTemporaryFolder } from '../util/files';
import { withSettings, type Config } from './config';
import type { Git } from './git';
import type { GitResult } from './simpleGit';

/** The hooks that `--no-verify` passes by. */
export const VERIFYING_HOOKS = [
  'pre-commit',
  'pre-merge-commit',
  'commit-msg',
  'pre-rebase',
  'pre-push',
  'applypatch-msg',
  'pre-applypatch',
];

/** The ones that `git commit` runs. */
export const COMMIT_HOOKS = ['pre-commit', 'prepare-commit-msg', 'commit-msg', 'post-commit'];

export async function hooksFolder(git: Git): Promise<string> {
  return resolve(git.cwd, await git.line(['rev-parse', '--git-path', 'hooks']));
}

/** Husky 9 fills this folder with a stub for every hook. Each runs the script of the same name one folder up, if there is one. */
export const isHuskyFolder = (folder: string): boolean => basename(folder) === '_' && existsSync(join(folder, 'h'));

/** Git ignores a hook that is not. Windows has no such permission, so there it only has to exist. */
const isExecutable = (file: string): Promise<boolean> =>
  access(file, constants.X_OK).then(
    () => true,
    () => false,
  );

/** The file that git would run for a hook. On Windows that may be a program. */
export async function hookFile(folder: string, hook: string, platform = process.platform): Promise<string | undefined> {
  for (const name of platform === 'win32' ? [hook, `${hook}.exe`] : [hook])
    if (await isExecutable(join(folder, name))) return join(folder, name);
  return undefined;
}

/** From Git 2.54, hooks can be set in the configuration. Each is given as its section and its events. */
export function configuredHooks(config: Config): { section: string; events: string[] }[] {
  return config
    .keysMatching(/^hook\..+\.event$/)
    .map((key) => ({ section: key.slice(0, -'.event'.length), events: config.all(key) }))
    .filter(({ section }) => !config.isFalse(`${section}.enabled`));
}

export function withoutHooks(git: Git, config: Config): Git {
  // An empty value clears the events of a configured hook.
  const cleared = configuredHooks(config).map(({ section }) => [`${section}.event`, ''] as const);
  return withSettings(git, [['core.hooksPath', '/dev/null'], ...cleared]);
}

/** Succeeds when there is no such hook. */
export function runHook(git: Git, name: string, ...args: string[]): Promise<GitResult> {
  return git.run(['hook', 'run', '--ignore-missing', name, '--', ...args], { plain: true, ok: 'any' });
}

interface TraceEvent {
  event: string;
  /** Names the git process. */
  sid: string;
  child_id?: number;
  hook_name?: string;
  code?: number;
}

/**
 * Runs git commands, and names the hook that refused one of them. Neither the exit code nor the translated output
 * tells that, but git's event trace does.
 */
export function watchingHooks<T>(git: Git, work: (git: Git) => Promise<T>): Promise<{ result: T; refusedBy?: string }> {
  return withTemporaryFolder(async (folder) => {
    const file = join(folder, 'trace');
    const result = await work(git.with({ env: { GIT_TRACE2_EVENT: file } }));
    return { result, refusedBy: refusingHook(await readFile(file, 'utf8').catch(() => '')) };
  });
}

function refusingHook(trace: string): string | undefined {
  const hooks = new Map<string, string>();
  let refusedBy: string | undefined;
  for (const line of trace.split('\n').filter((each) => /^\{"event":"child_(start|exit)".*\}$/.test(each))) {
    const { event, sid, child_id: child, hook_name: name, code } = JSON.parse(line) as TraceEvent;
    // A hook that runs after the work cannot refuse it.
    if (name && !name.startsWith('post-')) hooks.set(`${sid} ${child}`, name);
    if (event === 'child_exit' && code) refusedBy = hooks.get(`${sid} ${child}`) ?? refusedBy;
  }
  return refusedBy;
}
