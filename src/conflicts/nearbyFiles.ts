// The files in which a branch may keep what another branch has in one file.
import { posix } from 'node:path';
import { changedFiles, type FileChange } from '../git/diff';
import { stemOf } from '../placement/reach/olderBranch';
import { cached } from '../util/memoryCache';
import { isRegular } from './conflicts';
import type { ConflictedMerge } from './proposals/proposal';
import { withoutNumbers } from './proposals/text';

const MOST_OPENED = 80;
const CLOSENESS = { sameName: 4, sameFolder: 3, samePath: 3, onlyOnTarget: 1 };

/** The target's files that may have it: of the same type, and not as they are in the base. The nearest come first. */
export async function nearbyFiles(
  { git, base, target, conflicts }: ConflictedMerge,
  path: string,
): Promise<FileChange[]> {
  if (!base) return [];
  const differing = await cached(`differing ${base} ${target.oid}`, () =>
    changedFiles(git, { from: base, to: target.oid }),
  );
  const folders = path.split('/');
  const closeness = (other: FileChange): number =>
    CLOSENESS.sameName * Number(withoutNumbers(stemOf(other.path)) === withoutNumbers(stemOf(path))) +
    CLOSENESS.sameFolder * Number(posix.dirname(other.path) === posix.dirname(path)) +
    CLOSENESS.onlyOnTarget * Number(other.status === 'A') +
    (CLOSENESS.samePath * other.path.split('/').filter((folder) => folders.includes(folder)).length) / folders.length;
  return differing
    .filter(
      (file) => isRegular(file.mode) && !conflicts.has(file.path) && posix.extname(file.path) === posix.extname(path),
    )
    .map((file) => ({ file, closeness: closeness(file) }))
    .sort((a, b) => b.closeness - a.closeness)
    .slice(0, MOST_OPENED)
    .map(({ file }) => file);
}
