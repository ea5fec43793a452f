// The actions on one conflicted file.
import { refusal } from '../git/errors';
import { mergeBlobs } from '../git/mergeFile';
import { writeBlob } from '../git/objects';
import { addPaths, mergedMode, type Entries, type IndexEntry, type StageNumber } from '../git/staging';
import { automaticResult } from './automatic';
import { withBaseForMarkers } from './baseLines';
import { appliedTo, choicesAt, updateChoices } from './choices';
import { areBothFiles, isRegular } from './conflicts';
import type { KeptFile } from './door';
import { oneSideOfConflicts, type SideNumber } from './oneSide';
import { withdrawElsewhere } from './proposals/withdraw';
import { newerSide } from './usual/keepNewer';
import { writeConflicted } from './write';

/** A proposal that was applied goes as a whole, with what it wrote to other files. */
async function replaceFile(action: KeptFile, file: IndexEntry | undefined, index: Entries): Promise<void> {
  await writeConflicted(action, file, index);
  await withdrawElsewhere(action);
}

/** Unless it `hasEdits`, the result can be made again and needs no copy. */
async function resolveAs(action: KeptFile, entry?: IndexEntry, hasEdits = false): Promise<void> {
  await replaceFile(action, entry, entry ? { 0: entry } : {});
  if (entry && !hasEdits)
    await updateChoices(action.git, action.situation, ({ written }) => ({ written: [...written, entry.oid] }));
}

/** Settles the conflicting parts for one side. The other side's changes that merged cleanly stay. */
export const acceptSide = async (action: KeptFile, side: SideNumber): Promise<void> =>
  resolveAs(action, await oneSideOfConflicts(action, side), !!action.kept.copyOf(action.conflict.path));

/** Resolves the file as that stage has it: the same blob and mode, or deleted. */
export const takeStage = (action: KeptFile, stage: StageNumber): Promise<void> =>
  resolveAs(action, action.conflict.stages[stage]);

/** In a merge upwards, :2: is the newer branch. */
export const keepNewer = async (action: KeptFile): Promise<void> =>
  resolveAs(action, await newerSide(action.git, action.conflict.stages));

/** Where the sides conflict, keeps the lines of :2: and then those of :3:. */
export async function keepBoth(action: KeptFile): Promise<void> {
  const { git, conflict } = action;
  const { 1: base, 2: ours, 3: theirs } = conflict.stages;
  const merged =
    ours &&
    theirs &&
    areBothFiles(conflict.stages) &&
    (await mergeBlobs(git, ours.oid, base?.oid, theirs.oid, ['--union']));
  if (!merged) throw refusal(`Git cannot merge ${conflict.path} line by line.`, 'Accept one side, or edit the file.');
  await resolveAs(action, { oid: await writeBlob(git, merged), mode: mergedMode(base, ours, theirs) });
}

function automaticMode({ conflict: { stages } }: KeptFile): string | undefined {
  const side = stages[2] ?? stages[3];
  return side?.mode === stages[1]?.mode && isRegular(stages[3]?.mode) ? stages[3]?.mode : side?.mode;
}

export async function restoreConflict(action: KeptFile): Promise<void> {
  const [oid, mode] = [await automaticResult(action.git, action.situation, action.conflict), automaticMode(action)];
  await replaceFile(action, oid && mode ? { oid, mode } : undefined, action.conflict.stages);
}

/**
 * The merge editor starts anew from a file with markers, and keeps one without. So they make way for the base's lines
 * if anything has been done in the file. Returns whether it has, or undefined where some of it would be dropped.
 */
export async function unmarkForMergeEditor(action: KeptFile): Promise<{ isEdited: boolean } | undefined> {
  const { git, situation, conflict } = action;
  const proposed = appliedTo(await choicesAt(git, situation), conflict.path)?.files[0]?.entry;
  const originals = [await automaticResult(git, situation, conflict), proposed?.oid].flatMap((oid) => oid ?? []);
  const [unmarked, mode] = [await withBaseForMarkers(action, originals), automaticMode(action)];
  if (unmarked?.isEdited && mode) await writeConflicted(action, { oid: unmarked.oid, mode }, action.conflict.stages);
  return unmarked;
}

export const markResolved = ({ git, conflict }: KeptFile): Promise<void> => addPaths(git, [conflict.path]);
