// The signs of a change by which a project's habits are learned, and later applied.
import { posix } from 'node:path';
import { isByBot } from '../../workflow/commits/messages';
import { kindOfChange, kindOfPath } from '../change/paths';
import { isUpgrade } from '../intent/declaration';
import type { Intent } from '../intent/intent';
import { allSignals, sharingStrength, strengthsOf, type Signals } from '../intent/signals';
import { readSubject, splitMessage } from '../intent/subject';

const MOST_PATHS = 30;
const FOLDER_DEPTH = 3;
const AUTHOR_DEPTH = 2;
/** The half-lives, in days, of the signs that say how lately a branch was cut. */
const CYCLE = { early: 30, middle: 120 };

/** The half-lives, in changes, of the signs that say how recent an example is. */
const LATELY = { short: 30, long: 120, ofKind: 90 };
/** Examples are grouped in stretches of so many changes, each with a weight of its own. */
const STRETCH = 60;

export interface Traits {
  message: string;
  paths: string[];
  shape: Signals;
  author?: string;
}

/** What only the project's history can tell about a change. */
export interface Circumstances {
  /** Since the latest older branch was cut from the mainline. */
  daysSinceCut?: number;
  /** It changes lines that went to an older branch. */
  followsBackport?: boolean;
}

export type Signs = ReadonlyMap<string, number>;

export const groupOf = (sign: string): string => sign.slice(0, sign.indexOf(':'));

export function signsOf(change: Traits & Circumstances, intent: Intent): Signs {
  const { message, paths, shape, author, followsBackport, daysSinceCut = Infinity } = change;
  const kind = kindOfChange(paths, shape);
  const group = kind === 'code' ? 'code' : 'aside';
  const { labels } = readSubject(splitMessage(message).subject);
  const whole = [
    'base:all',
    `kind:${kind}`,
    `kind:${group}`,
    ...(intent.declaration ? [`intent:declared-${intent.declaration.says}-${group}`] : []),
    ...(intent.kind === 'fix' ? [`intent:fix-${group}`] : []),
    ...labels.map((label) => `label:${label.toLowerCase()}`),
    ...(author ? [`author:${author}`, `author:${author} ${kind}`] : []),
    ...(isByBot({ author }) ? ['upkeep:bot'] : []),
    ...(isUpgrade(message) ? ['upkeep:upgrade'] : []),
    ...(followsBackport ? ['past:lines'] : []),
  ];
  return new Map([
    ...whole.map((sign): [string, number] => [sign, 1]),
    ...strengthsOf(allSignals(message, shape)),
    ...sharingStrength(placesOf(paths)),
    ...sharingStrength(author ? foldersOf(paths, AUTHOR_DEPTH).map((folder) => `author:${author} in ${folder}`) : []),
    ...sharingStrength(intent.kind === 'fix' ? fixedFolders(paths) : []),
    [`intent:score-${group}`, 2 * intent.score - 1],
    ['cycle:early', fading(daysSinceCut, CYCLE.early)],
    ['cycle:middle', fading(daysSinceCut, CYCLE.middle)],
  ]);
}

export const fading = (age: number, halfLife: number): number => 0.5 ** (age / halfLife);

/**
 * How willing a project is to backport swings with its release cycle. These signs account for that, so that it is
 * not blamed on the words of that time. `age` is the number of later changes, and 0 for the one being judged.
 */
export function withRecency(signs: Signs, age: number): Signs {
  const all = new Map(signs);
  all.set('lately:short', fading(age, LATELY.short));
  all.set('lately:long', fading(age, LATELY.long));
  all.set(signs.has('kind:code') ? 'lately:code' : 'lately:aside', fading(age, LATELY.ofKind));
  if (age > STRETCH) all.set(`stretch:${Math.floor(age / STRETCH)}`, 1);
  return all;
}

function placesOf(paths: string[]): string[] {
  const places = paths.slice(0, MOST_PATHS).flatMap((path) => {
    const folders = path.split('/').slice(0, -1);
    const outer = folders.slice(0, FOLDER_DEPTH).map((_, i) => folders.slice(0, i + 1));
    return [
      ...[...outer, folders].filter(({ length }) => length).map((names) => `folder:${names.join('/')}`),
      `file:${posix.basename(path)}`,
      `extension:${posix.extname(path)}`,
    ];
  });
  return [...new Set(places)];
}

const foldersOf = (paths: string[], depth: number): string[] => [
  ...new Set(paths.slice(0, MOST_PATHS).map((path) => posix.dirname(path).split('/', depth).join('/'))),
];

/** A project may backport the fixes of one part, and not those of another. */
function fixedFolders(paths: string[]): string[] {
  const source = paths.slice(0, MOST_PATHS).filter((path) => kindOfPath(path) === 'source' && path.includes('/'));
  return foldersOf(source, FOLDER_DEPTH).map((folder) => `fixed:${folder}`);
}
