// Protects what the user has typed into conflicted files.
import * as vscode from 'vscode';
import type { Conflict } from '../../conflicts/conflicts';
import { hasHandEdits } from '../../conflicts/handEdits';
import { showsProposal } from '../../conflicts/proposals/accept';
import { savedFile, type SavedWork } from '../../uncommitted/saved';
import { listed } from '../../util/words';
import { inform, invoke } from '../common/messages';
import { fileUri } from '../repositories/editors';
import type { OpenRepository } from '../repositories/openRepository';
import { saveEditors } from '../repositories/saving';
import { proposalsOf } from './proposals';

export const COPY_IS_KEPT = 'A copy is kept. “Recover Lost Work” brings it back.';
/** Checking costs two git processes a file. Beyond this many, the rest are taken to be edited. */
const MOST_CHECKED = 50;

export const workingUri = (repo: OpenRepository, path: string): vscode.Uri => fileUri(repo, path, repo.conflictGit.cwd);

export const saveConflicted = (repo: OpenRepository, conflicts: readonly Conflict[]): Promise<void> =>
  saveEditors(
    repo.conflictGit.cwd,
    conflicts.map(({ path }) => path),
  );

export async function handEdited(repo: OpenRepository, conflicts: readonly Conflict[]): Promise<string[]> {
  const situation = repo.conflicts?.situation;
  const edited: string[] = [];
  for (const [i, conflict] of conflicts.entries()) {
    const isEdited = i >= MOST_CHECKED || !situation || (await hasHandEdits(repo.conflictGit, situation, conflict));
    const proposal = isEdited && (await proposalsOf(repo)).get(conflict.path);
    if (isEdited && !(proposal && (await showsProposal(repo.conflictGit, proposal)))) edited.push(conflict.path);
  }
  return edited;
}

export function mentionSaved(saved: SavedWork): void {
  const open = (): Thenable<unknown> =>
    vscode.commands.executeCommand('vscode.open', vscode.Uri.file(savedFile(saved, saved.paths[0] ?? '')));
  void inform(`Your version of ${listed(saved.paths, 3)} was kept.`, {
    'Open the Copy': open,
    'Recover…': invoke('recover', { repository: saved.worktree }),
  });
}
