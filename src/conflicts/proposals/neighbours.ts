// Doubts that come from the target's own lines beside an edit. Git's markers would have shown them to the user.
import { posix } from 'node:path';
import { kindOfPath } from '../../placement/change/paths';
import { isComment } from '../../placement/reach/changedLines';
import { isImport } from '../../placement/reach/sourceText';
import type { Alignment } from './alignment';
import type { CarriedFile } from './carryFile';
import { leftBehind, outdatedSpelling } from './checks';
import type { Carried } from './carryOver';
import { hasItem } from './lists';
import { areAlike } from './pairing';
import { bare, isTelling, namesIn, readable } from './text';
import { versionsIn } from './versions';

const QUOTED_LENGTH = 50;
const MOST_COMPARED = 100;
const ASSIGNED = /(?<!\w)([A-Za-z_]\w+)\s*(?::|\?\?|[-+.|])?=(?![=>])/g;

const quoted = (line: string): string => `“${readable(line.trim().slice(0, QUOTED_LENGTH))}”`;

/** `phpstan` in `phpstan/phpstan-phpunit`, and `golang.org/x` in `golang.org/x/net`. A bare host is no family. */
function familyOf(key: string): string | undefined {
  const folder = posix.dirname(key);
  return /^[^/]*\.[^/]*$/.test(folder) ? undefined : folder;
}

/** `eslint` and `eslint-plugin` for `eslint-plugin-import`. */
const namesakesOf = (key: string): string[] => [...key.matchAll(/-/g)].map(({ index }) => key.slice(0, index));

const exactVersionsIn = (line: string): string[] =>
  versionsIn(line).flatMap((version) => /(?<!\d)[1-9]\d*\.\d+\.[1-9]\d*/.exec(version)?.[0] ?? []);

/** A dependency that goes together with one that the change upgrades, and that the target has in a version of its own. */
function relatedDependency({ alignment: { base, target, keyOf }, versions, carried }: CarriedFile): string | undefined {
  const edits = carried.flatMap(({ edit, splices }) => (splices.length ? edit : []));
  const added = edits.flatMap(({ newStart, newEnd }) => versions.changed.slice(newStart, newEnd));
  const stem = (line: string): string => bare(line).replace(/,$/, '');
  const now = new Map(added.map((line) => [keyOf(line), stem(line)]));
  const upgraded = edits
    .flatMap(({ start, end }) => base.slice(start, end))
    .filter((line) => keyOf(line) && (now.get(keyOf(line)) ?? stem(line)) !== stem(line));
  const keys = new Set(upgraded.flatMap((line) => keyOf(line) ?? []));
  const [families, namesakes] = [new Set([...keys].map(familyOf)), new Set([...keys].flatMap(namesakesOf))];
  const [known, numbers] = [new Set([...base, ...added]), new Set(upgraded.flatMap(exactVersionsIn))];
  const related = target.find((line) => {
    const key = known.has(line) ? undefined : keyOf(line);
    if (!key || keys.has(key)) return false;
    const isOfFamily = !!familyOf(key) && families.has(familyOf(key));
    const isNamedAfter = namesakes.has(key) || namesakesOf(key).some((name) => keys.has(name));
    return isOfFamily || isNamedAfter || exactVersionsIn(line).some((version) => numbers.has(version));
  });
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
  if ([...removed, ...added].every((line) => !isTelling(line) || isImport(line) || alignment.keyOf(line)))
    return undefined;

  const isOnlyComment = start === end && added.every((line) => !isTelling(line) || isComment(line));
  if (isOnlyComment && end < alignment.base.length && !alignment.isUnchanged(end))
    return `The comment is about a line that ${target} has in another form.`;

  const own = [alignment.gapAround(start, start), alignment.gapAround(end, end)]
    .flatMap((gap) => alignment.target.slice(gap.start, gap.end))
    .filter((line) => isTelling(line) && !isComment(line) && !hasItem(added, line))
    .slice(0, MOST_COMPARED);
  const sibling = own.find((line) => removed.slice(0, MOST_COMPARED).some((other) => areAlike(line, other)));
  if (sibling) return `${quoted(sibling)} on ${target} may need the same change.`;
  const assigned = new Set(
    [...removed, ...added].flatMap((line) => [...line.matchAll(ASSIGNED)].map(([, name]) => name)),
  );
  const user = own.find((line) => namesIn(line).some((name) => assigned.has(name)));
  return user && `${quoted(user)} on ${target} depends on the changed lines.`;
}

/** The edits may be right, and the target's own lines need the change too. */
export function mayNeedMore(tried: CarriedFile, name: string): string | undefined {
  const { file, alignment, versions, carried } = tried;
  if (kindOfPath(file.path) === 'changelog') return undefined;
  const word = leftBehind(versions);
  if (word) return `The change removes ${word}, which other lines on ${name} still use.`;
  const related = relatedDependency(tried);
  if (related) return `${related} may need the same upgrade.`;
  const [nearby] = carried.flatMap((each) => doubtAboutNeighbours(alignment, versions.changed, each, name) ?? []);
  if (nearby) return nearby;
  const spelling = outdatedSpelling(versions);
  return spelling && `The new lines have “${spelling}”, which ${name} writes differently or not at all.`;
}
