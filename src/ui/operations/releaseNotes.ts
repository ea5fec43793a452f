// Lets the user edit a release's notes, as git does for a commit's message.
import { readFile } from 'node:fs/promises';
import * as vscode from 'vscode';
import { cancelled } from '../../git/errors';
import { offerNotes } from '../../operations/releases/notesFile';
import { listed } from '../../util/words';
import { inform } from '../common/messages';
import type { OpenRepository } from '../repositories/openRepository';

/** Returns when the user closes them or clicks Continue. `places` are where they will go. */
export async function editNotes(repo: OpenRepository, tag: string, draft: string, places: string[]): Promise<string> {
  const uri = vscode.Uri.file(await offerNotes(repo.repository, tag, draft));
  const { document } = await vscode.window.showTextDocument(uri, { preview: false });
  const { tabGroups } = vscode.window;
  const tabs = (): vscode.Tab[] =>
    tabGroups.all
      .flatMap((group) => group.tabs)
      .filter(({ input }) => input instanceof vscode.TabInputText && input.uri.toString() === uri.toString());
  let listener: vscode.Disposable | undefined;
  const goesOn = await new Promise<boolean>((resolve) => {
    listener = tabGroups.onDidChangeTabs(({ closed }) => closed.length && !tabs().length && resolve(true));
    void inform(`Edit the notes of ${tag}, for ${listed(places, 3)}. Then close them, or continue here.`, {
      Continue: () => resolve(true),
      Cancel: () => resolve(false),
    });
  }).finally(() => listener?.dispose());
  if (tabs().length) await document.save();
  await tabGroups.close(tabs());
  if (!goesOn) throw cancelled();
  return readFile(uri.fsPath, 'utf8');
}
