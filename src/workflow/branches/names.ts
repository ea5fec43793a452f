// What the name of a branch suggests. History has the last word; see detection/.

/** Oldest first. */
const KINDS = ['line', 'stable', 'trunk', 'staging', 'develop', 'future', 'testing', 'throwaway'] as const;
export type Kind = (typeof KINDS)[number];

export interface ParsedName {
  kind: Kind;
  /** The numbers of a version line; for other kinds, the order within the kind. */
  version: number[];
  /** The package that a line is for: `api` in `api-1.x`. Empty for most. */
  series: string;
  /** `4.next`: the next minor version of `4.x`. */
  next?: boolean;
  /** A topic could have this name too: `6`, `v7`, `python-3.12`, `release/1.0.1`. */
  ambiguous?: boolean;
}

const USUAL: Record<Exclude<Kind, 'line'>, string[]> = {
  stable: ['oldstable', 'lts', 'maint', 'maintenance', 'stable', 'production', 'prod', 'release'],
  trunk: ['master', 'main', 'trunk', 'mainline'],
  staging: ['preprod', 'pre-production', 'staging', 'stage', 'uat', 'qa'],
  develop: ['develop', 'development', 'devel', 'dev'],
  future: ['minor', 'major'],
  testing: ['next'],
  throwaway: ['jch', 'pu', 'seen'],
};
const USUAL_NAMES = new Map(
  Object.entries(USUAL).flatMap(([kind, names]) =>
    names.map((name, i): [string, ParsedName] => [name, { kind: kind as Kind, version: [i], series: '' }]),
  ),
);

export const TRUNK_NAMES = USUAL.trunk;
export const ofKind = (kind: Kind): ParsedName => ({ kind, version: [USUAL_NAMES.size], series: '' });

const VERSIONED =
  /^(.*?[a-z])??[-_/@]?v?(\d{1,4}(?:[-._]\d{1,3}){0,2})(?:[-._](x|next))?(?:[-._]x)?(?:[-_/.]([a-z]+))?$/i;
const LINE_WORD =
  /^(releases?|rel|stable|maint|maintenance|support|lts|branch|series|version|v|r|dev|devel|develop|fixes|trunk)$/i;
const ENDED_WORD = /^(unmaintained|unsupported|eol|archived?|deprecated)$/i;
const ENVIRONMENT_WORD = /^(env|environments?|deploy)$/i;
const TOPIC_WORD =
  /^(fix|bug|bugfix|hotfix|issues?|feat|feature|topic|pr|pulls?|gh|patch|test|wip|tmp|temp|bump|update|upgrade|backport|merge|revert|docs?|chore|refactor|ci|dependabot|renovate)$/i;

export const wordsOf = (name: string): string[] => name.match(/[\p{L}\p{N}.]+/gu) ?? [];
const isMarker = (word: string): boolean => LINE_WORD.test(word) || ENDED_WORD.test(word);

/** The package that the words around a version number name, in a branch or a tag. */
export const seriesIn = (text: string): string =>
  wordsOf(text)
    .filter((word) => !isMarker(word))
    .join('-')
    .toLowerCase();

export function classify(name: string): ParsedName | undefined {
  const usual = USUAL_NAMES.get(name);
  if (usual || !/\d/.test(name)) return usual;
  const [, prefix = '', numbers, wildcard, suffix = ''] = VERSIONED.exec(name) ?? [];
  if (!numbers) return undefined;
  const words = wordsOf(`${prefix} ${suffix}`);
  if (words.some((word) => TOPIC_WORD.test(word))) return undefined;
  const version = numbers.split(/\D/).map(Number);
  const series = seriesIn(`${prefix} ${suffix}`);
  const isMarked = !!wildcard || words.some(isMarker) || /^\d+\.\d+$/.test(numbers);
  const ambiguous = !!series || !isMarked || (version.length === 3 && !wildcard && !suffix);
  return { kind: 'line', version, series, next: wildcard?.toLowerCase() === 'next', ambiguous };
}

/** `release/1.0.1`: named after one release, and often only a topic for preparing it. */
export const isOneRelease = ({ ambiguous, version }: ParsedName): boolean => !!ambiguous && version.length === 3;

/** Another name for a version line, or that of one of its patch releases. */
export const isWithinLine = (name: ParsedName, line: ParsedName): boolean =>
  name.kind === 'line' &&
  line.kind === 'line' &&
  name.series === line.series &&
  (!compareNamed(name, line) || (name.version.length === 3 && line.version.every((n, i) => n === name.version[i])));

/** `feature/x`, `ann/parser` or `speed-up-parser`, but not `bugfix`, `noetic-devel` or `env/prod`. */
export function looksLikeTopic(name: string): boolean {
  const words = wordsOf(name);
  if (words.length < 2) return false;
  if (words.length > 2 || TOPIC_WORD.test(words[0] ?? '')) return true;
  return (
    name.includes('/') && !words.some((word) => isMarker(word) || USUAL_NAMES.has(word) || ENVIRONMENT_WORD.test(word))
  );
}

/** One word, besides any that mark a line: `humble`, `stable/zed`. */
export const looksLikeCodeName = (name: string): boolean => wordsOf(seriesIn(name)).length === 1;

export const isBareNumber = (name: string): boolean => /^\d+$/.test(name);

/** What the names of one family of lines share. */
export const shapeOf = (name: string): string => name.replace(/\d+/g, '0');

export const saysEnded = (name: string): boolean => wordsOf(name).some((word) => ENDED_WORD.test(word));

export const isProductionName = (name: string): boolean => name === 'production' || name === 'prod';

export function compareVersions(a: readonly number[], b: readonly number[]): number {
  // `4.x` stands for whatever follows the numbered lines of 4.
  const at = a.findIndex((part, i) => i < b.length && part !== b[i]);
  return at < 0 ? b.length - a.length : (a[at] ?? 0) - (b[at] ?? 0);
}

export function compareNamed(a: ParsedName, b: ParsedName): number {
  const byKind = KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind);
  return byKind || compareVersions(a.version, b.version) || Number(!!a.next) - Number(!!b.next);
}

/** `6.5` names `release/6.5` and `6.5.x` too. */
export function isNamedBy(branch: { name: string; parsedName: ParsedName }, word: string, orNewer = false): boolean {
  const { name, parsedName } = branch;
  if (name === word) return true;
  const version = classify(word)?.version;
  if (!version || !/^v?\d/.test(word) || parsedName.kind !== 'line') return false;
  const order = compareVersions(parsedName.version, version.slice(0, parsedName.version.length));
  return order === 0 || (orNewer && order > 0);
}
