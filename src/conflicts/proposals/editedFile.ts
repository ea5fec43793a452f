// A text file that both sides have changed.
import type { LineEdit } from '../../util/edits';
import { writeBlob } from '../../git/objects';
import { mergedMode, type Stages } from '../../git/staging';
import { countedWayOf } from '../record/ways';
import type { Alignment } from './alignment';
import { bytesAfter, carryFile, type CarriedFile } from './carryFile';
import type { Carried } from './carryOver';
import { isBroken } from './checks';
import { describeWays, doubtAboutWays } from './explain';
import { foreignNames, missingFrom } from './missingNames';
import { carryElsewhere } from './movedCode';
import { mayNeedMore } from './neighbours';
import { proposePart } from './partial';
import type { ConflictedMerge, Suggestion } from './proposal';
import { renamesElsewhere } from './renamesElsewhere';
import { align, readEdits, readVersions } from './sides';
import { isTelling } from './text';

export async function proposeForEdited(
  merge: ConflictedMerge,
  path: string,
  stages: Stages,
): Promise<Suggestion | undefined> {
  const { git, isUpwards } = merge;
  const { 1: original, 2: ours, 3: theirs } = stages;
  if (!ours || !theirs) return undefined;
  const [target, changed, base] = await readVersions(git, [ours.oid, theirs.oid, ...(original ? [original.oid] : [])]);
  if (!target || !changed || (original && !base)) return undefined;
  const file = { ...(await readEdits(git, path, base, changed)), target, mode: mergedMode(original, ours, theirs) };
  const alignment = await align(git, path, file.base, target);
  let tried = carryFile(file, alignment, isUpwards);
  // Two files that were written apart have no order in which to join them.
  if (!original && tried.ways.has('both')) return undefined;
  if (tried.disputed.length || isBroken(path, tried.versions)) return proposePart(merge, file, tried);

  const { lost, unknown } = foreignNames(path, tried.versions);
  const missing = [...lost, ...(await missingFrom(merge, path, unknown))];
  const renames = await renamesElsewhere(merge, path, missing);
  if (renames.size) tried = carryFile(file, alignment, isUpwards, renames);
  const lacking = missing.find((name) => !renames.has(name));
  const whole = isUpwards && needsRewriting(tried, lacking) ? undefined : await proposeWhole(merge, tried);
  if (!whole) return proposePart(merge, file, tried);
  const uses = lacking && `It uses ${lacking}, which ${merge.target.name} does not seem to have.`;
  return {
    ...whole,
    check: whole.check ?? uses ?? mayNeedMore(tried, merge.target.name),
    hint: doubtAboutWays(tried.ways, tried.renames),
  };
}

/** Where the newer branch has moved this far, maintainers write the change anew more often than not. */
const needsRewriting = ({ ways, isChanged }: CarriedFile, lacking?: string): boolean =>
  !!lacking || ways.has('loosely') || (ways.has('kept-version') && isChanged && ways.size > 2);

/** Other edits may depend on new lines, and other lines of the target may stand for the missing ones. */
function isOnlyForMissingCode({ start, end }: LineEdit, alignment: Alignment): boolean {
  const gap = alignment.gapAround(start, end);
  return start < end && !alignment.target.slice(gap.start, gap.end).some(isTelling);
}

async function proposeWhole(merge: ConflictedMerge, tried: CarriedFile): Promise<Suggestion | undefined> {
  const { file, carried, alignment, isChanged, ways, renames } = tried;
  const { path, mode } = file;
  const isLeftOut = (each: Carried): boolean => each.ways.includes('left-out');
  const leftOut = carried.filter(isLeftOut).map(({ edit }) => edit);
  const moved = leftOut.length ? await carryElsewhere(merge, file, leftOut) : undefined;
  if (!moved && isChanged && !leftOut.every((edit) => isOnlyForMissingCode(edit, alignment))) return undefined;

  const own = { path, entry: { oid: await writeBlob(merge.git, bytesAfter(tried)), mode } };
  const { name } = merge.target;
  if (moved) {
    const why = `${name} has some of this code in ${moved.path}, so that part is changed there.`;
    return { path, kind: 'moved', why, check: 'Check that it is the same code.', files: [own, moved] };
  }
  return {
    path,
    kind: ways.has('entry') || ways.has('release') ? 'changelog' : 'edits',
    why: describeWays(ways, renames, name).join(' '),
    way: countedWayOf(tried, merge.isUpwards),
    leavesAsItIs: !isChanged,
    files: [own],
  };
}
