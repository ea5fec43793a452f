import { BranchwiseError } from '../../git/errors';
import type { Oid } from '../../git/git';
import { listCommits, type Commit } from '../../git/log';
import { shortOid } from '../../git/refs';
import type { Repository } from '../../git/repository';
import { isShallow, readStateFile } from '../../git/state';

const tooShallow = (what: string): BranchwiseError =>
  new BranchwiseError(
    'shallow',
    `This clone is too shallow to show ${what}.`,
    'Run "git fetch --unshallow", and try again.',
  );

/** Refuses in a shallow clone. `what` is the thing that could not be found. */
export function requireWholeHistory({ commonDir }: Repository, what: string): void {
  if (isShallow(commonDir)) throw tooShallow(what);
}

/** Where a shallow clone ends, a commit seems to add every file. */
export function requireParent({ commonDir }: Repository, { oid, parents }: Commit): void {
  if (!parents.length && readStateFile(commonDir, 'shallow')?.includes(oid))
    throw tooShallow(`what ${shortOid(oid)} changed`);
}

/** Whether the history of a commit is cut off in this clone. */
export async function reachesShallowEnd({ git, commonDir }: Repository, tip: Oid): Promise<boolean> {
  const ends = readStateFile(commonDir, 'shallow');
  return !!ends && (await listCommits(git, [tip], ['--max-parents=0'])).some((root) => ends.includes(root));
}
