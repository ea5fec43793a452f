// The three versions of a conflicted text file, and how they differ.
import type { Git, Oid } from '../../git/git';
import { lineEdits } from '../../git/lineDiff';
import type { LineEdit } from '../../util/edits';
import { readBlobs, writeBlob } from '../../git/objects';
import { Alignment } from './alignment';
import { keyReaderFor } from './manifests';
import { LARGEST_FILE, readText, type Text } from './text';

export interface BlobText extends Text {
  oid: Oid;
}

/** Undefined for each blob that is missing, binary or too large. A large one is not opened. */
export async function readVersions(git: Git, names: string[]): Promise<(BlobText | undefined)[]> {
  const blobs = await readBlobs(git, names, LARGEST_FILE);
  return names.map((name) => {
    const blob = blobs.get(name);
    const text = blob && readText(blob.content);
    return text && { ...text, oid: blob.oid };
  });
}

/** What the incoming side did to one file. */
export interface FileEdits {
  path: string;
  base: BlobText;
  changed: BlobText;
  edits: LineEdit[];
}

export interface EditedFile extends FileEdits {
  target: BlobText;
  mode: string;
}

export async function readEdits(
  git: Git,
  path: string,
  base: BlobText | undefined,
  changed: BlobText,
): Promise<FileEdits> {
  const from = base ?? { ...changed, lines: [], oid: await writeBlob(git, '') };
  return {
    path,
    base: from,
    changed,
    edits: await lineEdits(git, from.oid, changed.oid, from.newline !== changed.newline),
  };
}

export async function align(git: Git, path: string, base: BlobText, target: BlobText): Promise<Alignment> {
  return new Alignment(base.lines, target.lines, await lineEdits(git, base.oid, target.oid, true), keyReaderFor(path));
}

export const addedBy = ({ changed, edits }: Pick<FileEdits, 'changed' | 'edits'>): string[] =>
  edits.flatMap(({ newStart, newEnd }) => changed.lines.slice(newStart, newEnd));
