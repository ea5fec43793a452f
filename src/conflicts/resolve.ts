// The actions on one conflicted file. Whatever they overwrite is saved first.
import { lstatSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { BranchwiseError } from '../git/errors';
import type { Git } from '../git/git';
import { mergeBlobs } from '../git/mergeFile';
import { writeBlob } from '../git/objects';
import {
  ABSENT,
  addPaths,
  checkoutEntry,
  mergedMode,
  refreshIndex,
  setIndexEntries,
  SUBMODULE,
  updateIndex,
  type Entries,
  type IndexEntry,
  type StageNumber,
} from '../git/staging';
import { saveFiles, type SavedWork } from '../uncommitted/saved';
import { required } from '../util/required';
import { automaticResult } from './automatic';
import { isRegular, type Conflict, type FileAction } from './conflicts';
import { hasHandEdits } from './handEdits';
import { oneSideOfConflicts, type SideNumber } from './oneSide';
import { newerSide } from './usual/keepNewer';

export async function overwrite(
  action: FileAction,
  why: string,
  file: IndexEntry | undefined,
  index: Entries,
): Promise<SavedWork | undefined> {
  const { git, situation, conflict } = action;
  const { path, stages } = conflict;
  const saved = (await hasHandEdits(git, situation, conflict))
    ? await saveFiles(git, `Before ${why}`, [path])
    : undefined;
  const isFolder = lstatSync(join(git.cwd, path), { throwIfNoEntry: false })?.isDirectory();
  if (isFolder && file && file.mode !== SUBMODULE) {
    throw new BranchwiseError('refused', `${path} is a folder in the work tree.`, 'Move it away first.').offering(
      'retry',
    );
  }
  // The index goes first: if it is locked, nothing has changed.
  await setIndexEntries(git, path, index, required(Object.values(stages)[0], `a stage of ${path}`).oid.length);
  if (file) await checkoutEntry(git, path, file);
  else if (!isFolder) rmSync(join(git.cwd, path), { force: true });
  await refreshIndex(git);
  return saved;
}

/** For a file without a conflict, whose index and working file hold `before`. */
export async function writeEntry(git: Git, path: string, entry?: IndexEntry, before?: IndexEntry): Promise<void> {
  const { length } = required(entry ?? before, `a version of ${path}`).oid;
  await updateIndex(git, [{ path, ...(entry ?? { mode: ABSENT, oid: '0'.repeat(length) }) }]);
  if (entry) await checkoutEntry(git, path, entry);
  else rmSync(join(git.cwd, path), { force: true });
  await refreshIndex(git);
}

/** Settles the conflicting parts for one side. The other side's changes that merged cleanly stay. */
export async function acceptSide(action: FileAction, side: SideNumber): Promise<SavedWork | undefined> {
  const entry = await oneSideOfConflicts(action, side);
  return overwrite(action, `accepting :${side}:`, entry, entry ? { 0: entry } : {});
}

/** Resolves the file as that stage has it: the same blob and mode, or deleted. */
export function takeStage(action: FileAction, stage: StageNumber): Promise<SavedWork | undefined> {
  const entry = action.conflict.stages[stage];
  return overwrite(action, `taking :${stage}:`, entry, entry ? { 0: entry } : {});
}

/** In a merge upwards, :2: is the newer branch. */
export async function keepNewer(action: FileAction): Promise<SavedWork | undefined> {
  const entry = await newerSide(action.git, action.conflict.stages);
  return overwrite(action, 'keeping the newer side', entry, entry ? { 0: entry } : {});
}

export const canKeepBoth = ({ stages }: Conflict): boolean => isRegular(stages[2]?.mode) && isRegular(stages[3]?.mode);

/** Where the sides conflict, keeps the lines of :2: and then those of :3:. */
export async function keepBoth(action: FileAction): Promise<SavedWork | undefined> {
  const { git, conflict } = action;
  const { 1: base, 2: ours, 3: theirs } = conflict.stages;
  const merged =
    ours && theirs && canKeepBoth(conflict) && (await mergeBlobs(git, ours.oid, base?.oid, theirs.oid, ['--union']));
  if (!merged)
    throw new BranchwiseError(
      'refused',
      `Git cannot merge ${conflict.path} line by line.`,
      'Accept one side, or edit the file.',
    );
  const entry = { oid: await writeBlob(git, merged), mode: mergedMode(base, ours, theirs) };
  return overwrite(action, 'keeping both sides', entry, { 0: entry });
}

export async function restoreConflict(action: FileAction): Promise<SavedWork | undefined> {
  const { stages } = action.conflict;
  const oid = await automaticResult(action.git, action.situation, action.conflict);
  const side = stages[2] ?? stages[3];
  const mode = side?.mode === stages[1]?.mode && isRegular(stages[3]?.mode) ? stages[3]?.mode : side?.mode;
  return overwrite(action, 'restoring the conflict', oid && mode ? { oid, mode } : undefined, stages);
}

export const markResolved = ({ git, conflict }: FileAction): Promise<void> => addPaths(git, [conflict.path]);
