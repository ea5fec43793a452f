// What a file becomes when a change's edits are carried over to it. No git runs here.
import { kindOfPath } from '../../placement/change/paths';
import { editsBetween } from '../../util/edits';
import type { Alignment } from './alignment';
import { carryOver, linesAfter, type CarriedOver } from './carryOver';
import type { Versions } from './checks';
import { takeNewReleases, withReleases } from './releaseSections';
import type { Renames } from './renames';
import type { EditedFile } from './sides';
import type { Way } from './splices';
import { bytesOf } from './text';

const MOST_BESIDE_RELEASES = 300;

export interface CarriedFile extends CarriedOver {
  file: EditedFile;
  alignment: Alignment;
  versions: Versions;
  ways: Set<Way>;
  /** The target's version is not left as it is. */
  isChanged: boolean;
}

export const carryFile = (file: EditedFile, alignment: Alignment, isUpwards: boolean, renames?: Renames): CarriedFile =>
  withNewReleases(file, alignment, isUpwards) ?? carryEdits(file, alignment, isUpwards, renames);

/** Git's hunks mix up two new releases, as both have the same headings inside. So those are set aside first. */
function withNewReleases(file: EditedFile, alignment: Alignment, isUpwards: boolean): CarriedFile | undefined {
  const { path, base, changed, target } = file;
  if (kindOfPath(path) !== 'changelog') return undefined;
  const { releases, without } = takeNewReleases(
    { base: base.lines, changed: changed.lines, target: target.lines },
    isUpwards,
  );
  const edits = releases.length ? editsBetween(base.lines, without, MOST_BESIDE_RELEASES) : undefined;
  const tried = edits && carryEdits({ ...file, changed: { ...changed, lines: without }, edits }, alignment, isUpwards);
  if (!tried || tried.disputed.length) return undefined;
  const versions = { ...tried.versions, changed: changed.lines, result: withReleases(tried.versions.result, releases) };
  return { ...tried, file, carried: [], versions, ways: tried.ways.add('release'), isChanged: true };
}

function carryEdits(file: EditedFile, alignment: Alignment, isUpwards: boolean, renames?: Renames): CarriedFile {
  const { path, base, changed, target } = file;
  const outcome = carryOver(file, alignment, isUpwards, renames);
  const { carried } = outcome;
  const result = linesAfter(path, target.lines, carried);
  const versions = { base: base.lines, changed: changed.lines, target: target.lines, result };
  const ways = new Set(carried.flatMap((each) => each.ways));
  return { ...outcome, file, alignment, versions, ways, isChanged: carried.some(({ splices }) => splices.length) };
}

/** What the change leaves alone about the file as a whole stays as the target has it. */
export function bytesAfter({ file: { base, changed, target }, versions }: CarriedFile): Buffer {
  const settled = <K extends 'endsInNewline' | 'newline' | 'hasMark'>(key: K): (typeof target)[K] =>
    (base[key] === changed[key] ? target : changed)[key];
  return bytesOf({
    lines: versions.result,
    newline: settled('newline'),
    endsInNewline: settled('endsInNewline'),
    hasMark: settled('hasMark'),
  });
}
