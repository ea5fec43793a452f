// Takes back a stash pop that has conflicted, and only that. `git reset --merge` would drop what was staged before it.
import { changedFiles } from '../git/diff';
import type { Git, Oid } from '../git/git';
import { mergeBlobs } from '../git/mergeFile';
import { textMerger, type Trial } from '../git/merger';
import { emptyTree, hashFiles, writeBlob } from '../git/objects';
import { resolveRev } from '../git/refs';
import {
  editTree,
  listIndex,
  updateIndex,
  withTemporaryIndex,
  writeTree,
  type PathEntry,
  type Stages,
} from '../git/staging';
import { originalOf } from '../uncommitted/atRisk';
import { findObstacles } from '../uncommitted/obstacles';
import { filesAt, keepCopies } from '../uncommitted/saved';
import { isFileAt, removeFiles, resetPaths } from '../uncommitted/workTree';
import { pathsOf } from '../util/lists';
import { required } from '../util/required';
import { FEW, listed } from '../util/words';
import { areBothFiles, type Conflicts } from './conflicts';
import type { Kept } from './door';
import { asEntry } from './usual/keepNewer';

/** Stage 2 is what the index held before the pop. Git has moved it to `path~side` where a folder took its place. */
function beforeConflicts(conflicts: Iterable<[string, Stages]>, tracked: Set<string>, tree: Oid): PathEntry[] {
  return [...conflicts].flatMap(([path, { 2: ours }]) => {
    const home = path.replace(/~[^/]+$/, '');
    const isMoved = ours && home !== path && !tracked.has(path);
    return isMoved ? [asEntry(path, undefined, tree), asEntry(home, ours, tree)] : asEntry(path, ours, tree);
  });
}

/** Where the user has edited the very lines that the pop brought, those go back too. */
async function settledBack(git: Git, { tree, stages }: Trial): Promise<Oid> {
  const entries: PathEntry[] = [];
  for (const [path, each] of stages) {
    const { 1: base, 2: now, 3: head } = each;
    const merged =
      now && head && areBothFiles(each) && (await mergeBlobs(git, now.oid, base?.oid, head.oid, ['--theirs']));
    entries.push(asEntry(path, merged ? { ...head, oid: await writeBlob(git, merged) } : head, tree));
  }
  return editTree(git, tree, entries);
}

/**
 * What the index has to become, for each path that the pop changed. Git keeps no record of the index before it, but
 * whatever the index has beyond a pop on a clean HEAD is the user's.
 */
export async function popTakenBack(git: Git, { situation, files }: Conflicts): Promise<PathEntry[]> {
  const head = required(situation.ours.oid, 'HEAD');
  const [base, stash] = [required(situation.base, 'the stash’s base'), required(situation.theirs.oid, 'the stash')];
  const merger = await textMerger(git);
  const trial = await merger.threeWay(base, head, stash);
  const fromHead = await changedFiles(git, { from: head, to: trial.tree });
  const inHead = new Set(fromHead.filter(({ status }) => status !== 'A').map(({ path }) => path));
  const conflicted = new Map(files.map(({ path, stages }) => [path, stages]));
  const onlyWithStaged = fromHead.filter(({ path }) => conflicted.has(path) && !trial.stages.has(path));
  const popped = await editTree(git, trial.tree, [
    ...beforeConflicts(trial.stages, inHead, head),
    ...onlyWithStaged.map(originalOf),
  ]);
  const unconflicted = beforeConflicts(conflicted, inHead, head);
  const now = await withTemporaryIndex(git, true, async (temporary) => {
    await updateIndex(temporary, unconflicted);
    return writeTree(temporary);
  });
  const before = await settledBack(git, await merger.threeWay(popped, now, head));
  const entries = [...unconflicted, ...(await changedFiles(git, { from: now, to: before }))];
  return [...new Map(entries.map(({ path, mode, oid }) => [path, { path, mode, oid }])).values()];
}

/** Returns those that differ from the stash's, and so stay. */
async function removeUntrackedOf(git: Git, stash: Oid): Promise<string[]> {
  const untracked = await resolveRev(git, `${stash}^3`);
  const stashed = untracked ? await changedFiles(git, { from: await emptyTree(git), to: untracked }) : [];
  const { modes } = await listIndex(git);
  const present: typeof stashed = [];
  for (const file of stashed) if (!modes.has(file.path) && (await isFileAt(git.cwd, file.path))) present.push(file);
  const oids = await hashFiles(git, pathsOf(present));
  const differing = present.filter(({ oid }, i) => oid !== oids[i]).map(({ path }) => path);
  await removeFiles(
    git.cwd,
    pathsOf(present).filter((path) => !differing.includes(path)),
  );
  return differing;
}

/** Returns what the user should be told. */
export async function takeBackPop({ git }: Kept, conflicts: Conflicts): Promise<string[]> {
  const { title, theirs } = conflicts.situation;
  const entries = await popTakenBack(git, conflicts);
  const inTheWay: string[] = [];
  for (const path of await findObstacles(git, (await listIndex(git)).modes, entries))
    inTheWay.push(...(await filesAt(git.cwd, path)));
  await keepCopies(git, `Before aborting “${title}”`, inTheWay);
  await resetPaths(git, entries);
  await git.run(['update-index', '--clear-resolve-undo']);
  const stay = await removeUntrackedOf(git, required(theirs.oid, 'the stash'));
  const isOne = stay.length === 1;
  const note = `${listed(stay, FEW)} ${isOne ? 'differs' : 'differ'} from the stash’s untracked ${isOne ? 'file, and stays' : 'files, and stay'}. Git will not pop the stash over that.`;
  return stay.length ? [note] : [];
}
