// Suggests version numbers and branch names in the project's own style.
import { groupBy, maxBy } from 'es-toolkit/array';
import { badInput } from '../../git/errors';
import type { ParsedName } from '../../workflow/branches/names';
import { highest, isOnLine, ownReleases, parseRelease, type Release } from '../../workflow/branches/releases';
import type { BranchStatus, Snapshot } from '../../workflow/snapshot';

export type ReleaseKind = 'feature' | 'maintenance';

/** The first release of a line brings its features, also where the next major version is the mainline already. */
export function releaseKind({ releases }: Snapshot, { role, parsedName }: BranchStatus): ReleaseKind {
  const finals = releases.filter(({ final }) => final);
  const isUnreleased =
    parsedName.kind === 'line' && finals.length > 0 && !finals.some((release) => isOnLine(release, parsedName));
  return role === 'mainline' || isUnreleased ? 'feature' : 'maintenance';
}

/** Where all tags have a product's name, as `shop-1.2.0` and `shop-cli-3.0.0` do, the project is the one with the most. */
function mainReleases(releases: Release[]): Release[] {
  const own = ownReleases(releases.filter(({ final }) => final));
  const byName = groupBy(own, ({ prefix }) => `of ${prefix.replace(/v$/i, '')}`);
  return maxBy(Object.values(byName), ({ length }) => length) ?? [];
}

/** The final release that a branch has last had. */
export function previousRelease({ releases, refs, graph }: Snapshot, branch: BranchStatus): Release | undefined {
  const finals = mainReleases(releases);
  const isOwn = (release: Release): boolean => release.final && isOnLine(release, branch.parsedName);
  const onLine = finals.some(isOwn) ? finals.filter(isOwn) : releases.filter(isOwn);
  const contained = finals.filter(({ name }) => branch.ancestry?.reaches(graph.find(refs.tags.get(name) ?? '')));
  // Tags below the graph's boundary are only known through the latest one.
  const latest = parseRelease(branch.latestTag ?? '');
  const below =
    latest &&
    finals.filter(
      ({ version }) => version.join() === latest.version.join() || highest([latest, { ...latest, version }]) === latest,
    );
  return highest(onLine) ?? highest(contained) ?? highest(below || []);
}

function nextVersion({ releases }: Snapshot, parsedName: ParsedName, kind: ReleaseKind, previous?: Release): number[] {
  const [major = 0, minor = 0, patch = 0] = previous?.version ?? [];
  const [lineMajor = 0, lineMinor] = parsedName.kind === 'line' ? parsedName.version : [];
  if (lineMinor !== undefined && !parsedName.next) {
    const last = highest(releases.filter((release) => release.final && isOnLine(release, parsedName)));
    return [lineMajor, lineMinor, last ? (last.version[2] ?? 0) + 1 : 0];
  }
  if (lineMajor > major) return [lineMajor, 0, 0];
  if (kind === 'maintenance') return [major, minor, patch + 1];
  return previous ? [major, minor + 1, 0] : [1, 0, 0];
}

export function suggestVersion(snapshot: Snapshot, branch: BranchStatus, kind: ReleaseKind): string {
  const newest = highest(mainReleases(snapshot.releases));
  const previous = kind === 'maintenance' ? previousRelease(snapshot, branch) : newest;
  const version = nextVersion(snapshot, branch.parsedName, kind, previous);
  const lastFeature = highest(mainReleases(snapshot.releases).filter((release) => !release.version[2]));
  const short = !version[2] && lastFeature?.version.length === 2;
  return namedLike(previous ?? newest, version.slice(0, short ? 2 : 3));
}

function namedLike(style: Release | undefined, version: number[]): string {
  if (!style) return `v${version.join('.')}`;
  const [, separator = '.', ending = ''] = /\d([._])[\d._]*\d(\D*)$/.exec(style.name) ?? [];
  return `${style.prefix}${version.join(separator)}${ending}`;
}

/** The tag for a version such as `1.2.3`. A whole tag's name stays as it is. */
export function tagFor(snapshot: Snapshot, branch: BranchStatus, given: string): string {
  const parsed = parseRelease(given);
  if (!parsed) throw badInput(`"${given}" is no version.`, 'Give one such as 1.2.3.');
  if (parsed.prefix) return given;
  const style = previousRelease(snapshot, branch) ?? highest(mainReleases(snapshot.releases));
  return parsed.final ? namedLike(style, parsed.version) : `${style?.prefix ?? 'v'}${given}`;
}

/** The name of `model` with other numbers: `8-1-stable` and 8.2 give `8-2-stable`. */
export function lineName(model: BranchStatus, version: number[]): string {
  let part = 0;
  return model.name.replace(/\d+/g, (digits) =>
    part < model.parsedName.version.length ? String(version[part++] ?? 0) : digits,
  );
}
