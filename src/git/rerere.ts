// Teaches rerere, and asks it, with no checkout: it needs only the conflicted files and their stages.
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { withTemporaryFolder, writeFiles } from '../util/files';
import { withSettings } from './config';
import type { Git, Oid } from './git';
import type { Trial } from './merger';
import { namesAt, readFiles, readObjects, writeBlob } from './objects';
import { editTree, mergedMode, setIndexEntries, type PathEntry } from './staging';
import { commonDirOf } from './worktrees';

const isText = ({ 2: ours, 3: theirs }: { 2?: { mode: string }; 3?: { mode: string } }): boolean =>
  !!ours?.mode.startsWith('100') && !!theirs?.mode.startsWith('100');

const textConflicts = ({ stages }: Trial): string[] =>
  [...stages].filter(([, each]) => isText(each)).map(([path]) => path);

const writeConflicted = async (git: Git, tree: Oid, trial: Trial): Promise<void> =>
  writeFiles(git.cwd, await readFiles(git, tree, textConflicts(trial)));

/** Shows rerere the conflicts in a throw-away git directory, which shares its records but not the user's merge state. */
function withConflicts<T>(git: Git, trial: Trial, work: (git: Git) => Promise<T>): Promise<T> {
  return withTemporaryFolder(async (folder) => {
    const [gitDir, files] = [join(folder, 'git'), join(folder, 'files')];
    await Promise.all([mkdir(gitDir), mkdir(files)]);
    await writeFile(join(gitDir, 'HEAD'), 'ref: refs/heads/none\n');
    await writeFile(join(gitDir, 'commondir'), await commonDirOf(git));
    const inside = withSettings(git.at(files).with({ env: { GIT_DIR: gitDir, GIT_WORK_TREE: files } }), [
      ['rerere.enabled', 'true'],
      ['rerere.autoUpdate', 'false'],
      ['core.fsmonitor', 'false'],
    ]);
    // The whole tree, for its .gitattributes.
    await inside.run(['read-tree', trial.tree]);
    for (const [path, stages] of trial.stages) await setIndexEntries(inside, path, stages, trial.tree.length);
    await writeConflicted(inside, trial.tree, trial);
    await inside.run(['rerere']);
    return work(inside);
  });
}

/** Records that `resolved` is how the trial's conflicts were settled. */
export function teachRerere(git: Git, trial: Trial, resolved: Oid): Promise<void> {
  return withConflicts(git, trial, async (inside) => {
    await writeConflicted(inside, resolved, trial);
    await inside.run(['rerere']);
  });
}

/** The trial's tree with recorded resolutions filled in, if there is one for every conflict. */
export async function askRerere(git: Git, trial: Trial): Promise<Oid | undefined> {
  const paths = textConflicts(trial);
  if (paths.length < trial.conflicts.length) return undefined;
  const marked = await readObjects(git, namesAt(trial.tree, paths));
  return withConflicts(git, trial, async (inside) => {
    const entries: PathEntry[] = [];
    for (const [i, path] of paths.entries()) {
      const oid = await writeBlob(git, await readFile(join(inside.cwd, path)));
      if (oid === marked[i]?.oid) return undefined;
      const { 1: base, 2: ours, 3: theirs } = trial.stages.get(path) ?? {};
      if (!ours || !theirs) return undefined;
      entries.push({ path, oid, mode: mergedMode(base, ours, theirs) });
    }
    return editTree(git, trial.tree, entries);
  });
}
