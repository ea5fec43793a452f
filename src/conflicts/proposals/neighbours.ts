// Doubts that come from the target's own lines beside an edit. Git's markers would have shown them to the user.
import { posix } from 'node:path';
import { kindOfPath } from '../../placement/change/paths';
import { isComment } from '../../placement/reach/changedLines';
import { isImport } from '../../placement/reach/sourceText';
import type { Alignment } from './alignment';
import type { CarriedFile } from './carryFile';
import { leftBehind, outdatedSpelling } from './checks';
import type { Carried } from './carryOver';
import { areAlike } from './pairing';
import { bare, isTelling, namesIn, readable } from './text';
import { versionsIn } from './versions';

const QUOTED_LENGTH = 50;
const ASSIGNED = /(?<!\w)([A-Za-z_]\w+)\s*(?::|\?\?|[-+.|])?=(?![=>])/g;

const quoted = (line: string): string => `“${readable(line.trim().slice(0, QUOTED_LENGTH))}”`;

/** `phpstan` in `phpstan/phpstan-phpunit`, and `golang.org/x` in `golang.org/x/net`. A bare host is no family. */
function familyOf(key: string): string | undefined {
  const folder = posix.dirname(key);
  return /^[^/]*\.[^/]*$/.test(folder) ? undefined : folder;
}

/** A dependency that goes together with one that the change upgrades, and that the target has in a version of its own. */
function relatedDependency({ base, target, keyOf }: Alignment, removed: string[], added: string[]): string | undefined {
  const known = new Set([...base, ...added]);
  const own = target.filter((line) => !known.has(line) && keyOf(line));
  const stem = (line: string): string => bare(line).replace(/,$/, '');
  const now = new Map(added.map((line) => [keyOf(line), stem(line)]));
  const upgraded = removed.filter((line) => keyOf(line) && (now.get(keyOf(line)) ?? stem(line)) !== stem(line));
  const goesWith = (line: string, other: string): boolean => {
    const [key = '', otherKey = ''] = [keyOf(line), keyOf(other)];
    const hasSameFamily = !!familyOf(key) && familyOf(key) === familyOf(otherKey);
    const isNamedAfter = otherKey.startsWith(`${key}-`) || key.startsWith(`${otherKey}-`);
    return (
      key !== otherKey &&
      (hasSameFamily ||
        isNamedAfter ||
        versionsIn(line).some((version) => /[1-9]\d*\.\d+\.[1-9]/.test(version) && other.includes(version)))
    );
  };
  const related = own.find((other) => upgraded.some((line) => goesWith(line, other)));
  return related && keyOf(related);
}

function doubtAboutNeighbours(
  alignment: Alignment,
  changed: string[],
  { edit, splices }: Carried,
  target: string,
): string | undefined {
  if (!splices.length) return undefined;
  const { start, end, newStart, newEnd } = edit;
  const [removed, added] = [alignment.base.slice(start, end), changed.slice(newStart, newEnd)];
  const related = relatedDependency(alignment, removed, added);
  if (related) return `${related} may need the same upgrade.`;
  if ([...removed, ...added].every((line) => !isTelling(line) || isImport(line) || alignment.keyOf(line)))
    return undefined;

  const isOnlyComment = start === end && added.every((line) => !isTelling(line) || isComment(line));
  if (isOnlyComment && end < alignment.base.length && !alignment.isUnchanged(end))
    return `The comment is about a line that ${target} has in another form.`;

  const own = [alignment.gapAround(start, start), alignment.gapAround(end, end)]
    .flatMap((gap) => alignment.target.slice(gap.start, gap.end))
    .filter((line) => isTelling(line) && !isComment(line) && !added.some((other) => bare(other) === bare(line)));
  const sibling = own.find((line) => removed.some((other) => areAlike(line, other)));
  if (sibling) return `${quoted(sibling)} on ${target} may need the same change.`;
  const assigned = new Set(
    [...removed, ...added].flatMap((line) => [...line.matchAll(ASSIGNED)].map(([, name]) => name)),
  );
  const user = own.find((line) => namesIn(line).some((name) => assigned.has(name)));
  return user && `${quoted(user)} on ${target} depends on the changed lines.`;
}

/** The edits may be right, and the target's own lines need the change too. */
export function mayNeedMore({ file, alignment, versions, carried }: CarriedFile, name: string): string | undefined {
  if (kindOfPath(file.path) === 'changelog') return undefined;
  const word = leftBehind(versions);
  if (word) return `The change removes ${word}, which other lines on ${name} still use.`;
  const [nearby] = carried.flatMap((each) => doubtAboutNeighbours(alignment, versions.changed, each, name) ?? []);
  if (nearby) return nearby;
  const spelling = outdatedSpelling(versions);
  return spelling && `The new lines have “${spelling}”, which ${name} writes differently or not at all.`;
}
