// Puts a change's changelog entries under the target's open heading, where git has filed them under a release.
import type { Git, Oid } from '../../git/git';
import { writeBlob } from '../../git/objects';
import { placeEntry } from './changelog';
import { readEdits, readVersions } from './sides';
import { spliced } from './splices';
import { bytesOf } from './text';

/** The target's changelog with the entries. Undefined where the change does more to it than add some. */
export async function withEntriesMoved(
  git: Git,
  path: string,
  commits: Record<'base' | 'changed' | 'target', Oid>,
): Promise<Oid | undefined> {
  const [base, changed, target] = await readVersions(
    git,
    [commits.base, commits.changed, commits.target].map((oid) => `${oid}:${path}`),
  );
  if (!base || !changed || !target) return undefined;
  const { edits } = await readEdits(git, path, base, changed);
  const entries = edits.flatMap((edit) => placeEntry(changed.lines, edit, target.lines) ?? []);
  const lines = entries.length === edits.length && spliced(target.lines, entries);
  return lines ? writeBlob(git, bytesOf({ ...target, lines })) : undefined;
}
