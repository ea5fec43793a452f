// Returns work that was set aside. Files that the branch has not changed get their exact bytes; others are merged.
import { readdir, readFile, rm, rmdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { FileChange } from '../git/diff';
import type { Git, Oid } from '../git/git';
import { textMerger } from '../git/merger';
import {
  ABSENT,
  addWithIntent,
  checkOutEntries,
  editTree,
  listIndex,
  refreshIndex,
  requireUnlockedIndex,
  setIndexFlag,
  SUBMODULE,
  updateIndex,
} from '../git/staging';
import { dropStashes, storeStash } from '../git/stash';
import { parentsOf, sameBytes, statOf } from '../util/files';
import { changesBetween, touching } from './atRisk';
import { readTrees, type Trees } from './changes';
import { findObstacles } from './obstacles';
import { copyExactly, describeSaved, savedFile } from './saved';
import { idOf, movePath, stashMessage, type SetAside } from './setAside';
import { isFileAt, removeFiles } from './workTree';

/** Applies the changes that `work` made to `base` to `onto`. No merge driver takes part, as one may drop them. */
export async function mergeWork(
  git: Git,
  base: Oid,
  work: Trees,
  onto: Trees,
): Promise<Trees & { conflicts: string[] }> {
  if (work.index === base && work.files === base) return { index: onto.index, files: onto.files, conflicts: [] };
  const merger = await textMerger(git);
  const merge = async (side: keyof Trees): Promise<{ tree: Oid; conflicts: string[] }> =>
    work[side] === base ? { tree: onto[side], conflicts: [] } : merger.threeWay(base, onto[side], work[side]);
  const [index, files] = [await merge('index'), await merge('files')];
  return { index: index.tree, files: files.tree, conflicts: [...new Set([...index.conflicts, ...files.conflicts])] };
}

/** A merged file is written as a checkout would, but should keep the line endings that the user gave it. */
async function keepLineEndings(file: string, copy: string): Promise<void> {
  if (!(await statOf(file))?.isFile() || !(await statOf(copy))?.isFile()) return;
  const [merged, before] = [await readFile(file, 'latin1'), await readFile(copy, 'latin1')];
  const endingOf = (text: string): string | undefined => {
    const endings = new Set(text.match(/\r?\n/g));
    return endings.size === 1 && !text.includes('\0') ? [...endings][0] : undefined;
  };
  const [has, had] = [endingOf(merged), endingOf(before)];
  if (has && had && has !== had) await writeFile(file, merged.replaceAll(has, had), 'latin1');
}

async function writeTrees(git: Git, saved: SetAside, now: Trees, wanted: Trees): Promise<void> {
  const changes = (await changesBetween(git, now.files, wanted.files)).filter(({ mode }) => mode !== SUBMODULE);
  const merged = new Set((await changesBetween(git, saved.files, wanted.files)).map(({ path }) => path));
  const isUntracked = new Set(saved.untracked);
  const exact = new Set(saved.paths.filter((path) => !merged.has(path) && !isUntracked.has(path)));
  const others = changes.filter(({ path, mode }) => mode !== ABSENT && !exact.has(path));

  // In this order, a crash at any point leaves a state that merges to the same result.
  await removeFiles(
    git.cwd,
    changes.filter(({ mode }) => mode === ABSENT).map(({ path }) => path),
  );
  await updateIndex(git, await changesBetween(git, now.index, wanted.index));
  for (const path of exact)
    if (await statOf(savedFile(saved, path))) await copyExactly(savedFile(saved, path), join(git.cwd, path));
  if (!others.length) return;
  await checkOutEntries(git, others);
  for (const { path } of others) await keepLineEndings(join(git.cwd, path), savedFile(saved, path));
}

/** Returns the changes that could not go back, as trees and paths. */
async function putBackTracked(git: Git, saved: SetAside, base: Oid): Promise<Trees & { changed: string[] }> {
  const [staged, edited] = [await changesBetween(git, base, saved.index), await changesBetween(git, base, saved.files)];
  const changed = [...new Set([...staged, ...edited].map(({ path }) => path))];
  const part = async (paths: string[]): Promise<Trees> => {
    const chosen = new Set(paths);
    const tree = (changes: FileChange[]): Promise<Oid> =>
      editTree(
        git,
        base,
        changes.filter(({ path }) => chosen.has(path)),
      );
    return { index: await tree(staged), files: await tree(edited) };
  };
  const now = await readTrees(git, { paths: () => true, skipWorktree: touching([...changed, ...saved.paths]) });

  const attempt = async (paths: string[]): Promise<Trees & { conflicts: string[] }> => {
    const merged = await mergeWork(git, base, await part(paths), now);
    for (const path of await findObstacles(git, now.modes, await changesBetween(git, now.files, merged.files))) {
      if (!(await sameBytes(join(git.cwd, path), savedFile(saved, path)))) merged.conflicts.push(path);
    }
    return merged;
  };
  let result = await attempt(changed);
  let left = changed.filter(touching(result.conflicts));
  if (left.length) result = await attempt(changed.filter((path) => !left.includes(path)));
  // After a rename, a conflict has another name than the change that caused it.
  if (result.conflicts.length) left = changed;
  await writeTrees(git, saved, now, result.conflicts.length ? now : result);
  return { ...(await part(left)), changed: left };
}

async function isFree(root: string, path: string): Promise<boolean> {
  for (const parent of parentsOf(path)) if ((await statOf(join(root, parent)))?.isDirectory() === false) return false;
  const stat = await statOf(join(root, path));
  return !stat || (stat.isDirectory() && !(await readdir(join(root, path))).length);
}

/** Returns the paths whose place is taken. Where a folder is there again, its contents go back one by one. */
async function putBackUntracked(git: Git, saved: SetAside): Promise<string[]> {
  const tracked = saved.untracked.length ? (await listIndex(git)).modes : undefined;
  const restore = async (path: string): Promise<string[]> => {
    const [copy, place] = [savedFile(saved, path), join(git.cwd, path)];
    const stat = await statOf(copy);
    if (!stat) return [];
    if (await isFree(git.cwd, path)) {
      await rmdir(place).catch(() => undefined);
      await movePath(copy, place);
      return [];
    }
    if (!stat.isDirectory() || !(await statOf(place))?.isDirectory())
      return !tracked?.has(path) && (await sameBytes(copy, place)) ? [] : [path];
    const left: string[] = [];
    for (const name of await readdir(copy)) left.push(...(await restore(`${path}/${name}`)));
    return left;
  };
  const left: string[] = [];
  for (const path of saved.untracked) left.push(...(await restore(path)));
  return left;
}

async function putBackFlags(git: Git, { flagged, intentToAdd }: SetAside, left: string[]): Promise<void> {
  const intended: string[] = [];
  for (const path of intentToAdd) if (!left.includes(path) && (await isFileAt(git.cwd, path))) intended.push(path);
  await addWithIntent(git, intended);
  await refreshIndex(git);
  if (!Object.values(flagged).some((paths) => paths.length)) return;
  const { modes } = await listIndex(git);
  for (const flag of ['assume-unchanged', 'skip-worktree'] as const)
    await setIndexFlag(
      git,
      flag,
      true,
      flagged[flag].filter((path) => modes.has(path)),
    );
}

/**
 * Overwrites nothing, and can be repeated after a crash. Returns what could not go back, which stays set aside.
 * `base` is for work of which a part has been committed since: it is the old base with that part.
 */
export async function putBack(git: Git, saved: SetAside, base = saved.base): Promise<SetAside | undefined> {
  await requireUnlockedIndex(git);
  const tracked = await putBackTracked(git, saved, base);
  const untracked = await putBackUntracked(git, saved);
  await putBackFlags(git, saved, tracked.changed);
  const message = stashMessage(idOf(saved));
  if (!tracked.changed.length && !untracked.length) {
    await dropStashes(git, message);
    await rm(join(saved.folder, 'about.json'), { force: true });
    await rm(saved.folder, { recursive: true, force: true, maxRetries: 3 });
    return undefined;
  }
  const isLeft = new Set([...tracked.changed, ...untracked]);
  const paths = [...new Set([...saved.paths.filter((path) => isLeft.has(path)), ...untracked])];
  const kept: SetAside = { ...saved, ...tracked, base, untracked, paths };
  if (tracked.changed.length) await storeStash(git, message, base, kept.index, kept.files);
  await describeSaved(kept);
  await dropStashes(git, message, tracked.changed.length ? 1 : 0);
  await removeFiles(
    savedFile(saved, ''),
    saved.paths.filter((path) => !isLeft.has(path)),
  );
  return kept;
}
