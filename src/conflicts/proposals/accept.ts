// Puts a proposal into the work tree, and takes it out again.
import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { BranchwiseError } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { hashFile, probeObjects } from '../../git/objects';
import type { Entries, IndexEntry } from '../../git/staging';
import type { SavedWork } from '../../uncommitted/saved';
import type { Conflicts, FileAction } from '../conflicts';
import { hasHandEdits } from '../handEdits';
import { overwrite, restoreConflict, writeEntry } from '../resolve';
import type { Proposal } from './proposal';

async function workingBlob(git: Git, path: string): Promise<Oid | undefined> {
  return lstatSync(join(git.cwd, path), { throwIfNoEntry: false }) && hashFile(git, path);
}

/** In the index and in the work tree. */
async function holds(git: Git, path: string, entry?: IndexEntry): Promise<boolean> {
  const [staged] = await probeObjects(git, [`:0:${path}`]);
  return staged?.oid === entry?.oid && (await workingBlob(git, path)) === entry?.oid;
}

/** Whether the conflicted file is as the proposal has it. */
export const showsProposal = async (git: Git, { files: [own] }: Proposal): Promise<boolean> =>
  !!own && (await workingBlob(git, own.path)) === own.entry?.oid;

/** A file that the proposal would change besides the conflicted one, and that the user has edited. */
async function editedOther(git: Git, { files }: Proposal): Promise<string | undefined> {
  for (const { path, before, entry } of files.slice(1))
    if (!(await holds(git, path, before)) && !(await holds(git, path, entry))) return path;
  return undefined;
}

/** Unless `marksResolved`, the file stays a conflict for the user to go on with. So does one that still has markers. */
export async function applyProposal(
  action: FileAction,
  proposal: Proposal,
  marksResolved: boolean,
): Promise<SavedWork | undefined> {
  const { git, conflict } = action;
  const edited = await editedOther(git, proposal);
  if (edited) {
    const hint = 'Resolve the conflict by hand, or take those edits back first.';
    throw new BranchwiseError('refused', `The proposal also changes ${edited}, which you have edited.`, hint);
  }
  const [own, ...others] = proposal.files;
  const resolved: Entries = own?.entry ? { 0: own.entry } : {};
  const index = marksResolved && !proposal.isPartial ? resolved : conflict.stages;
  const saved = await overwrite(action, 'taking a proposal', own?.entry, index);
  for (const { path, entry, before } of others) await writeEntry(git, path, entry, before);
  return saved;
}

/** Restores the conflict, and the other files that are still as the proposal left them. */
export async function withdrawProposal(action: FileAction, proposal?: Proposal): Promise<SavedWork | undefined> {
  const saved = await restoreConflict(action);
  for (const { path, entry, before } of proposal?.files.slice(1) ?? [])
    if (await holds(action.git, path, entry)) await writeEntry(action.git, path, before, entry);
  return saved;
}

/** Takes the sure ones, except where the user has begun to edit. Returns those that it took. */
export async function acceptSure(
  git: Git,
  { situation, files }: Conflicts,
  proposals: Proposal[],
): Promise<Proposal[]> {
  const accepted: Proposal[] = [];
  for (const proposal of proposals.filter(({ isSure }) => isSure)) {
    const conflict = files.find(({ path, resolved }) => path === proposal.path && !resolved);
    if (!conflict || (await editedOther(git, proposal))) continue;
    if (!(await showsProposal(git, proposal)) && (await hasHandEdits(git, situation, conflict))) continue;
    await applyProposal({ git, situation, conflict }, proposal, true);
    accepted.push(proposal);
  }
  return accepted;
}

export const describeAccepted = ({ path, why }: Proposal): string => `Accepted the proposal for ${path}. ${why}`;
