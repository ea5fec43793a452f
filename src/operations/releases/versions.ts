// Suggests version numbers and branch names in the project's own style.
import { highest, isOnLine, parseRelease, type Release } from '../../workflow/branches/releases';
import type { BranchStatus, Snapshot } from '../../workflow/snapshot';

export type ReleaseKind = 'feature' | 'maintenance';

/** The first release of a line brings its features, also where the next major version is the mainline already. */
export function releaseKind({ releases }: Snapshot, { role, named }: BranchStatus): ReleaseKind {
  const finals = releases.filter(({ final }) => final);
  const isUnreleased =
    named.kind === 'line' && finals.length > 0 && !finals.some((release) => isOnLine(release, named));
  return role === 'mainline' || isUnreleased ? 'feature' : 'maintenance';
}

/** The final release that a branch has last had. */
export function previousRelease({ releases, refs, graph }: Snapshot, branch: BranchStatus): Release | undefined {
  const finals = releases.filter(({ final }) => final);
  const contained = finals.filter(
    (release) => isOnLine(release, branch.named) || branch.ancestry?.reaches(graph.find(refs.tags.get(release.name)!)),
  );
  // Tags below the graph's floor are only known through the latest one.
  const latest = parseRelease(branch.latestTag ?? '');
  const below =
    latest &&
    finals.filter(
      ({ version }) => version.join() === latest.version.join() || highest([latest, { ...latest, version }]) === latest,
    );
  return highest(contained) ?? highest(below || []);
}

export function suggestVersion(snapshot: Snapshot, branch: BranchStatus, kind: ReleaseKind): string {
  const newest = highest(snapshot.releases.filter(({ final }) => final));
  const previous = kind === 'maintenance' ? previousRelease(snapshot, branch) : newest;
  const style = previous ?? newest;
  const line =
    branch.named.kind === 'line' && branch.named.version.length > 1 && !branch.named.next
      ? branch.named.version
      : undefined;
  const [major = 0, minor = 0, patch = 0] = previous?.version ?? [];
  let version = kind === 'maintenance' ? [major, minor, patch + 1] : previous ? [major, minor + 1, 0] : [1, 0, 0];
  if (line) {
    const last = highest(snapshot.releases.filter((release) => release.final && isOnLine(release, branch.named)));
    version = [line[0]!, line[1]!, last ? (last.version[2] ?? 0) + 1 : 0];
  } else if (branch.named.kind === 'line' && branch.named.version[0]! > major)
    version = [branch.named.version[0]!, 0, 0];
  const short = !version[2] && snapshot.releases.some((release) => release.final && release.version.length === 2);
  const separator = style?.name.slice(style.prefix.length).match(/[._]/)?.[0] ?? '.';
  return `${style?.prefix ?? 'v'}${version.slice(0, short ? 2 : 3).join(separator)}`;
}

/** The name of `model` with other numbers: `8-1-stable` and 8.2 give `8-2-stable`. */
export function lineName(model: BranchStatus, version: number[]): string {
  let part = 0;
  return model.name.replace(/\d+/g, (digits) =>
    part < model.named.version.length ? String(version[part++] ?? 0) : digits,
  );
}
