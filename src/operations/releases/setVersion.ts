// Makes in a branch's files the edits that earlier commits made to the version, in the same places.
import { uniqBy } from 'es-toolkit/array';
import type { Git } from '../../git/git';
import type { EditedFiles } from './editedFiles';
import { findPlaces, findVersion, type FoundPlace } from './findVersion';
import { DATE } from './habits/dates';
import { restores, type ReleaseHistory } from './habits/pastReleases';
import { holdsVersion, type VersionPlace } from './habits/places';
import { isFourthPart, nextPatch, writtenFor, type Version } from './habits/spellings';

export interface VersionEdit {
  version: Version;
  now: Date;
}

/** A version without a fourth part gets the line as it was before it had one. */
function lineFor({ before, after }: VersionPlace, { version, now }: VersionEdit): string | undefined {
  const wasWithout = after.slots.some(isFourthPart) && !holdsVersion(before);
  return writtenFor(after, version, now) ?? (wasWithout ? before.text : undefined);
}

/** Of two edits to one line, the later counts. A date is not changed by itself. */
function write(files: EditedFiles, found: FoundPlace[], edit: VersionEdit): void {
  const lines = found.flatMap(({ path, line, place }) => {
    const text = lineFor(place, edit);
    return text === undefined ? [] : { path, line, text };
  });
  const latest = uniqBy(lines.toReversed(), ({ path, line }) => `${line} ${path}`).reverse();
  const undated = (text = ''): string => text.replace(DATE, '');
  if (latest.every(({ path, line, text }) => undated(text) === undated(files.lines(path)[line]))) return;
  for (const { path, line, text } of latest) files.replace(path, line, line + 1, [text]);
}

export async function setVersion(
  git: Git,
  files: EditedFiles,
  history: ReleaseHistory,
  edit: VersionEdit,
): Promise<FoundPlace[]> {
  const found = await findVersion(git, files, history, edit.version);
  write(files, found, edit);
  return found;
}

/** Goes on from the released version to the next, as the project did last time. */
export async function moveOn(
  git: Git,
  files: EditedFiles,
  { releases, movedOn }: ReleaseHistory,
  released: VersionEdit,
): Promise<void> {
  if (!movedOn) return;
  const version = nextPatch(released.version);
  const found = await findPlaces(git, files, movedOn, [released.version, version]);
  const belongs = ({ place }: FoundPlace): boolean =>
    place.advances || holdsVersion(place.after) || releases.some((release) => restores(release, place.after.text));
  write(files, found.filter(belongs), { ...released, version });
}
