// Aborts or skips what git has stopped in. That drops edits by design, so copies are made first.
import { join } from 'node:path';
import { reportCaught } from '../git/caught';
import { withoutRecursion } from '../git/config';
import { changedFiles, type FileChange } from '../git/diff';
import { failure, type Git } from '../git/git';
import { requireCommit, resolveRev } from '../git/refs';
import type { GitResult } from '../git/simpleGit';
import { addPaths, checkOutPaths, listIndex, refreshIndex, requireUnlockedIndex, setIndexFlag } from '../git/staging';
import { readStateFile, type GitAction } from '../git/state';
import { gitDirOf } from '../git/worktrees';
import { withTemporaryFolder } from '../util/files';
import { pathsOf } from '../util/lists';
import { changesBetween, originalOf } from './atRisk';
import { readUnstaged } from './changes';
import { findObstacles } from './obstacles';
import { copyExactly, filesAt, savedFile, saveFiles, type SavedWork } from './saved';

export interface Discarded {
  saved?: SavedWork;
  result: GitResult;
}

/** What an abort changes by going back past the commits that a rebase or a series has made so far. */
export async function changesBackToStart(git: Git): Promise<FileChange[]> {
  const gitDir = await gitDirOf(git);
  const files = ['rebase-merge/orig-head', 'rebase-apply/orig-head', 'sequencer/head'];
  const isAm = readStateFile(gitDir, 'rebase-apply/applying') !== undefined;
  const start = isAm
    ? await resolveRev(git, 'ORIG_HEAD')
    : files.map((name) => readStateFile(gitDir, name)).find(Boolean);
  return start ? changesBetween(git, await requireCommit(git, 'HEAD'), start) : [];
}

async function saveStagedVersions(git: Git, why: string, paths: string[]): Promise<void> {
  if (!paths.length) return;
  await withTemporaryFolder(async (folder) => {
    await checkOutPaths(git, paths, folder);
    await saveFiles(git, `${why}, as staged`, paths, folder);
  });
}

/** Runs a command that resets the work tree. Edits in submodules and to assume-unchanged files stay. */
export async function discarding(git: Git, why: string, args: string[]): Promise<Discarded> {
  await requireUnlockedIndex(git);
  const head = await requireCommit(git, 'HEAD');
  const staged = await changedFiles(git, { from: head, to: 'index' });
  const { unstaged, flagged, modes } = await readUnstaged(git);
  const back = await changesBackToStart(git);
  const incoming = [...staged.map(originalOf), ...back];
  const edited = pathsOf(unstaged);
  const paths = [...pathsOf(staged), ...edited];
  for (const obstacle of await findObstacles(git, modes, incoming)) paths.push(...(await filesAt(git.cwd, obstacle)));

  const isEdited = new Set(edited);
  const restaged = staged.filter(({ status }) => status !== 'U' && status !== 'D').map(({ path }) => path);
  await saveStagedVersions(
    git,
    why,
    restaged.filter((path) => isEdited.has(path)),
  );
  const saved = await saveFiles(git, why, paths);
  // Git will not reset a file that differs from the index, be it only by its line endings.
  const goingBack = args.includes('--abort') ? pathsOf(back).filter((path) => isEdited.has(path)) : [];
  await addPaths(git, [...restaged, ...goingBack]).catch(reportCaught);
  await refreshIndex(git);
  const result = await withoutRecursion(git).run(args, { plain: true, ok: 'any' });

  const isIncoming = new Set(pathsOf(incoming));
  const overlooked = flagged['assume-unchanged'].filter((path) => !isIncoming.has(path));
  for (const path of overlooked)
    if (saved?.paths.includes(path)) await copyExactly(savedFile(saved, path), join(git.cwd, path));
  if (overlooked.length) {
    const after = await listIndex(git);
    await setIndexFlag(
      git,
      'assume-unchanged',
      true,
      overlooked.filter((path) => after.modes.has(path)),
    );
  }
  return { saved, result };
}

/**
 * Without an action, it drops conflicts that belong to none. Unstaged edits to other files stay where git keeps
 * them, unless git refuses and `force` is set.
 */
export async function abortAction(
  git: Git,
  action: GitAction | undefined,
  why: string,
  force = false,
): Promise<SavedWork | undefined> {
  const args = action ? [action, '--abort'] : ['reset', '--merge'];
  const { saved, result } = await discarding(git, why, args);
  if (!result.code) return saved;
  if (!force) throw failure(args, result);
  const forced = await discarding(git, why, ['reset', '--hard', '--quiet']);
  if (forced.result.code) throw failure(args, result);
  if (action === 'rebase' || action === 'am') await withoutRecursion(git).run(args, { plain: true });
  else if (action) await git.run([action, '--quit'], { plain: true });
  return saved;
}
