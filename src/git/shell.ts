import { spawn } from 'node:child_process';

/** Git sets these for an alias, and they would point the command's own git calls at this repository. */
const RESET = 'unset GIT_DIR GIT_WORK_TREE GIT_PREFIX';

/**
 * Runs the user's own command line in their terminal, as `git rebase --exec` would. Returns whether it succeeded.
 * As an alias it gets git's own sh, also on Windows.
 */
export function runInShell(command: string, cwd: string, toStandardError = false): Promise<boolean> {
  const args = ['-c', `alias.branchwise-exec=!${RESET}; ${command}`, 'branchwise-exec'];
  return new Promise((resolve) => {
    spawn('git', args, { cwd, stdio: ['inherit', toStandardError ? process.stderr : 'inherit', 'inherit'] })
      .on('error', () => resolve(false))
      .on('exit', (code) => resolve(code === 0));
  });
}
