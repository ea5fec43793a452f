import type { Git, Oid } from './git';
import { standInCommit } from './objects';
import { readReflog } from './reflog';

const MOST_STASHES = 1000;

/** Adds a stash made from trees, and touches no file. `base` is a commit or a tree. */
export async function storeStash(git: Git, message: string, base: Oid, index: Oid, files: Oid): Promise<void> {
  const parent = (await git.line(['cat-file', '-t', base])) === 'commit' ? base : await standInCommit(git, base, []);
  const staged = await standInCommit(git, index, [parent], 'index');
  const stash = await standInCommit(git, files, [parent, staged], message);
  await git.run(['stash', 'store', '--quiet', '--message', message, stash]);
}

/** Other stashes may have been pushed since, so it is looked up by the end of its message. Newest first. */
export async function findStashes(git: Git, ending: string): Promise<{ name: string; oid: Oid }[]> {
  const entries = await readReflog(git, ['refs/stash'], MOST_STASHES);
  return entries.flatMap(({ action, oid }, i) => (action.endsWith(ending) ? { name: `stash@{${i}}`, oid } : []));
}

/** Drops the stashes that `findStashes` finds, except for the newest `keep`. */
export async function dropStashes(git: Git, ending: string, keep = 0): Promise<void> {
  for (const { name } of (await findStashes(git, ending)).slice(keep).reverse())
    await git.run(['stash', 'drop', '--quiet', name]);
}
