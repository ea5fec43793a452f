// The lines in which a commit set the version.
import { readText } from '../../../conflicts/proposals/text';
import { blobsOf, type FileChange } from '../../../git/diff';
import type { Git, Oid } from '../../../git/git';
import { lineEditsOfAll } from '../../../git/lineDiff';
import { readBlobs } from '../../../git/objects';
import { isNote } from '../../../placement/change/paths';
import { MB } from '../../../util/bytes';
import type { LineEdit } from '../../../util/edits';
import {
  isFourthPart,
  isVersionSlot,
  PATCH,
  patternOf,
  templateOfLine,
  type Template,
  type Version,
} from './spellings';

const LONGEST_LINE = 500;
const LARGEST_FILE = 4 * MB;
/** A file with more other changes than this was also edited for other reasons, as a lock file is. */
const MOST_SWITCHES = 6;
/** A switch counts only this close to the version. */
const NEAR_LINES = 10;
/** Such a line says when something happened, and stays true. */
const HISTORY = /\b(since|deprecated|version(added|changed)|(added|removed|introduced|changed) in)\b/i;
const UNFINISHED = /^[-.+~_]?(build-)?(snapshot|dev|pre|alpha|beta|rc|git|next|wip)[\w.+]*/i;

export interface VersionPlace {
  /** Counted from 0, in the file as the commit left it. */
  line: number;
  before: Template;
  after: Template;
  /** It held an earlier version or date. Any other is a switch, such as `DEV` or a placeholder. */
  advances: boolean;
}

export interface VersionFile {
  path: string;
  blob: Oid;
  places: VersionPlace[];
}

/** The version that a commit may have set, and those that its lines may have held before. */
export interface VersionStep {
  to: Version;
  from: Version[];
}

export const isChangelog = (path: string): boolean =>
  isNote(path) ||
  (/change(s|_?log)|news|whatsnew|history|rel(ease)?.?notes/i.test(path) &&
    /(^|\/)[^./]+$|\.(md|rst|txt|adoc)$/i.test(path));

export const holdsVersion = ({ slots }: Template): boolean => slots.some(isVersionSlot);

/** What follows the version in a line such as `1.0.3-SNAPSHOT`. */
export function suffixIn({ text, slots }: Template): string | undefined {
  return slots.flatMap((slot) => (isVersionSlot(slot) && UNFINISHED.exec(text.slice(slot.end))?.[0]) || [])[0];
}

/** Before a feature release, the mainline may have had any number, such as 255.255.255. */
const heldBefore = ({ to, from }: VersionStep): Version[] | undefined => (to[PATCH] ? [to, ...from] : undefined);

function placeOf(old: string, now: string, line: number, step: VersionStep): VersionPlace {
  const { to, from } = step;
  const after = templateOfLine(now, to, old);
  const before = [to, ...from].map((version) => templateOfLine(old, version, now)).find(holdsVersion);
  const fits = after.slots.length > 0 && patternOf(after, heldBefore(step)).test(old);
  const advances = fits || (holdsVersion(after) && (!!before || after.slots.some(isFourthPart)));
  return { line, after, before: before ?? templateOfLine(old, to, now), advances };
}

/** Where lines were added or removed too, a new one is paired with the first old one that differs only in its version. */
function placesInEdit(edit: LineEdit, old: string[], now: string[], step: VersionStep): VersionPlace[] {
  const isShort = ({ length }: string): boolean => length <= LONGEST_LINE;
  const [removed, added] = [old.slice(edit.start, edit.end), now.slice(edit.newStart, edit.newEnd)];
  const unpaired = removed.filter(isShort);
  return added.flatMap((text, i) => {
    const line = edit.newStart + i;
    const opposite = removed.length === added.length ? removed[i] : undefined;
    if (!isShort(text)) return [];
    if (opposite !== undefined) return isShort(opposite) ? placeOf(opposite, text, line, step) : [];
    const anywhere = templateOfLine(text, step.to, '');
    const pattern = anywhere.slots.length ? patternOf(anywhere, heldBefore(step)) : undefined;
    const at = pattern ? unpaired.findIndex((each) => pattern.test(each)) : -1;
    return at < 0 ? [] : unpaired.splice(at, 1).map((partner) => placeOf(partner, text, line, step));
  });
}

function placesIn(edits: LineEdit[], old: string[], now: string[], step: VersionStep): VersionPlace[] {
  const all = edits
    .flatMap((edit) => placesInEdit(edit, old, now, step))
    .filter(({ after }) => !HISTORY.test(after.text));
  const advancing = all.filter(({ advances }) => advances);
  const changed = edits.reduce((sum, { newStart, newEnd }) => sum + newEnd - newStart, 0);
  const places = changed - advancing.length > MOST_SWITCHES ? advancing : all;
  const isAboutVersion = ({ before, after }: VersionPlace): boolean => holdsVersion(before) || holdsVersion(after);
  const anchors = places.filter(isAboutVersion).map(({ line }) => line);
  const isNear = ({ line }: VersionPlace): boolean => anchors.some((each) => Math.abs(each - line) <= NEAR_LINES);
  return anchors.length ? places.filter((place) => place.advances || isNear(place)) : [];
}

/** For each commit's changes, the files in which it took that step. Changelogs are not among them. */
export async function readVersionFiles(git: Git, commits: FileChange[][], step: VersionStep): Promise<VersionFile[][]> {
  const edited = commits
    .flat()
    .filter(({ status, submodule, path }) => status === 'M' && !submodule && !isChangelog(path));
  const blobs = await readBlobs(git, blobsOf(edited), LARGEST_FILE);
  const linesOf = (oid: Oid): string[] | undefined => {
    const blob = blobs.get(oid);
    return blob && readText(blob.content)?.lines;
  };
  const texts = edited.flatMap((file) => {
    const [old, now] = [linesOf(file.oldOid), linesOf(file.oid)];
    return old && now ? { file, old, now } : [];
  });
  const edits = await lineEditsOfAll(
    git,
    texts.map(({ file }) => [file.oldOid, file.oid]),
  );
  const places = new Map(texts.map(({ file, old, now }, i) => [file, placesIn(edits[i] ?? [], old, now, step)]));
  return commits.map((files) =>
    files
      .map((file) => ({ path: file.path, blob: file.oid, places: places.get(file) ?? [] }))
      .filter((file) => file.places.length),
  );
}
