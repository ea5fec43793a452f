import { spawn } from 'node:child_process';

/** Starts a script with this Node, and does not wait for it. Returns its process id, unless it could not be started. */
export function startDetached(script: string, args: string[]): number | undefined {
  // The index that git hands to a hook may be gone when the commit is made.
  const env = { ...process.env, GIT_INDEX_FILE: undefined };
  const child = spawn(process.execPath, [script, ...args], { env, detached: true, stdio: 'ignore', windowsHide: true });
  child.on('error', () => undefined).unref();
  return child.pid;
}
