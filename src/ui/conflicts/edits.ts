// Protects what the user has typed into conflicted files.
import { join } from 'node:path';
import * as vscode from 'vscode';
import { hasHandEdits } from '../../conflicts/automatic';
import type { Conflict } from '../../conflicts/conflicts';
import { savedFile, type SavedWork } from '../../conflicts/saved';
import { listed } from '../../workflow/words';
import { inform } from '../common/messages';
import type { Session } from '../repositories/session';

/** Checking costs two git processes a file. Beyond this many, the rest are taken to be edited. */
const MOST_CHECKED = 50;

export const workingUri = ({ site }: Session, path: string): vscode.Uri => vscode.Uri.file(join(site.cwd, path));

/** Unsaved edits are edits too, and git only sees the disk. */
export async function saveEditors(session: Session, conflicts: readonly Conflict[]): Promise<void> {
  const paths = new Set(conflicts.map(({ path }) => workingUri(session, path).fsPath));
  for (const document of vscode.workspace.textDocuments) {
    if (document.isDirty && document.uri.scheme === 'file' && paths.has(document.uri.fsPath)) await document.save();
  }
}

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
