// What the names of branches and tags say about their place.

/** Oldest first. */
export const KINDS = ['line', 'stable', 'trunk', 'develop', 'future', 'testing', 'throwaway'] as const;
export type Kind = (typeof KINDS)[number];

export interface Named {
  kind: Kind;
  /** The numbers of a version line; for other kinds, the order within the kind. */
  version: number[];
  /** The name with its numbers taken out, shared by the lines of one series. */
  series: string;
  /** `4.next`: the next minor version of `4.x`. */
  next?: boolean;
}

const FIXED: Record<Exclude<Kind, 'line'>, string[]> = {
  stable: ['oldstable', 'lts', 'maint', 'maintenance', 'stable', 'production', 'release'],
  trunk: ['master', 'main', 'trunk', 'mainline'],
  develop: ['develop', 'development', 'devel', 'dev'],
  future: ['minor', 'major'],
  testing: ['next'],
  throwaway: ['jch', 'pu', 'seen'],
};
const FIXED_NAMES = new Map(
  Object.entries(FIXED).flatMap(([kind, names]) =>
    names.map((name, i): [string, Named] => [name, { kind: kind as Kind, version: [i], series: name }]),
  ),
);

const LINE = /^(?:([a-z]+)[-_/]?)??v?(\d{1,4}(?:[-._]\d{1,3}){0,2})(?:[-._](x|next))?(?:[-._]x)?(?:[-_/.]([a-z]+))?$/i;
const MAY_BE_LINE = /^[a-z]{0,12}[-_/]?v?\d/i;
const LINE_WORD = /^(releases?|rel|stable|maint|maintenance|support|lts|branch|series|version|v|r|dev|develop|fixes)$/i;
const TOPIC_WORD =
  /^(fix|bug|bugfix|hotfix|issues?|feat|feature|pr|gh|patch|test|wip|tmp|temp|bump|update|upgrade|backport|merge|docs?)$/i;

export function classify(name: string): Named | undefined {
  const fixed = FIXED_NAMES.get(name);
  // Most names are topics, and this rules them out cheaply.
  if (fixed || !MAY_BE_LINE.test(name)) return fixed;
  const [, prefix, numbers, wildcard, suffix] = LINE.exec(name) ?? [];
  if (!numbers || (suffix && !LINE_WORD.test(suffix)) || (prefix && TOPIC_WORD.test(prefix))) return undefined;
  const version = numbers.split(/\D/).map(Number);
  const marked = !!(wildcard || suffix || (prefix && LINE_WORD.test(prefix)));
  // These two count only where release tags bear them out, as any series with a name of its own does.
  if (/^v\d\d?$/.test(name)) return { kind: 'line', version, series: 'v' };
  if (prefix && !marked && /^\d+_\d+$/.test(numbers)) return { kind: 'line', version, series: prefix };
  // A lone number is a ticket, `12-3` could be anything, and `1.2.3` is one release.
  if (!marked && !/^\d+\.\d+$/.test(numbers)) return undefined;
  if (version.length === 3 && !wildcard && !suffix) return undefined;
  const own = prefix && !LINE_WORD.test(prefix) ? prefix : '';
  return { kind: 'line', version, series: own, next: wildcard?.toLowerCase() === 'next' };
}

export function compareVersions(a: readonly number[], b: readonly number[]): number {
  // `4.x` stands for whatever follows the numbered lines of 4.
  const at = a.findIndex((part, i) => i < b.length && part !== b[i]);
  return at < 0 ? b.length - a.length : a[at]! - b[at]!;
}

export function compareNamed(a: Named, b: Named): number {
  const byKind = KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind);
  return byKind || compareVersions(a.version, b.version) || Number(!!a.next) - Number(!!b.next);
}

export interface Release {
  name: string;
  prefix: string;
  version: number[];
  /** False for release candidates and the like. */
  final: boolean;
}

export function parseRelease(name: string): Release | undefined {
  const [, prefix, numbers, rest] = /^(\D*)(\d+(?:[._]\d+)+)(.*)$/.exec(name) ?? [];
  if (!numbers) return undefined;
  return {
    name,
    prefix: prefix!,
    version: numbers.split(/\D/).map(Number),
    final: /^(\.?(release|final|ga))?$/i.test(rest!),
  };
}

export function compareReleases(a: Release, b: Release): number {
  for (let i = 0; i < Math.max(a.version.length, b.version.length); i++) {
    const difference = (a.version[i] ?? 0) - (b.version[i] ?? 0);
    if (difference) return difference;
  }
  return Number(a.final) - Number(b.final) || (a.name < b.name ? -1 : 1);
}

export const isOnLine = (release: Release, line: Named): boolean =>
  line.kind === 'line' && !line.next && line.version.every((part, i) => release.version[i] === part);

export const highest = (releases: readonly Release[]): Release | undefined =>
  releases.length ? releases.reduce((a, b) => (compareReleases(a, b) > 0 ? a : b)) : undefined;

/** Leaves out the tags of side products, such as `plugin@2.0.1` or `gitgui-0.21`, where the project has plain ones. */
export function ownReleases(releases: Release[]): Release[] {
  const plain = releases.filter(({ prefix }) => /^v?$/i.test(prefix));
  return plain.length * 5 >= releases.length ? plain : releases;
}
