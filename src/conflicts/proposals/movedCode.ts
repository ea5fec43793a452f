// Looks for the file in which the target keeps the lines that a change edits.
import type { FileChange } from '../../git/diff';
import type { LineEdit } from '../../util/edits';
import { writeBlob } from '../../git/objects';
import { kindOfPath } from '../../placement/change/paths';
import { isImport } from '../../placement/reach/sourceText';
import { shapeOf } from '../../workflow/branches/names';
import { nearbyFiles } from '../nearbyFiles';
import { carryOver, linesAfter } from './carryOver';
import { isBroken } from './checks';
import type { ConflictedMerge, ProposedFile } from './proposal';
import { align, readVersions, type BlobText, type FileEdits } from './sides';
import { bare, bytesOf, isTelling } from './text';

const CONTEXT = 3;
/** The share of the lines in and around the edits that a file must have, and their least length together. */
const ENOUGH = { share: 0.6, characters: 50 };

export interface Elsewhere {
  file: FileChange;
  version: BlobText;
}

async function findElsewhere(
  merge: ConflictedMerge,
  { path, base }: FileEdits,
  edits: LineEdit[],
): Promise<Elsewhere | undefined> {
  const around = edits.flatMap(({ start, end }) => base.lines.slice(Math.max(0, start - CONTEXT), end + CONTEXT));
  const wanted = [...new Set(around.filter((line) => isTelling(line) && !isImport(line)).map(bare))];
  if (wanted.join('').length < ENOUGH.characters) return undefined;
  const files = await nearbyFiles(merge, path);
  const shareIn = (version?: BlobText): number => {
    const lines = new Set(version?.lines.map(bare));
    return wanted.filter((line) => lines.has(line)).length / wanted.length;
  };
  const versions = await readVersions(
    merge.git,
    files.map((file) => `${merge.tree}:${file.path}`),
  );
  const shares = versions.map(shareIn);
  const best = shares.indexOf(Math.max(ENOUGH.share, ...shares));
  const [file, version] = [files[best], versions[best]];
  if (!file || !version || shares.lastIndexOf(shares[best] ?? 0) !== best) return undefined;
  // A file that has those lines on both branches is only similar.
  const [before] = await readVersions(merge.git, [file.oldOid]);
  return shareIn(before) < ENOUGH.share ? { file, version } : undefined;
}

export async function proposedFile(
  { git }: ConflictedMerge,
  { file, version }: Elsewhere,
  lines: string[],
): Promise<ProposedFile> {
  const { path, mode } = file;
  return {
    path,
    entry: { mode, oid: await writeBlob(git, bytesOf({ ...version, lines })) },
    before: { mode, oid: version.oid },
  };
}

/** Makes the edits there. Undefined unless all of them fit. */
export async function carryElsewhere(
  merge: ConflictedMerge,
  source: FileEdits,
  edits: LineEdit[],
): Promise<ProposedFile | undefined> {
  const found = await findElsewhere(merge, source, edits);
  if (!found) return undefined;
  const { file, version } = found;
  const alignment = await align(merge.git, file.path, source.base, version);
  const { carried, disputed } = carryOver({ ...source, edits }, alignment, merge.isUpwards);
  const result = linesAfter(file.path, version.lines, carried);
  const versions = { base: source.base.lines, changed: source.changed.lines, target: version.lines, result };
  const fits =
    !disputed.length &&
    !carried.some(({ ways }) => ways.includes('left-out')) &&
    carried.some(({ splices }) => splices.length) &&
    !isBroken(file.path, versions);
  return fits ? proposedFile(merge, found, result) : undefined;
}

/** The target's own changelog, where each version has one. */
export async function ownChangelog(merge: ConflictedMerge, path: string): Promise<Elsewhere | undefined> {
  const siblings = (await nearbyFiles(merge, path)).filter(
    (file) => kindOfPath(file.path) === 'changelog' && shapeOf(file.path) === shapeOf(path),
  );
  const [file] = siblings.sort((a, b) => b.path.localeCompare(a.path, 'en', { numeric: true }));
  const [version] = file ? await readVersions(merge.git, [`${merge.tree}:${file.path}`]) : [];
  return file && version && { file, version };
}
