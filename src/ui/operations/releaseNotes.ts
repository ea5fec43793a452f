// Lets the user edit a release's notes, as git does for a commit's message.
import { readFile } from 'node:fs/promises';
import * as vscode from 'vscode';
import { cancelled } from '../../git/errors';
import { offerNotes } from '../../operations/releases/notesFile';
import { listed } from '../../util/words';
import { withProgress } from '../common/messages';
import type { OpenRepository } from '../repositories/openRepository';

/** Returns when the user closes them. `places` are where they will go. */
export async function editNotes(repo: OpenRepository, tag: string, draft: string, places: string[]): Promise<string> {
  const uri = vscode.Uri.file(await offerNotes(repo.repository, tag, draft));
  await vscode.window.showTextDocument(uri, { preview: false });
  const { tabGroups } = vscode.window;
  const isNotes = ({ input }: vscode.Tab): boolean =>
    input instanceof vscode.TabInputText && input.uri.toString() === uri.toString();
  const isOpen = (): boolean => tabGroups.all.some(({ tabs }) => tabs.some(isNotes));
  let listener: vscode.Disposable | undefined;
  const untilClosed = (signal: AbortSignal): Promise<void> =>
    new Promise((resolve, reject) => {
      signal.addEventListener('abort', () => reject(cancelled()));
      listener = tabGroups.onDidChangeTabs(({ closed }) => closed.some(isNotes) && !isOpen() && resolve());
    });
  const title = `Edit the notes of ${tag}, for ${listed(places, 3)}. Save and close them to go on`;
  await withProgress(title, untilClosed).finally(() => listener?.dispose());
  return readFile(uri.fsPath, 'utf8');
}
