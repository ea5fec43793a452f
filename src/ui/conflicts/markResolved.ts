// Marks files as resolved, after a look at whether they are.
import * as vscode from 'vscode';
import { conflictsAtBase } from '../../conflicts/baseLines';
import { appliedTo } from '../../conflicts/choices';
import type { Kept } from '../../conflicts/door';
import { firstUnsettled, isEditedToTheEnd } from '../../conflicts/handEdits';
import { showsProposal } from '../../conflicts/proposals/accept';
import { markResolved } from '../../conflicts/resolve';
import { listed } from '../../util/words';
import { confirm } from '../common/messages';
import type { OpenRepository } from '../repositories/openRepository';
import type { ConflictInvocation } from './choose';
import { actOnFiles, type ChangingFile } from './door';
import { completeMerge, mergeTabs, STARTS_ANEW } from './mergeTabs';
import { openConflict } from './open';
import { bytesIn } from './unsaved';

async function mayMark(file: ChangingFile): Promise<boolean> {
  const { path } = file.conflict;
  const wasInMergeEditor = mergeTabs(file.repo).some((tab) => tab.path === path);
  if (!(await completeMerge(file.kept, path))) return false;
  const open = await firstUnsettled(file);
  // The merge editor has asked about those itself.
  if (!open || (wasInMergeEditor && !open.hasMarker)) return true;
  const [question, detail] = open.hasMarker
    ? [`${path} still has a conflict marker on line ${open.line}.`, 'It would be committed as part of the file.']
    : [
        `The conflict on line ${open.line} of ${path} has the base’s lines.`,
        'Neither side’s change would be committed.',
      ];
  if (await confirm(question, detail, 'Mark as Resolved Anyway')) return true;
  await openConflict(file);
  return false;
}

export function markAsResolved({ files: chosen }: ConflictInvocation): Promise<void> {
  const paths = chosen.map(({ conflict }) => conflict.path);
  return actOnFiles(chosen, 'marking files as resolved', { paths }, async (files) => {
    for (const file of files) if (await mayMark(file)) await markResolved(file);
  });
}

async function looksResolved(file: ChangingFile): Promise<boolean> {
  const { repo, git, conflict } = file;
  const tab = mergeTabs(repo).find(({ path }) => path === conflict.path);
  const document = tab && (await vscode.workspace.openTextDocument(tab.result));
  const merge = document && (await conflictsAtBase(file, await bytesIn(document)));
  if (merge) return !merge.firstOpen && !STARTS_ANEW.test(document.getText());
  const proposal = repo.conflicts && appliedTo(repo.conflicts.choices, conflict.path);
  return (proposal && !proposal.isPartial && (await showsProposal(git, proposal))) || isEditedToTheEnd(file);
}

/** For the files that the user has edited until no conflict was left. Returns false when they back out. */
export async function offerToMarkEdited(kept: Kept, repo: OpenRepository): Promise<boolean> {
  const { conflicts } = repo;
  if (!conflicts) return true;
  const ready: ChangingFile[] = [];
  for (const conflict of conflicts.files.filter(({ resolved }) => !resolved)) {
    const file = { kept, repo, git: kept.git, situation: conflicts.situation, conflict };
    if (await looksResolved(file)) ready.push(file);
  }
  if (!ready.length) return true;
  const paths = ready.map(({ conflict }) => conflict.path);
  const question = `No conflict markers are left in ${listed(paths, 3)}. Mark ${ready.length > 1 ? 'them' : 'it'} as resolved?`;
  if (!(await confirm(question, 'The operation then goes on, if no other conflict is left.', 'Mark as Resolved')))
    return false;
  for (const file of ready) {
    if (!(await completeMerge(kept, file.conflict.path))) return false;
    await markResolved(file);
  }
  await repo.refresh('files');
  return true;
}
