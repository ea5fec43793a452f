import { lstatSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { Git } from '../git/git';
import { hashFile, writeBlob } from '../git/objects';
import { SUBMODULE } from '../git/staging';
import { automaticResult } from './automatic';
import type { Conflict, FileAction } from './conflicts';
import { leftoverMarker } from './markers';
import { oneSideOfStages } from './oneSide';
import type { Situation } from './situation';

/** Whether the working file holds something that neither git, a stage nor accepting a side could give back. */
export async function hasHandEdits(git: Git, situation: Situation, conflict: Conflict): Promise<boolean> {
  const file = join(git.cwd, conflict.path);
  const stat = lstatSync(file, { throwIfNoEntry: false });
  const entries = Object.values(conflict.stages);
  if (!stat || stat.isDirectory() || entries.some(({ mode }) => mode === SUBMODULE)) return false;
  const oid = stat.isSymbolicLink() ? await writeBlob(git, readlinkSync(file)) : await hashFile(git, conflict.path);
  if (entries.some((entry) => entry.oid === oid) || oid === (await automaticResult(git, situation, conflict)))
    return false;
  for (const side of [2, 3] as const)
    if (oid === (await oneSideOfStages({ git, situation, conflict }, side))?.oid) return false;
  return true;
}

/** Whether the working file differs from what git left, and has no markers. Git leaves none in a binary or a deleted file. */
export async function isEditedToTheEnd({ git, situation, conflict }: FileAction): Promise<boolean> {
  if (!lstatSync(join(git.cwd, conflict.path), { throwIfNoEntry: false })?.isFile()) return false;
  if (await leftoverMarker(git, conflict.path)) return false;
  return (await hashFile(git, conflict.path)) !== (await automaticResult(git, situation, conflict));
}
