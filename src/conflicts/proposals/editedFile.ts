// A text file that both sides have changed.
import type { LineEdit } from '../../git/lineDiff';
import { writeBlob } from '../../git/objects';
import { mergedMode, type Stages } from '../../git/staging';
import { kindOfPath } from '../../placement/change/paths';
import type { Alignment } from './alignment';
import { carryOver, linesAfter, type Carried, type CarriedOver } from './carryOver';
import { addedTwice, declaredTwice, isBroken, leftBehind, outdatedSpelling, type Versions } from './checks';
import { describeWays, doubtAboutWays } from './explain';
import { isManifest } from './manifests';
import { foreignNames, missingFrom } from './missingNames';
import { carryElsewhere } from './movedCode';
import { doubtAboutNeighbours } from './neighbours';
import { mergeLines, proposePart } from './partial';
import { withDoubt, type ConflictedMerge, type Proposal } from './proposal';
import { renamesElsewhere } from './renamesElsewhere';
import { align, readEdits, readVersions, type EditedFile } from './sides';
import type { Way } from './splices';
import { bytesOf, isTelling } from './text';

interface CarriedFile extends CarriedOver {
  file: EditedFile;
  alignment: Alignment;
  versions: Versions;
  ways: Set<Way>;
  /** The target's version is not left as it is. */
  isChanged: boolean;
}

function attempt(file: EditedFile, alignment: Alignment, outcome: CarriedOver): CarriedFile {
  const { path, base, changed, target } = file;
  const { carried } = outcome;
  const result = linesAfter(path, target.lines, carried);
  const versions = { base: base.lines, changed: changed.lines, target: target.lines, result };
  const ways = new Set(carried.flatMap((each) => each.ways));
  return { ...outcome, file, alignment, versions, ways, isChanged: carried.some(({ splices }) => splices.length) };
}

export async function proposeForEdited(
  merge: ConflictedMerge,
  path: string,
  stages: Stages,
): Promise<Proposal | undefined> {
  const { git, isUpwards } = merge;
  const { 1: original, 2: ours, 3: theirs } = stages;
  if (!ours || !theirs) return undefined;
  const [target, changed, base] = await readVersions(git, [ours.oid, theirs.oid, ...(original ? [original.oid] : [])]);
  if (!target || !changed || (original && !base)) return undefined;
  const file = { ...(await readEdits(git, path, base, changed)), target, mode: mergedMode(original, ours, theirs) };
  const alignment = await align(git, path, file.base, target);
  let tried = attempt(file, alignment, carryOver(file, alignment, isUpwards));
  // Two files that were written apart have no order in which to join them.
  if (!original && tried.ways.has('both')) return undefined;
  if (tried.disputed.length || isBroken(path, tried.versions)) return proposePart(merge, file, tried);

  const { lost, unknown } = foreignNames(path, tried.versions);
  const missing = [...lost, ...(await missingFrom(merge, path, unknown))];
  const renames = await renamesElsewhere(merge, path, missing);
  if (renames.size) tried = attempt(file, alignment, carryOver(file, alignment, isUpwards, renames));
  const lacking = missing.find((name) => !renames.has(name));
  const proposal = isUpwards && needsRewriting(tried, lacking) ? undefined : await proposeWhole(merge, tried);
  if (!proposal) return proposePart(merge, file, tried);
  if (lacking)
    return {
      ...proposal,
      isSure: false,
      why: `${proposal.why} It uses ${lacking}, which ${merge.target.name} does not seem to have.`,
    };
  const doubt = doubtAboutWays(tried.ways, tried.renames) ?? (await otherDoubt(merge, tried));
  return withDoubt(proposal, doubt ?? (!original && ours.mode !== theirs.mode && 'Only one side is executable.'));
}

/** Where the newer branch has moved this far, maintainers write the change anew more often than not. */
const needsRewriting = ({ ways, isChanged }: CarriedFile, lacking?: string): boolean =>
  !!lacking || ways.has('loosely') || (ways.has('kept-version') && isChanged && ways.size > 2);

/** Other edits may depend on new lines, and other lines of the target may stand for the missing ones. */
function isOnlyForMissingCode({ start, end }: LineEdit, alignment: Alignment): boolean {
  const gap = alignment.gapAround(start, end);
  return start < end && !alignment.target.slice(gap.start, gap.end).some(isTelling);
}

async function proposeWhole(merge: ConflictedMerge, tried: CarriedFile): Promise<Proposal | undefined> {
  const { file, carried, alignment, isChanged, versions, renames } = tried;
  const { path, mode, base, changed, target } = file;
  const isLeftOut = ({ ways }: Carried): boolean => ways.includes('left-out');
  const leftOut = carried.filter(isLeftOut).map(({ edit }) => edit);
  const moved = leftOut.length ? await carryElsewhere(merge, file, leftOut) : undefined;
  if (!moved && isChanged && !leftOut.every((edit) => isOnlyForMissingCode(edit, alignment))) return undefined;

  const { endsInNewline } = base.endsInNewline === changed.endsInNewline ? target : changed;
  const oid = await writeBlob(merge.git, bytesOf({ ...target, lines: versions.result, endsInNewline }));
  const own = { path, entry: { oid, mode } };
  const { name } = merge.target;
  if (moved) {
    const why = `${name} has some of this code in ${moved.path}, so that part is changed there. Check that it is the same code.`;
    return { path, kind: 'moved', why, isSure: false, files: [own, moved] };
  }
  const why = describeWays(tried.ways, renames, name).join(' ');
  return {
    path,
    kind: tried.ways.has('entry') ? 'changelog' : 'edits',
    why,
    isSure: true,
    leavesAsItIs: !isChanged,
    files: [own],
  };
}

async function otherDoubt(
  merge: ConflictedMerge,
  { file, alignment, versions, carried, isChanged }: CarriedFile,
): Promise<string | undefined> {
  const { name } = merge.target;
  const twice = declaredTwice(versions, alignment.keyOf);
  if (twice) return `Both sides declare ${twice}.`;
  const word = leftBehind(versions);
  if (word) return `The change removes ${word}, which other lines on ${name} still use.`;
  const line = addedTwice(versions);
  if (line) return `Both sides add “${line}”.`;
  const [nearby] = carried.flatMap((each) => doubtAboutNeighbours(alignment, versions.changed, each, name) ?? []);
  if (nearby) return nearby;
  const isCode = kindOfPath(file.path) === 'source' && !/\.(json|ya?ml|xml|dist)$/.test(file.path);
  if (merge.isUpwards && isChanged && !isCode && !isManifest(file.path))
    return `${name} often has tests, docs and settings of its own, so check that it needs this.`;
  const spelling = kindOfPath(file.path) === 'changelog' ? undefined : outdatedSpelling(versions);
  if (spelling) return `The new lines have “${spelling}”, which ${name} writes differently or not at all.`;
  const marked = await mergeLines(merge, file, versions.target, versions.base);
  return marked?.conflicts
    ? undefined
    : 'Its lines merge cleanly, so the conflict comes from a rename or from .gitattributes. Check both.';
}
