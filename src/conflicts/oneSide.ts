// A file with each conflicting part settled for one side, and what taking that side's whole file would change besides.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { readAttribute } from '../git/attributes';
import type { Git, Oid } from '../git/git';
import { mergeBlobs } from '../git/mergeFile';
import { readObjects, writeBlob, writeFiltered } from '../git/objects';
import { mergedMode, type IndexEntry, type StageNumber } from '../git/staging';
import { statOf } from '../util/files';
import { automaticResult } from './automatic';
import { mergeStartOf, storedBlob } from './baseLines';
import { areBothFiles, type FileAction } from './conflicts';
import { keepSideOfMarkers, markerSize } from './markers';
import { hunksOf } from './usual/hunks';

/** Current and incoming. */
export type SideNumber = 2 | 3;

/** As Latin-1, which keeps every byte. Empty for what is no file. */
async function textOf(git: Git, oid?: string): Promise<string> {
  const [blob] = oid ? await readObjects(git, [oid]) : [];
  return blob?.type === 'blob' ? blob.content.toString('latin1') : '';
}

/** Undefined if the text has no conflicts, or they cannot be told from the file's own lines. */
async function settleMarkers(
  { git, conflict }: FileAction,
  text: string,
  side: SideNumber,
): Promise<Buffer | undefined> {
  const size = await markerSize(git, conflict.path);
  const [ours, theirs] = [await textOf(git, conflict.stages[2]?.oid), await textOf(git, conflict.stages[3]?.oid)];
  if ([ours, theirs].some((each) => `\n${each}`.includes(`\n${'<'.repeat(size)}`))) return undefined;
  const settled = keepSideOfMarkers(text, size, side === 2 ? 'current' : 'incoming');
  if (settled === undefined) return undefined;
  // Git ends a side's last line to put the marker after it.
  const endsInConflict = new RegExp(`\n>{${size}}.*\r?\n?$`).test(text.slice(-1000));
  const hasOpenEnd = endsInConflict && /[^\n]$/.test((side === 2 ? ours : theirs).slice(-1));
  return Buffer.from(hasOpenEnd ? settled.replace(/\r?\n$/, '') : settled, 'latin1');
}

/** The working file with its remaining conflicts settled. What the user has done in the rest of it stays. */
export async function settledWorkingFile(action: FileAction, side: SideNumber): Promise<Oid | undefined> {
  const { git, conflict } = action;
  const file = join(git.cwd, conflict.path);
  if (!areBothFiles(conflict.stages) || !(await statOf(file))?.isFile()) return undefined;
  const settled = await settleMarkers(action, await readFile(file, 'latin1'), side);
  if (settled) return writeFiltered(git, conflict.path, settled);
  // The merge editor may have taken the markers out, and nothing else has happened since.
  const start = await mergeStartOf(action, await storedBlob(action));
  const earlier = start && (await settleMarkers(action, await textOf(git, start.marked), side));
  return earlier && writeBlob(git, earlier);
}

/** Ignores the working file. Gives the side's own entry where the whole file is the conflict, as for a binary one. */
async function oneSideOfStages(action: FileAction, side: SideNumber): Promise<IndexEntry | undefined> {
  const { git, situation, conflict } = action;
  const { 1: base, 2: ours, 3: theirs } = conflict.stages;
  if (!ours || !theirs || !areBothFiles(conflict.stages)) return conflict.stages[side];
  const [chosen, other] = side === 2 ? [ours, theirs] : [theirs, ours];
  const mode = mergedMode(base, chosen, other);
  if (['unset', 'binary'].includes((await readAttribute(git, 'merge', conflict.path)) ?? '')) return chosen;
  const merged =
    (await settleMarkers(action, await textOf(git, await automaticResult(git, situation, conflict)), side)) ??
    (await mergeBlobs(git, ours.oid, base?.oid, theirs.oid, [side === 2 ? '--ours' : '--theirs']));
  return merged ? { oid: await writeBlob(git, merged), mode } : chosen;
}

/** Builds on the working file where that still has open conflicts. */
export async function oneSideOfConflicts(action: FileAction, side: SideNumber): Promise<IndexEntry | undefined> {
  const [entry, oid] = [await oneSideOfStages(action, side), await settledWorkingFile(action, side)];
  return entry && oid ? { ...entry, oid } : entry;
}

export interface LineChanges {
  brings: string[];
  drops: string[];
}

/** The lines of `text` that are left when each line of `other` has cancelled one. */
function linesBeyond(text: string, other: string): string[] {
  const left = new Map<string, number>();
  for (const line of other.split('\n')) left.set(line, (left.get(line) ?? 0) + 1);
  const isBeyond = (line: string): boolean => (left.set(line, (left.get(line) ?? 0) - 1).get(line) ?? 0) < 0;
  return text
    .split('\n')
    .filter((line) => isBeyond(line) && line.trim())
    .map((line) => Buffer.from(line, 'latin1').toString().trim());
}

/** What a stage's whole file has and lacks, beyond settling the conflicts for it. */
export async function beyondConflicts(action: FileAction, stage: StageNumber): Promise<LineChanges> {
  const { git, conflict } = action;
  const { stages } = conflict;
  const whole = await textOf(git, stages[stage]?.oid);
  if (whole.includes('\0')) return { brings: [], drops: [] };
  // The change is only to some of its lines. The rest come because the branch does not have the file.
  if (stage === 3 && stages[1] && stages[3] && !stages[2]) {
    const base = await textOf(git, stages[1].oid);
    const changed = new Set(linesBeyond(whole, base));
    return { brings: linesBeyond(whole, '').filter((line) => !changed.has(line)), drops: [] };
  }
  const merge = stage === 1 && (await hunksOf(git, stages[2]?.oid, stages[1]?.oid, stages[3]?.oid));
  const settled = merge
    ? merge.keepingBase
    : await textOf(git, (await oneSideOfConflicts(action, stage === 3 ? 3 : 2))?.oid);
  return { brings: linesBeyond(whole, settled), drops: linesBeyond(settled, whole) };
}
