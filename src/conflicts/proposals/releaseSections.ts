// Whole releases that a change adds to a changelog. They go among the target's by version or by date.
import { headingsOf, type Heading } from '../../syntax/changelog';
import { bare, isBlank } from './text';
import { compareVersionsIn, versionsIn } from './versions';

interface ReleaseSection {
  heading: Heading;
  /** With its heading, and the empty lines after it. */
  lines: string[];
}

/** The addresses for the headings stand below the last release, and belong to none. */
const LINK = /^\[[^\]]+\]: /;

function releasesIn(lines: string[]): ReleaseSection[] {
  const headings = headingsOf(lines).filter(({ release }) => release);
  const end = lines.findLastIndex((line) => !isBlank(line) && !LINK.test(line)) + 1;
  return headings.map((heading, i) => ({ heading, lines: lines.slice(heading.line, headings[i + 1]?.line ?? end) }));
}

const dateOf = ({ heading, lines }: ReleaseSection): string | undefined =>
  /\b\d{4}-\d\d-\d\d\b/.exec(lines.slice(0, heading.end - heading.line + 2).join(' '))?.[0];
const nameOf = (release: ReleaseSection): string | undefined => versionsIn(release.heading.text)[0] ?? dateOf(release);

/** Those that only the change has, and the changelog without them. An open one belongs to its own branch. */
export function takeNewReleases(
  { base, changed, target }: Record<'base' | 'changed' | 'target', string[]>,
  isUpwards: boolean,
): { releases: ReleaseSection[]; without: string[] } {
  const known = new Set([...releasesIn(base), ...releasesIn(target)].map(nameOf));
  const releases = releasesIn(changed).filter(
    (each) => nameOf(each) && !known.has(nameOf(each)) && (isUpwards || each.heading.release !== 'open'),
  );
  const isTaken = (row: number): boolean =>
    releases.some(({ heading, lines }) => row >= heading.line && row < heading.line + lines.length);
  return { releases, without: changed.filter((_, row) => !isTaken(row)) };
}

const byVersion = (a: ReleaseSection, b: ReleaseSection): number =>
  compareVersionsIn(a.heading.text, b.heading.text) ?? 0;
const byDate = (a: ReleaseSection, b: ReleaseSection): number =>
  (dateOf(a) && dateOf(b) && dateOf(a)?.localeCompare(dateOf(b) ?? '')) || 0;

export function withReleases(changelog: string[], releases: ReleaseSection[]): string[] {
  let lines = changelog;
  for (const release of releases) {
    const others = releasesIn(lines);
    const isInOrder = (compare: typeof byDate): boolean =>
      others.every((each, i) => compare(others[i - 1] ?? each, each) >= 0);
    const orders = isInOrder(byVersion) || !isInOrder(byDate) ? [byVersion, byDate] : [byDate, byVersion];
    const next = others.find((other) => (orders.map((compare) => compare(release, other)).find(Boolean) ?? 0) > 0);
    const last = others.at(-1);
    const at = next?.heading.line ?? (last ? last.heading.line + last.lines.length : lines.length);
    const own = release.lines.slice(0, release.lines.findLastIndex((line) => bare(line)) + 1);
    const gap = release.lines.length > own.length ? release.lines.slice(own.length) : [''];
    lines = lines.toSpliced(at, 0, ...(next ? [...own, ...gap] : [...gap, ...own]));
  }
  return lines;
}
