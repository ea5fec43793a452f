// Some projects that backport also merge each release back into the mainline, so that it has the tag and the notes.
import type { VersionLines } from '../../conflicts/usual/keepNewer';
import type { Git, Oid } from '../../git/git';
import { countCommits, EVEN_IF_MERGED_BACK, isAncestor, not } from '../../git/log';
import { nearestTag } from '../../git/refs';
import { parseRelease, type Release } from '../../workflow/branches/releases';
import { integrationBranch, mainline, type Layout } from '../../workflow/layout';
import { readReleaseHistory, releasesBefore } from '../releases/habits/pastReleases';
import { nextPatch, PATCH } from '../releases/habits/spellings';
import { versionLinesAt } from '../releases/findVersion';

/** The newest may be the one that waits to be merged. */
const RELEASES_ASKED = 3;

async function comingRelease(git: Git, tip: Oid): Promise<Release | undefined> {
  const last = parseRelease((await nearestTag(git, tip)) ?? '');
  return last && { ...last, version: [...nextPatch(last.version)], final: true };
}

/** The mainline's name, if one of the last patch releases came to it by a merge. */
export async function mergedBackInto(layout: Layout, from?: string): Promise<string | undefined> {
  const { git } = layout.repository;
  const [source, main] = [integrationBranch(layout, from), mainline(layout)];
  if (layout.flow !== 'backport' || !source || !main || source === main || source.mergesInto.length) return undefined;
  const coming = await comingRelease(git, source.latest);
  const patches = coming ? releasesBefore(layout, coming).filter(({ version }) => version[PATCH]) : [];
  for (const { name } of patches.slice(0, RELEASES_ASKED)) {
    const tag = layout.refs.tags.get(name) ?? '';
    if (!(await isAncestor(git, tag, main.latest))) continue;
    if (await countCommits(git, [tag, not(main.latest)], [EVEN_IF_MERGED_BACK])) return main.name;
  }
  return undefined;
}

/** For a merge back, the lines in which the older branch has its version. Undefined for any other merge. */
export async function versionLinesFor(
  layout: Layout,
  git: Git,
  from: string,
  tip: Oid,
): Promise<VersionLines | undefined> {
  const coming =
    layout.flow === 'backport' &&
    !integrationBranch(layout, from)?.mergesInto.length &&
    (await comingRelease(git, tip));
  return coming
    ? versionLinesAt(git, tip, await readReleaseHistory(layout, git, coming, tip), coming.version)
    : undefined;
}
