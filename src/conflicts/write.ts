// The writes that the actions on conflicts are made of.
import { lstatSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { BranchwiseError } from '../git/errors';
import {
  checkOutEntries,
  refreshIndex,
  setIndexEntries,
  SUBMODULE,
  type Entries,
  type IndexEntry,
} from '../git/staging';
import { resetPaths } from '../uncommitted/workTree';
import { required } from '../util/required';
import type { Kept, KeptFile } from './door';
import { asEntry } from './usual/keepNewer';

export async function writeConflicted(
  { git, conflict: { path, stages } }: KeptFile,
  file: IndexEntry | undefined,
  index: Entries,
): Promise<void> {
  const isFolder = lstatSync(join(git.cwd, path), { throwIfNoEntry: false })?.isDirectory();
  if (isFolder && file && file.mode !== SUBMODULE) {
    throw new BranchwiseError('refused', `${path} is a folder in the work tree.`, 'Move it away first.').offering(
      'retry',
    );
  }
  // The index goes first: if it is locked, nothing has changed.
  await setIndexEntries(git, path, index, required(Object.values(stages)[0], `a stage of ${path}`).oid.length);
  if (file) await checkOutEntries(git, [{ path, ...file }]);
  else if (!isFolder) rmSync(join(git.cwd, path), { force: true });
  await refreshIndex(git);
}

/** For a file without a conflict, which goes from `before` to `entry` in the index and the work tree. */
export async function writeEntry({ git }: Kept, path: string, entry?: IndexEntry, before?: IndexEntry): Promise<void> {
  await resetPaths(git, [asEntry(path, entry, required(entry ?? before, `a version of ${path}`).oid)]);
}
