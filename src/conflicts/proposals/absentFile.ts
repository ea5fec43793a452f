// A file that only one side has.
import type { Stages } from '../../git/staging';
import { kindOfPath } from '../../placement/change/paths';
import { isRegular } from '../conflicts';
import { placeEntry } from './changelog';
import { carryElsewhere, ownChangelog, proposedFile } from './movedCode';
import type { ConflictedMerge, Suggestion } from './proposal';
import { spliced } from './splices';
import { readEdits, readVersions, type FileEdits } from './sides';

/** The change edits a file that the target does not have. */
export async function proposeForAbsent(
  merge: ConflictedMerge,
  path: string,
  stages: Stages,
): Promise<Suggestion | undefined> {
  const { git, target, isUpwards } = merge;
  const [base, changed] = await readVersions(git, [stages[1]?.oid ?? '', stages[3]?.oid ?? '']);
  if (!base || !changed || !isRegular(stages[3]?.mode)) return undefined;
  const file = await readEdits(git, path, base, changed);
  if (kindOfPath(path) === 'changelog' && !isUpwards) {
    const entry = await inOwnChangelog(merge, file);
    if (entry) return entry;
  }
  const moved = kindOfPath(path) === 'changelog' ? undefined : await carryElsewhere(merge, file, file.edits);
  if (moved) {
    const why = `${target.name} has this code in ${moved.path}, so the change is made there.`;
    return { path, kind: 'moved', why, check: 'Check that it is the same code.', files: [{ path }, moved] };
  }
  const why = `${target.name} ${isUpwards ? 'has deleted' : 'does not have'} this file, so the change to it is left out.`;
  return { path, kind: 'absent', why, files: [{ path }] };
}

async function inOwnChangelog(
  merge: ConflictedMerge,
  { path, changed, edits }: FileEdits,
): Promise<Suggestion | undefined> {
  const own = await ownChangelog(merge, path);
  if (!own) return undefined;
  const entries = edits.flatMap((edit) => placeEntry(changed.lines, edit, own.version.lines) ?? []);
  const lines = entries.length === edits.length && spliced(own.version.lines, entries);
  if (!lines) return undefined;
  const why = `${merge.target.name} keeps its changelog in ${own.file.path}, so the entry goes there.`;
  return { path, kind: 'changelog', why, way: 'entry', files: [{ path }, await proposedFile(merge, own, lines)] };
}

/** The change deletes a file that the target has in another version. */
export function proposeDeletion({ target }: ConflictedMerge, path: string): Suggestion {
  const why = 'The change deletes this file.';
  const check = `${target.name}’s version has other lines too, which go with it.`;
  return { path, kind: 'deleted', why, check, files: [{ path }] };
}

/** The change adds a file to a folder that the target has under another name. Git has put it there, and asks. */
export function proposeNewPlace(
  { target, conflicts }: ConflictedMerge,
  path: string,
  stages: Stages,
): Suggestion | undefined {
  // A single stage may also belong to a rename or a clash with a folder, which involves other paths.
  const isRenamedTwice = [...conflicts.values()].some((other) => !other[2] && !other[3]);
  if (!stages[3] || isRenamedTwice || /~[^/]+$/.test(path)) return undefined;
  const why = `The file is new, and ${target.name} has its folder under this name.`;
  return {
    path,
    kind: 'moved',
    why,
    check: 'Check the paths and names inside it.',
    files: [{ path, entry: stages[3] }],
  };
}
