export type PathKind = 'source' | 'test' | 'docs' | 'changelog' | 'news' | 'build';

const KINDS: [PathKind, RegExp][] = [
  [
    'news',
    /(^|\/)(changelog(\.d|s)?|news(fragments|\.d)?|changes|\.changeset|releasenotes\/notes|upcoming_changes)\/(.*\/)?(?!\d+\.\d+(\.\d+)?\.\w+$)[^/]+\.(rst|md|txt|ya?ml|\w*fix|feature)$/i,
  ],
  [
    'changelog',
    /(^|\/)((change_?log|changes|news|history|upgrad(e|ing)|release[-_]?notes)([-_.][\w.-]*\.(md|rst|txt|adoc)|\.(md|rst|txt|adoc))?$|relnotes\/|changelogs\/)/i,
  ],
  [
    'test',
    /(^|\/)(t|tests?|testing|specs?|__tests__|__snapshots__|fixtures|testdata|e2e|playground)\/|[._-](test|spec)s?\.\w+$|(^|\/)test_[^/]+$/i,
  ],
  ['test', /[a-z]Tests?\.\w+$/],
  [
    'build',
    /(^|\/)(\.[^/]+|ci\/.*|\.github\/.*|(package(-lock)?|composer)\.json|[^/]*\.lock|[^/]*-lock\.yaml|go\.(mod|sum)|(Cargo|pyproject)\.toml|setup\.cfg|tox\.ini|CMakeLists\.txt|Makefile|meson\.build|pom\.xml|AUTHORS)$/,
  ],
  ['docs', /(^|\/)(docs?|documentation|guides|man|user_guide\w*)\/|\.(md|rst|adoc)$|(^|\/)README[^/]*$/i],
];

export const kindOfPath = (path: string): PathKind => KINDS.find(([, pattern]) => pattern.test(path))?.[0] ?? 'source';
