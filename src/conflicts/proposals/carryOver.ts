// Carries a file's edits over to another version of it, and notes how each one went.
import type { LineEdit } from '../../util/edits';
import { kindOfPath } from '../../placement/change/paths';
import type { Alignment } from './alignment';
import { placeEntry } from './changelog';
import { itemTestFor } from './lists';
import { isJson, withJsonCommas } from './manifests';
import { findRenames, withRenames, type Renames } from './renames';
import { Replayer } from './replay';
import { addedBy, type FileEdits } from './sides';
import { spliced, type Replayed } from './splices';

/** More would hold up the editor, and nobody could check the result. */
const MOST_EDITS = 300;

export interface Carried extends Replayed {
  edit: LineEdit;
}

export interface CarriedOver {
  carried: Carried[];
  /** The edits about which the two sides disagree. */
  disputed: LineEdit[];
  renames: Renames;
}

export function carryOver(
  file: FileEdits,
  alignment: Alignment,
  isUpwards: boolean,
  known: Renames = new Map(),
): CarriedOver {
  const { path, edits } = file;
  if (edits.length > MOST_EDITS) return { carried: [], disputed: edits, renames: known };
  const renames = new Map([...known, ...findRenames(addedBy(file), alignment)]);
  const changed = file.changed.lines;
  const isChangelog = kindOfPath(path) === 'changelog';
  const replayer = new Replayer({
    alignment,
    changed,
    isItem: itemTestFor(path, alignment.keyOf),
    isChangelog,
    isUpwards,
  });
  const result: CarriedOver = { carried: [], disputed: [], renames: new Map() };
  const renamed = (line: string): string => {
    for (const [name, other] of renames)
      if (withRenames(line, new Map([[name, other]])) !== line) result.renames.set(name, other);
    return withRenames(line, renames);
  };
  for (const edit of edits) {
    const entry = isChangelog && !isUpwards ? placeEntry(changed, edit, alignment.target) : undefined;
    const replayed: Replayed | undefined = entry
      ? { ways: [entry.hasPlace ? 'entry' : 'loosely'], splices: [entry] }
      : replayer.replay(edit);
    const splices = replayed?.splices.map((splice) => ({ ...splice, lines: splice.lines.map(renamed) })) ?? [];
    const fits = spliced([], [...result.carried.flatMap((each) => each.splices), ...splices]);
    // Half of an edit is seldom what anyone wants.
    const isHalf = replayed?.ways.includes('left-out') && splices.length > 0;
    if (replayed && fits && !isHalf) result.carried.push({ ways: replayed.ways, splices, edit });
    else result.disputed.push(edit);
  }
  return result;
}

export function linesAfter(path: string, target: string[], carried: Carried[]): string[] {
  const lines =
    spliced(
      target,
      carried.flatMap(({ splices }) => splices),
    ) ?? target;
  return path.endsWith('.json') && !isJson(lines) && isJson(withJsonCommas(lines)) ? withJsonCommas(lines) : lines;
}
