// A file that only one side has.
import { changedFiles } from '../../git/diff';
import type { Stages } from '../../git/staging';
import { kindOfPath } from '../../placement/change/paths';
import { isRegular } from '../conflicts';
import { placeEntry } from './changelog';
import { carryElsewhere, ownChangelog, proposedFile } from './movedCode';
import { withDoubt, type ConflictedMerge, type Proposal } from './proposal';
import { spliced } from './splices';
import { readEdits, readVersions, type FileEdits } from './sides';

/** The change edits a file that the target does not have. */
export async function proposeForAbsent(
  merge: ConflictedMerge,
  path: string,
  stages: Stages,
): Promise<Proposal | undefined> {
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
    const why = `${target.name} has this code in ${moved.path}, so the change is made there. Check that it is the same code.`;
    return { path, kind: 'moved', why, isSure: false, files: [{ path }, moved] };
  }
  const why = `${target.name} ${isUpwards ? 'has deleted' : 'does not have'} this file, so the change to it is left out.`;
  const proposal: Proposal = { path, kind: 'absent', why, isSure: true, files: [{ path }] };
  const mayMatter = kindOfPath(path) === 'source' && (isUpwards || !(await changesOtherCode(merge)));
  return withDoubt(proposal, mayMatter && `Check that ${target.name} does not need it elsewhere.`);
}

async function changesOtherCode({ git, target, tree, conflicts }: ConflictedMerge): Promise<boolean> {
  const changed = await changedFiles(git, { from: target.oid, to: tree });
  return changed.some(
    ({ path }) => kindOfPath(path) === 'source' && (!conflicts.has(path) || conflicts.get(path)?.[2]),
  );
}

async function inOwnChangelog(
  merge: ConflictedMerge,
  { path, changed, edits }: FileEdits,
): Promise<Proposal | undefined> {
  const own = await ownChangelog(merge, path);
  if (!own) return undefined;
  const entries = edits.flatMap((edit) => placeEntry(changed.lines, edit, own.version.lines) ?? []);
  const lines = entries.length === edits.length && spliced(own.version.lines, entries);
  if (!lines) return undefined;
  const why = `${merge.target.name} keeps its changelog in ${own.file.path}, so the entry goes there.`;
  const isSure = entries.every(({ hasPlace }) => hasPlace);
  return { path, kind: 'changelog', why, isSure, files: [{ path }, await proposedFile(merge, own, lines)] };
}

/** The change deletes a file that the target has in another version. */
export function proposeDeletion({ target }: ConflictedMerge, path: string): Proposal {
  const why = `The change deletes this file. ${target.name}’s version has other lines too, which go with it.`;
  return { path, kind: 'deleted', why, isSure: false, files: [{ path }] };
}

/** The change adds a file to a folder that the target has under another name. Git has put it there, and asks. */
export function proposeNewPlace(
  { target, conflicts }: ConflictedMerge,
  path: string,
  stages: Stages,
): Proposal | undefined {
  // A single stage may also belong to a rename or a clash with a folder, which involves other paths.
  const isRenamedTwice = [...conflicts.values()].some((other) => !other[2] && !other[3]);
  if (!stages[3] || isRenamedTwice || /~[^/]+$/.test(path)) return undefined;
  const why = `The file is new, and ${target.name} has its folder under this name. Check the paths and names inside it.`;
  return { path, kind: 'moved', why, isSure: false, files: [{ path, entry: stages[3] }] };
}
