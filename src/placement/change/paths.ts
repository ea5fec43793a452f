import { LRUCache } from 'lru-cache';

export type PathKind = 'source' | 'test' | 'docs' | 'changelog' | 'news' | 'build';

const BUILD_FILES = [
  /(package(-lock)?|composer|tsconfig[\w.-]*|renovate)\.json5?/,
  /[^/]*(\.lock|-lock\.yaml|\.gradle(\.kts)?|\.gemspec|\.cmake|\.mk|\.bazel|\.[cv][sb]proj|\.sln|\.neon(\.dist)?)/,
  /go\.(mod|sum)|(Cargo|pyproject)\.toml|pom\.xml|gradle\.properties|mix\.exs/,
  /setup\.(cfg|py)|tox\.ini|noxfile\.py|MANIFEST\.in|requirements[\w.-]*\.(txt|in)/,
  /CMakeLists\.txt|(Make|Gem|Rake|Docker|Jenkins)file(\.am|\.in)?|meson\.build|configure\.ac/,
  /(phpunit|psalm|phpcs)[\w-]*\.xml(\.dist)?|(eslint|prettier|jest|vitest)\.config\.\w+|codecov\.ya?ml/,
  /AUTHORS|CODEOWNERS|LICEN[CS]E(\.\w+)?/,
].map(({ source }) => source);

const KINDS: [PathKind, RegExp][] = [
  [
    'news',
    /(^|\/)(changelog(\.d|s)?|news(fragments|\.d)?|changes|\.changeset|releasenotes\/notes|upcoming_changes|\.changelog|\.changes)\/(.*\/)?(?!\d+\.\d+(\.\d+)?\.\w+$)[^/]+\.(rst|md|txt|ya?ml|\w*fix|feature|doc|removal|deprecation|misc|security)$/i,
  ],
  [
    'changelog',
    /(^|\/)((change_?log|changes|news|history|upgrad(e|ing)|release[-_]?notes)([-_.][\w.-]*\.(md|rst|txt|adoc)|\.(md|rst|txt|adoc))?$|relnotes\/|changelogs\/)/i,
  ],
  [
    'test',
    /(^|\/)(t|tests?|testing|specs?|__tests__|__snapshots__|fixtures|testdata|e2e|playground)\/|[._-](test|spec)s?\.\w+$|(^|\/)test_[^/]+$/i,
  ],
  ['test', /[a-z]Tests?\.\w+$|(^|\/)src\/([a-z]\w*Test|test[A-Z]\w*|it)\/|(^|\/)conftest\.py$|\.phpt$/],
  ['test', /(^|\/)((smoke|integration|system|unit|e2e|functional)[-_]?tests?|test[-_]?suites?|bench(es|marks?)?)\//i],
  ['build', /^(\.[^/]+|ci|buildSrc|gradle|cmake|requirements)\/|(^|\/)(\.[^/]+$|ci\/|\.github\/)/],
  ['build', new RegExp(`(^|/)(${BUILD_FILES.join('|')})$`)],
  ['docs', /(^|\/)(docs?|documentation|guides|man|user_guide\w*)\/|\.(md|rst|adoc)$|(^|\/)README[^/]*$/i],
];

/** A board asks about the same few thousand paths again and again. */
const known = new LRUCache<string, PathKind>({
  max: 5000,
  memoMethod: (path) => KINDS.find(([, pattern]) => pattern.test(path))?.[0] ?? 'source',
});

export const kindOfPath = (path: string): PathKind => known.memo(path);

export const isNote = (path: string): boolean => ['changelog', 'news'].includes(kindOfPath(path));

/** `code` is product code. A change without any has the first of the other kinds that it touches. */
export type ChangeKind = 'code' | 'comments' | 'docs' | 'test' | 'build';

export function kindOfChange(paths: readonly string[], shape: ReadonlyMap<string, string>): ChangeKind {
  const kinds = new Set(paths.map(kindOfPath));
  if (kinds.has('source')) return shape.has('shape:only-comments') ? 'comments' : 'code';
  return (['docs', 'test', 'build'] as const).find((kind) => kinds.has(kind)) ?? 'docs';
}

const KIND_WORDS = { code: 'code', comments: 'comments', docs: 'docs', test: 'tests', build: 'the build' };
export const describeKind = (kind: ChangeKind): string => KIND_WORDS[kind];

/** For one change that is not `code`. It may touch the build too, so "only tests" could be false. */
export const describeNoCode = (kind: ChangeKind): string => (kind === 'comments' ? 'only comments' : 'no product code');
