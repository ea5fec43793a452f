import { existsSync } from 'node:fs';
import * as vscode from 'vscode';
import { createDemo } from '../../operations/demo/demo';
import type { App } from '../app';
import { whileBusy } from '../common/messages';
import { pickOne, prose } from '../common/pick';
import type { Node } from '../common/tree';
import { GLOSSARY, termFor } from './glossary';
import { registerHook } from './hook';

async function explainTerm(given?: string | Partial<Node>): Promise<void> {
  // A finding's id starts with its rule.
  let term = typeof given === 'string' ? given : (given?.id?.split(':')[0] ?? termFor(given?.context ?? ''));
  const all = Object.entries(GLOSSARY).map(([value, description]) => ({ label: value, description, value }));
  for (; ; term = undefined) {
    if (!term || !Object.hasOwn(GLOSSARY, term))
      term = await pickOne('Explain a Git Term', all, 'Search the terms and their explanations');
    await pickOne(
      term,
      [
        ...prose(GLOSSARY[term]!, 'book'),
        { heading: '' },
        { label: 'Another term…', icon: 'search', value: true, active: true },
      ],
      'Press Escape to close',
    );
  }
}

export function registerHelp(app: App): void {
  registerHook(app);
  app.globalCommand('explainTerm', explainTerm);
  app.globalCommand('createDemo', async () => {
    // An earlier demo may hold the user's experiments, so each gets a new folder.
    const place = (number: number): vscode.Uri =>
      vscode.Uri.joinPath(app.context.globalStorageUri, `demo-${number}`, 'corner-shop');
    let number = 1;
    while (existsSync(place(number).fsPath)) number++;
    const { fsPath } = place(number);
    await whileBusy('Creating the demo repository', () => createDemo(fsPath, app.hub.gitOptions));
    await vscode.commands.executeCommand('vscode.openFolder', vscode.Uri.file(fsPath), {
      forceNewWindow: !!vscode.workspace.workspaceFolders?.length,
    });
  });
}
