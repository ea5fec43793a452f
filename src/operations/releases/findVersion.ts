// Finds in a branch's files the lines in which earlier commits set the version.
import { posix } from 'node:path';
import { range } from 'es-toolkit/math';
import type { Text } from '../../conflicts/proposals/text';
import { changedFiles } from '../../git/diff';
import type { Git, Oid } from '../../git/git';
import { lineEditsOfAll } from '../../git/lineDiff';
import type { LineEdit } from '../../util/edits';
import type { VersionLines } from '../../conflicts/usual/keepNewer';
import { EditedFiles } from './editedFiles';
import { isSameLine, type ReleaseCommit, type ReleaseHistory } from './habits/pastReleases';
import { holdsVersion, suffixIn, type VersionFile, type VersionPlace } from './habits/places';
import { nextPatch, PATCH, patternOf, templateOfLine, type Version } from './habits/spellings';

const MOST_UNTAGGED = 10;

/** One of those places, as the branch has it now. */
export interface FoundPlace {
  path: string;
  line: number;
  place: VersionPlace;
}

function matcherFor({ before, after, advances }: VersionPlace, standing: Version[]): (line: string) => boolean {
  // A placeholder that was filled in once, as in "since 1.0.2", stays as it is.
  const forms = advances || !holdsVersion(after) ? [after, before] : [before];
  const patterns = forms.map((form) => patternOf(form, standing));
  return (line) => patterns.some((pattern) => pattern.test(line));
}

/** The lines that a line of the old file has become. */
function linesFor(line: number, edits: LineEdit[]): number[] {
  const last = edits.findLast(({ start }) => start <= line);
  if (!last || line >= last.end) return [line + (last ? last.newEnd - last.end : 0)];
  return Array.from({ length: last.newEnd - last.newStart }, (_, i) => last.newStart + i);
}

function findIn(
  path: string,
  file: VersionFile,
  { lines }: Text,
  edits: LineEdit[],
  standing: Version[],
): FoundPlace[] {
  const taken = new Set<number>();
  return file.places.flatMap((place) => {
    const matches = matcherFor(place, standing);
    const isFree = (at: number): boolean => !taken.has(at) && matches(lines[at] ?? '');
    const isNew = (at: number): boolean => edits.some(({ newStart, newEnd }) => newStart <= at && at < newEnd);
    const moved = (): number[] => (holdsVersion(place.after) ? [...lines.keys()].filter(isFree).filter(isNew) : []);
    const line = linesFor(place.line, edits).find(isFree) ?? moved().find((_, __, { length }) => length === 1);
    if (line === undefined) return [];
    taken.add(line);
    return { path, line, place };
  });
}

/** A module that was added since has the same line as its neighbours, and would be left on the unfinished version. */
async function inNewFiles(files: EditedFiles, added: string[], found: FoundPlace[]): Promise<FoundPlace[]> {
  const unfinished = found.filter(({ place }) => suffixIn(place.before) || suffixIn(place.after));
  const modelsFor = (path: string): FoundPlace[] =>
    unfinished.filter((each) => posix.basename(each.path) === posix.basename(path));
  const paths = added.filter((path) => modelsFor(path).length);
  await files.load(paths);
  return paths.flatMap((path) => {
    const places = new Map(modelsFor(path).map((each) => [files.original(each.path)?.lines[each.line], each.place]));
    return (files.original(path)?.lines ?? []).flatMap((text, line) => {
      const place = places.get(text);
      return place && /\d/.test(text) ? { path, line, place } : [];
    });
  });
}

