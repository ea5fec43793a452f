// What was done by hand in a merge, beside resolving its conflicts.
import { linesOf } from '../../conflicts/baseLines';
import { trimmedLines } from '../../conflicts/unintended';
import { isRegular } from '../../conflicts/conflicts';
import { insideConflicts } from '../../conflicts/markers';
import { changedFiles, type FileChange } from '../../git/diff';
import type { Git, Oid } from '../../git/git';
import { lineEdits } from '../../git/lineDiff';
import { mergedCommit, type Commit } from '../../git/log';
import type { Merger, Trial } from '../../git/merger';
import { readObjects } from '../../git/objects';
import { required } from '../../util/required';

export interface FileEdit {
  /** What git made of the file, and that with the edits. Missing for a file that is new, deleted or not text. */
  texts?: { automatic: Buffer; edited: Buffer };
  /** The lines that the edits add. */
  lines: string[];
}

export interface MergeEdits {
  parents: [Oid, Oid];
  /** The merge as git makes it. */
  automatic: Trial;
  /** Every file that conflicted or was edited. */
  touched: string[];
  /** Those with edits away from any conflict. */
  edits: Map<string, FileEdit>;
}

async function editBesideConflicts(git: Git, change: FileChange, hasConflict: boolean): Promise<FileEdit | undefined> {
  const areFiles = isRegular(change.oldMode) && isRegular(change.mode);
  const blobs = areFiles ? await readObjects(git, [change.oldOid, change.oid]) : [];
  const [automatic, result] = blobs.map((blob) => blob?.content);
  if (!automatic || !result || automatic.includes(0)) return hasConflict ? undefined : { lines: [] };
  const [before, after] = [linesOf(automatic.toString('latin1')), linesOf(result.toString('latin1'))];
  const inside = insideConflicts(before);
  const isBeside = (start: number, end: number): boolean =>
    start < end ? !inside.slice(start, end).includes(true) : !inside[start] && !inside[start - 1];
  const edits = (await lineEdits(git, change.oldOid, change.oid)).filter(({ start, end }) => isBeside(start, end));
  if (!edits.length) return hasConflict ? undefined : { lines: [] };
  const added = edits.map(({ newStart, newEnd }) => after.slice(newStart, newEnd).join(''));
  for (const [i, { start, end }] of [...edits.entries()].reverse()) before.splice(start, end - start, added[i] ?? '');
  const edited = Buffer.from(before.join(''), 'latin1');
  return { texts: { automatic, edited }, lines: trimmedLines(Buffer.from(added.join('\n'), 'latin1')) };
}

export async function readMergeEdits(merger: Merger, merge: Commit): Promise<MergeEdits> {
  const parents: [Oid, Oid] = [required(merge.parents[0], `the first parent of ${merge.oid}`), mergedCommit(merge)];
  const automatic = await merger.merge(...parents);
  const changes = await changedFiles(merger.git, { from: automatic.tree, to: merge.oid });
  const edits = new Map<string, FileEdit>();
  for (const change of changes) {
    const edit = await editBesideConflicts(merger.git, change, automatic.conflicts.includes(change.path));
    if (edit) edits.set(change.path, edit);
  }
  const touched = [...new Set([...automatic.conflicts, ...changes.map(({ path }) => path)])];
  return { parents, automatic, touched, edits };
}
