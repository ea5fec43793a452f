import type { Git, Oid } from './git';
import { readReflog } from './refs';

export async function pushStash(git: Git, message: string): Promise<void> {
  await git.run(['stash', 'push', '--quiet', '--message', message], { plain: true });
}

/** Other stashes may have been pushed since, so it is looked up by its message. */
export async function findStash(git: Git, message: string): Promise<{ name: string; oid: Oid } | undefined> {
  const entries = await readReflog(git, ['refs/stash'], 1000);
  const at = entries.findIndex(({ action }) => action.endsWith(message));
  return at < 0 ? undefined : { name: `stash@{${at}}`, oid: entries[at]!.oid };
}

/** Git keeps the stash when it does not apply cleanly. */
export async function popStash(git: Git, name: string): Promise<boolean> {
  const pop = async (...options: string[]): Promise<boolean> =>
    !(await git.run(['stash', 'pop', '--quiet', ...options, name], { plain: true, ok: 'any' })).code;
  return (await pop('--index')) || pop();
}
