import type { Git, Oid } from '../../git/git';
import { blameLines, describeCommits, type Commit } from '../../git/log';
import { refsContaining, shortOid, shortRef } from '../../git/refs';
import { parseRelease } from '../../workflow/branches/releases';
import type { Layout } from '../../workflow/layout';
import type { Evidence } from './reach';

const MOST_BLAMED_LINES = 20;

export interface Origin {
  commit: Commit;
  release?: string;
}

/** The earliest release that contains a commit: a final one if there is any. */
export async function firstRelease(git: Git, commit: Oid): Promise<string | undefined> {
  const releases = (await refsContaining(git, commit, 'refs/tags')).flatMap((ref) => parseRelease(shortRef(ref)) ?? []);
  return (releases.find((release) => release.final) ?? releases[0])?.name;
}

/** Where the recognised lines come from. It needs blame, which is slow, so it explains and never decides. */
export async function findOrigin(
  git: Git,
  layout: Layout,
  parent: Oid,
  evidence: Evidence,
): Promise<Origin | undefined> {
  // A shallow clone would blame its oldest commit for everything.
  if (layout.shallow) return undefined;
  const blamed = await blameLines(git, parent, evidence.oldPath, evidence.oldLines.slice(0, MOST_BLAMED_LINES));
  const [commit] = (await describeCommits(git, blamed)).sort((a, b) => b.time - a.time);
  return commit && { commit, release: await firstRelease(git, commit.oid) };
}

export const describeOrigin = ({ commit, release }: Origin): string =>
  `They date from ${shortOid(commit.oid)}${release ? `, released in ${release}` : ''}.`;
