// The writes that the actions on conflicts are made of.
import { lstatSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { refusal } from '../git/errors';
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
import { updateChoices, withApplied, type Writing } from './choices';
import type { Kept, KeptFile } from './door';
import { finishWriting, workingBlob } from './proposals/interrupted';
import type { Proposal, ProposedFile } from './proposals/proposal';
import { asEntry } from './usual/keepNewer';

export async function writeConflicted(
  { git, conflict: { path, stages } }: KeptFile,
  file: IndexEntry | undefined,
  index: Entries,
): Promise<void> {
  const isFolder = lstatSync(join(git.cwd, path), { throwIfNoEntry: false })?.isDirectory();
  if (isFolder && file && file.mode !== SUBMODULE)
    throw refusal(`${path} is a folder in the work tree.`, 'Move it away first.').offering('retry');
  // The index goes first: if it is locked, nothing has changed.
  await setIndexEntries(git, path, index, required(Object.values(stages)[0], `a stage of ${path}`).oid.length);
  if (file) await checkOutEntries(git, [{ path, ...file }]);
  else if (!isFolder) rmSync(join(git.cwd, path), { force: true });
  await refreshIndex(git);
}

/** For a proposal that also changes `others`, which have no conflict. All the files get it, or none does. */
export async function writeTogether(
  { git, situation, conflict: { path, stages } }: KeptFile,
  proposal: Proposal,
  index: Entries,
  others: ProposedFile[],
): Promise<void> {
  const { oid } = required(Object.values(stages)[0], `a stage of ${path}`);
  const writing: Writing = [];
  for (const file of [...proposal.files.slice(0, 1), ...others])
    writing.push({ ...file, working: await workingBlob(git, file.path) });
  await updateChoices(git, situation, (choices) => ({ ...withApplied(choices, proposal), writing }));
  const entries = others.map((other) => asEntry(other.path, other.entry, oid));
  await setIndexEntries(git, path, index, oid.length, entries).finally(() => finishWriting(git, situation, writing));
}

/** For a file without a conflict, which goes from `before` to `entry` in the index and the work tree. */
export async function writeEntry({ git }: Kept, path: string, entry?: IndexEntry, before?: IndexEntry): Promise<void> {
  await resetPaths(git, [asEntry(path, entry, required(entry ?? before, `a version of ${path}`).oid)]);
}
