// Protects what the user has typed into conflicted files.
import * as vscode from 'vscode';
import { hasHandEdits } from '../../conflicts/automatic';
import type { Conflict } from '../../conflicts/conflicts';
import { savedFile, type SavedWork } from '../../uncommitted/saved';
import { listed } from '../../util/words';
import { inform } from '../common/messages';
import { fileUri, saveEditors } from '../repositories/editors';
import type { Session } from '../repositories/openRepository';

/** Checking costs two git processes a file. Beyond this many, the rest are taken to be edited. */
const MOST_CHECKED = 50;

export const workingUri = (session: Session, path: string): vscode.Uri => fileUri(session, path, session.site.cwd);

export const saveConflicted = (session: Session, conflicts: readonly Conflict[]): Promise<void> =>
  saveEditors(
    session.site.cwd,
    conflicts.map(({ path }) => path),
  );

export async function handEdited(session: Session, conflicts: readonly Conflict[]): Promise<string[]> {
  const edited: string[] = [];
  for (const [i, conflict] of conflicts.entries()) {
    if (i >= MOST_CHECKED || (await hasHandEdits(session.site, session.conflicts!.situation, conflict)))
      edited.push(conflict.path);
  }
  return edited;
}

export function mentionSaved(saved: SavedWork): void {
  const open = (): Thenable<unknown> =>
    vscode.commands.executeCommand('vscode.open', vscode.Uri.file(savedFile(saved, saved.paths[0]!)));
  void inform(`Your version of ${listed(saved.paths, 3)} was kept. “Recover Lost Work” lists it.`, {
    'Open the Copy': open,
  });
}
