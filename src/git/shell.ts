// The programs other than git that Branchwise starts for the user.
import { execFile, spawn } from 'node:child_process';
import { homedir } from 'node:os';
import { isTokenVariable } from '../util/credentials';
import { findOnPath, gitProgram } from './programs';

/** Git sets these for an alias, and they would point the command's own git calls at this repository. */
const RESET = 'unset GIT_DIR GIT_WORK_TREE GIT_PREFIX';
const LONGEST_WAIT_MS = 10_000;
/** A shorter value is in other variables by chance. */
const SHORTEST_TOKEN = 8;

/** A check runs the repository's code. A token stays out under whatever name it was passed on. */
function withoutTokens(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const entries = Object.entries(env).map(([name, value = '']) => [name, value] as const);
  const tokens = entries
    .flatMap(([name, value]) => (isTokenVariable(name) ? value.trim() : []))
    .filter(({ length }) => length >= SHORTEST_TOKEN);
  const holdsToken = (value: string): boolean => tokens.some((token) => value.includes(token));
  // Git refuses to start when one of its numbered settings is missing.
  const blanked = entries.map(([name, value]) => [name, holdsToken(value) ? '' : value] as const);
  return Object.fromEntries(blanked.filter(([name]) => !isTokenVariable(name)));
}

/**
 * Runs the user's own command line in their terminal, as `git rebase --exec` would. Returns whether it succeeded.
 * As an alias it gets git's own sh, also on Windows.
 */
export function runInShell(command: string, cwd: string, toStandardError = false): Promise<boolean> {
  const args = ['-c', `alias.branchwise-exec=!${RESET}; ${command}`, 'branchwise-exec'];
  const output = toStandardError ? process.stderr : 'inherit';
  return new Promise((resolve) => {
    spawn(gitProgram(), args, { cwd, env: withoutTokens(process.env), stdio: ['inherit', output, 'inherit'] })
      .on('error', () => resolve(false))
      .on('exit', (code) => resolve(code === 0));
  });
}

/** Empty where the program is missing or fails. It starts outside the repository, whose settings must not reach it. */
export async function programOutput(name: string, args: string[], env: NodeJS.ProcessEnv): Promise<string> {
  const program = findOnPath(name);
  if (!program) return '';
  return new Promise((resolve) => {
    const options = { cwd: homedir(), env, timeout: LONGEST_WAIT_MS, windowsHide: true };
    execFile(program, args, options, (error, stdout) => resolve(error ? '' : stdout.trim()));
  });
}