/** `standing` are the versions that the branch may have there. Any other number belongs to something else. */
export async function findPlaces(
  git: Git,
  files: EditedFiles,
  made: ReleaseCommit,
  standing: Version[],
): Promise<FoundPlace[]> {
  if (!made.versionFiles.length) return [];
  const since = await changedFiles(git, { from: made.commit.oid, to: files.base }, true);
  const pathOf = (old: string): string => since.find(({ oldPath }) => oldPath === old)?.path ?? old;
  await files.load(made.versionFiles.map(({ path }) => pathOf(path)));
  const present = made.versionFiles.flatMap((file) => {
    const path = pathOf(file.path);
    const text = files.original(path);
    return text ? { file, path, text } : [];
  });
  const pairs = present.map(({ file, text }): [Oid, Oid] => [file.blob, text.oid]);
  const edits = await lineEditsOfAll(git, pairs);
  const found = present.flatMap(({ file, path, text }, i) => findIn(path, file, text, edits[i] ?? [], standing));
  const added = since.flatMap(({ status, path }) => (status === 'A' ? path : []));
  return [...found, ...(await inNewFiles(files, added, found))];
}

/** The same places without their suffix, for a line on which no tag shows a finished version. */
function finished({ versionFiles, ...rest }: ReleaseCommit, version: Version): ReleaseCommit {
  const finish = (place: VersionPlace): VersionPlace[] => {
    const suffix = suffixIn(place.after);
    if (!suffix) return [];
    return [
      { ...place, before: place.after, after: templateOfLine(place.after.text.replace(suffix, ''), version, '') },
    ];
  };
  return { ...rest, versionFiles: versionFiles.map((file) => ({ ...file, places: file.places.flatMap(finish) })) };
}

function standingVersions({ releases }: ReleaseHistory, version: Version): Version[] {
  const [major = 0, minor = 0, patch = 0] = version;
  const last = releases.slice(0, 1).map((release) => release.version);
  // The mainline has the number of its last feature release, whatever has been released from the branches since.
  const features = releases.flatMap((release) => (patch || release.version[PATCH] ? [] : [release.version]));
  const lastPatch = last.find((each) => isSameLine(each, version))?.[PATCH] ?? 0;
  const untagged = range(Math.max(lastPatch, patch - MOST_UNTAGGED), patch).map((each) => [major, minor, each]);
  return [version, ...last, ...last.map(nextPatch), ...features, ...untagged];
}

/** Where the branch has its version, by the oldest example first. */
export async function findVersion(
  git: Git,
  files: EditedFiles,
  history: ReleaseHistory,
  version: Version,
): Promise<FoundPlace[]> {
  const { releases, movedOn } = history;
  const standing = standingVersions(history, version);
  const found: FoundPlace[] = [];
  /** Set once a patch release has shown all of its files. A feature release edits more than a patch release would. */
  let patchFiles: string[] | undefined;
  for (const release of releases.toReversed()) {
    const isFeature = !release.version[PATCH];
    // Another line's release may have edited things that this line never had changed.
    const isAboutVersion = ({ advances, after }: VersionPlace): boolean =>
      isSameLine(release.version, version) || advances || holdsVersion(after) || !/\d/.test(after.text);
    for (const made of release.commits) {
      const places = await findPlaces(git, files, made, standing);
      const isAllowed = (path: string): boolean =>
        !isFeature || !version[PATCH] || (patchFiles?.includes(path) ?? true);
      found.push(...places.filter(({ path, place }) => isAboutVersion(place) && isAllowed(path)));
    }
    const paths = release.commits.flatMap(({ versionFiles }) => versionFiles.map(({ path }) => path));
    if (!isFeature && paths.length && paths.every((path) => found.some((each) => each.path === path)))
      patchFiles = paths;
  }
  const isFinished = found.some(({ place }) => holdsVersion(place.after) && !suffixIn(place.after));
  return isFinished || !movedOn ? found : findPlaces(git, files, finished(movedOn, version), standing);
}

/** The lines in which `tip` has its own version, whether that is `version` or the one after it. */
export async function versionLinesAt(
  git: Git,
  tip: Oid,
  history: ReleaseHistory,
  version: Version,
): Promise<VersionLines> {
  const files = new EditedFiles(git, tip);
  const found = await findVersion(git, files, history, version);
  if (history.movedOn) found.push(...(await findPlaces(git, files, history.movedOn, [version, nextPatch(version)])));
  return found.map(({ path, line }) => [path, files.lines(path)[line]?.trim() ?? '']);
}
