// Takes work trees along when the branch that they have checked out moves.
import { BranchwiseError } from '../../git/errors';
import { printed, type Git, type GitResult, type Oid } from '../../git/git';
import { treeOf } from '../../git/objects';
import { shortRef } from '../../git/refs';
import { indexTree, refreshIndex, withTemporaryIndex, workTreeTree } from '../../git/staging';
import { actionInProgress } from '../../git/state';
import { trialThreeWay } from '../../git/trial';
import { gitDirOf, listWorktrees, rebasedRef } from '../../git/worktrees';
import { listed } from '../../workflow/words';

const STASH_FIRST = 'Commit, stash or move them, then continue.';

/** The work trees, apart from those excepted, that have `ref` checked out. Refuses while one of them is busy with it. */
export async function holdersOf(
  git: Git,
  ref: string,
  except: readonly (string | undefined)[] = [],
): Promise<string[]> {
  const holders: string[] = [];
  for (const worktree of await listWorktrees(git)) {
    if (except.includes(worktree.path) || (worktree.ref && worktree.ref !== ref)) continue;
    const gitDir = await gitDirOf(git.at(worktree.path));
    if ((worktree.ref ?? rebasedRef(gitDir)) !== ref) continue;
    const action = actionInProgress(gitDir);
    if (action) {
      throw new BranchwiseError(
        'refused',
        `A git ${action} is under way on ${shortRef(ref)} in ${worktree.path}.`,
        'Finish or abort it first.',
      );
    }
    holders.push(worktree.path);
  }
  return holders;
}

async function readTree(git: Git, ...args: string[]): Promise<GitResult> {
  await refreshIndex(git);
  return git.run(['read-tree', '-m', ...args], { ok: 'any', plain: true });
}

export async function shiftIndex(git: Git, from: Oid, to: Oid, ...options: string[]): Promise<void> {
  const result = await readTree(git, '-i', ...options, from, to);
  if (!result.code) return;
  const locked = result.stderr.includes('index.lock');
  const message = locked
    ? `Another git process holds index.lock in ${git.cwd}.`
    : `The staged changes in ${git.cwd} are in the way.`;
  const hint = locked ? 'Wait for it, or delete the file if no git is running; then continue.' : STASH_FIRST;
  throw new BranchwiseError('refused', message, hint, printed(result));
}

/**
 * Takes the index and the files from one tree to another and keeps uncommitted changes, or changes nothing.
 * Running it a second time does no harm.
 */
export async function shift(git: Git, from: Oid, to: Oid): Promise<void> {
  if ((await treeOf(git, from)) === (await treeOf(git, to))) return;
  if (!(await readTree(git, '-u', from, to)).code) return;

  // Git gives up when an edited file changes at all. The edits may well be to other lines.
  const [index, files] = [await indexTree(git), await workTreeTree(git)];
  const [newIndex, newFiles] = [await trialThreeWay(git, from, index, to), await trialThreeWay(git, from, files, to)];
  const clashes = [...new Set([...newIndex.conflicts, ...newFiles.conflicts])];
  if (clashes.length) {
    throw new BranchwiseError(
      'refused',
      `Uncommitted changes to ${listed(clashes, 4)} in ${git.cwd} would be overwritten.`,
      STASH_FIRST,
    );
  }
  await shiftIndex(git, index, newIndex.tree, '--dry-run');
  const result = await withTemporaryIndex(git, true, async (temporary) => {
    await temporary.run(['add', '--update']);
    return readTree(temporary, '-u', files, newFiles.tree);
  });
  if (result.code)
    throw new BranchwiseError('refused', `Untracked files in ${git.cwd} are in the way.`, STASH_FIRST, printed(result));
  await shiftIndex(git, index, newIndex.tree);
}
