// Puts a proposal into the work tree, rejects it, or offers it again.
import { refusal } from '../../git/errors';
import type { Git } from '../../git/git';
import { probeObjects } from '../../git/objects';
import type { Entries, IndexEntry } from '../../git/staging';
import { appliedTo, choicesAt, updateChoices, withApplied, withoutRejection } from '../choices';
import type { Conflicts } from '../conflicts';
import type { Kept, KeptFile } from '../door';
import { handEdited } from '../handEdits';
import { restoreConflict } from '../resolve';
import { writeConflicted, writeTogether } from '../write';
import { workingBlob } from './interrupted';
import type { Proposal } from './proposal';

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
export async function applyProposal(action: KeptFile, proposal: Proposal, marksResolved: boolean): Promise<void> {
  const { git, situation, conflict } = action;
  const [own, ...others] = proposal.files;
  // Once it is in the other files, what they have besides is the user's work on it.
  const toWrite = appliedTo(await choicesAt(git, situation), conflict.path) ? [] : others;
  const edited = toWrite.length ? await editedOther(git, proposal) : undefined;
  if (edited) {
    const hint = 'Resolve the conflict by hand, or take those edits back first.';
    throw refusal(`The proposal also changes ${edited}, which you have edited.`, hint);
  }
  const resolved: Entries = own?.entry ? { 0: own.entry } : {};
  const index = marksResolved && !proposal.isPartial ? resolved : conflict.stages;
  if (toWrite.length) return writeTogether(action, proposal, index, toWrite);
  await updateChoices(git, situation, (choices) => withApplied(choices, proposal));
  await writeConflicted(action, own?.entry, index);
}

/** One that has been applied is taken out again, from all its files. */
export async function rejectProposal(action: KeptFile): Promise<void> {
  const { git, situation, conflict } = action;
  const proposal = appliedTo(await choicesAt(git, situation), conflict.path);
  if (proposal) await restoreConflict(action);
  await updateChoices(git, situation, ({ rejected, withdrawn }) => ({
    rejected: [...new Set([...rejected, conflict.path])],
    withdrawn: [...withdrawn, ...(proposal ? [proposal] : [])],
  }));
}

/** Restores the conflict, with its proposal on offer. */
export async function startFileAgain(action: KeptFile): Promise<void> {
  await restoreConflict(action);
  await updateChoices(action.git, action.situation, (choices) => withoutRejection(choices, action.conflict.path));
}

/** Takes the sure ones, except those that the user has rejected or has begun to edit. Returns those that it took. */
export async function acceptSure(kept: Kept, conflicts: Conflicts, proposals: Proposal[]): Promise<Proposal[]> {
  const { git } = kept;
  const { situation, files, choices } = conflicts;
  const sure = proposals.filter(({ isSure, path }) => isSure && !choices.rejected.includes(path));
  if (!sure.length) return [];
  const edited = await handEdited(git, conflicts);
  const accepted: Proposal[] = [];
  for (const proposal of sure) {
    const conflict = files.find(({ path, resolved }) => path === proposal.path && !resolved);
    if (!conflict || (await editedOther(git, proposal))) continue;
    if (edited.includes(conflict.path) && !(await showsProposal(git, proposal))) continue;
    await applyProposal({ kept, git, situation, conflict }, proposal, true);
    accepted.push(proposal);
  }
  return accepted;
}

export const describeAccepted = ({ path, why }: Proposal): string => `Accepted the proposal for ${path}. ${why}`;
