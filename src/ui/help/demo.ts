import { existsSync } from 'node:fs';
import * as vscode from 'vscode';
import { createDemo } from '../../operations/demo/demo';
import type { App } from '../app';
import { setContext } from '../common/contextKeys';
import { whileBusy } from '../common/messages';

/** Left in a new demo's git directory, for the window that opens it. */
const FIRST_VISIT = '.git/branchwise-first-visit';

export async function openNewDemo(app: App): Promise<void> {
  // An earlier demo may hold the user's experiments, so each gets a new folder.
  const place = (number: number): vscode.Uri =>
    vscode.Uri.joinPath(app.context.globalStorageUri, `demo-${number}`, 'corner-shop');
  let number = 1;
  while (existsSync(place(number).fsPath)) number++;
  const folder = vscode.Uri.file(place(number).fsPath);
  await whileBusy('Creating the demo repository', () => createDemo(folder.fsPath, app.repositories.gitOptions));
  await vscode.workspace.fs.writeFile(vscode.Uri.joinPath(folder, FIRST_VISIT), new Uint8Array());
  await vscode.commands.executeCommand('vscode.openFolder', folder, {
    forceNewWindow: !!vscode.workspace.workspaceFolders?.length,
  });
}

/** Opening the demo reloads the window, and the walkthrough would start again at the step that did so. */
export async function resumeWalkthrough({ context }: App): Promise<void> {
  const [folder] = vscode.workspace.workspaceFolders ?? [];
  const mark = folder && vscode.Uri.joinPath(folder.uri, FIRST_VISIT);
  if (!mark || !existsSync(mark.fsPath)) return;
  await vscode.workspace.fs.delete(mark);
  const category = `${context.extension.id}#gettingStarted`;
  await vscode.commands.executeCommand('workbench.action.openWalkthrough', { category, step: 'merge' });
  // The walkthrough ticks its first step only if it is there to see the change.
  setContext('inDemo', true);
}
