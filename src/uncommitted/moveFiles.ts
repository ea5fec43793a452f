// Takes a work tree from one tree to another, with the user's uncommitted work on top.
import { withoutRecursion } from '../git/config';
import { refusal } from '../git/errors';
import { failure, type Git, type Oid } from '../git/git';
import { indexTree, refreshIndex, requireUnlockedIndex, updateIndex } from '../git/staging';
import { ignoredAmong } from '../git/status';
import { FEW, listed } from '../util/words';
import { changesBetween, findAtRisk, type Work } from './atRisk';
import { isUnreadableName } from './changes';
import type { Incoming } from './obstacles';
import { mergeWork, putBack } from './putBack';
import { setAside, type SetAside, type SetAsideOptions } from './setAside';

const WAY_OUT = 'Commit, stash or move them first.';

export interface Move extends SetAsideOptions {
  from: Oid;
  to: Oid;
  /** Goes ahead when work cannot come along, and leaves that work set aside. */
  force?: boolean;
}

/** Git calls a file modified when its blob goes against its attributes. With the real work kept, force is safe. */
export const mayForce = (incoming: readonly Incoming[]): boolean =>
  !incoming.some(({ path }) => isUnreadableName(path));

/** Refuses if the work could not be put back on `to`. Like git, it lets ignored files make way. */
export async function requireNoClash(git: Git, work: Work, to: Oid): Promise<void> {
  const { conflicts } = work.changed.length
    ? await mergeWork(git, work.base, work, { index: to, files: to })
    : { conflicts: [] };
  if (conflicts.length)
    throw refusal(
      `Uncommitted changes to ${listed(conflicts, FEW)} in ${git.cwd} would be overwritten.`,
      WAY_OUT,
    ).offering('stash', 'commit');
  // One that stands where a deleted file was only makes way for a moment.
  const changed = new Set(work.changed);
  const obstacles = work.untracked.filter((path) => !changed.has(path));
  const ignored = new Set(obstacles.length ? await ignoredAmong(git, obstacles) : []);
  const untracked = obstacles.filter((path) => !ignored.has(path));
  if (untracked.length)
    throw refusal(`Untracked files in ${git.cwd} are in the way: ${listed(untracked, FEW)}.`, WAY_OUT).offering(
      'commit',
      'retry',
    );
}

export async function readTree(git: Git, from: Oid, to: Oid, force: boolean): Promise<void> {
  await refreshIndex(git);
  const args = ['read-tree', force ? '--reset' : '-m', '-u', from, to];
  const result = await withoutRecursion(git).run(args, { plain: true, ok: 'any' });
  if (result.code) throw failure(args, result);
}

/**
 * Returns the work that could not come along. Running it a second time does no harm.
 * `write` does the move itself, once the paths that it changes are clean.
 */
export async function moveFiles(
  git: Git,
  move: Move,
  write = (force: boolean): Promise<void> => readTree(git, move.from, move.to, force),
): Promise<SetAside | undefined> {
  const incoming = await changesBetween(git, move.from, move.to);
  const atRisk = incoming.length ? await findAtRisk(git, { base: move.from, incoming }) : undefined;
  if (atRisk && !move.force) await requireNoClash(git, atRisk, move.to);
  const saved = atRisk && (await setAside(git, atRisk, move));
  try {
    await write(mayForce(incoming));
  } catch (error) {
    if (saved) await putBack(git, saved);
    throw error;
  }
  return saved && putBack(git, saved);
}

/** Moves only the index. Running it a second time does no harm. */
export async function moveIndex(git: Git, from: Oid, to: Oid): Promise<void> {
  await requireUnlockedIndex(git);
  const index = await indexTree(git);
  const merged = await mergeWork(git, from, { index: to, files: from }, { index, files: index });
  if (merged.conflicts.length)
    throw refusal(
      `The staged changes to ${listed(merged.conflicts, FEW)} in ${git.cwd} are in the way.`,
      WAY_OUT,
    ).offering('stash', 'commit');
  await updateIndex(git, await changesBetween(git, index, merged.index));
  await refreshIndex(git);
}
