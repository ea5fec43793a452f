import { stripVTControlCharacters } from 'node:util';
import * as vscode from 'vscode';
import type { HookStop } from '../../operations/engine/stop';
import type { App } from '../app';
import { invoke, showError } from '../common/messages';
import type { Target } from '../common/target';
import type { OpenRepository } from '../repositories/openRepository';

/** Opens at the end, where the complaint is. */
export async function showHookOutput(app: App, output?: string): Promise<void> {
  const text = stripVTControlCharacters(output || 'The hook printed nothing.');
  const last = text.split('\n').length - 1;
  await vscode.window.showTextDocument(app.documents.publish('Hook output.txt', text), {
    selection: new vscode.Range(last, 0, last, 0),
  });
}

/** Shows what the hook printed, with the ways to go on. */
export async function showHookRefusal(
  app: App,
  { root }: OpenRepository,
  stop: Pick<HookStop, 'message' | 'output' | 'commitMessage'>,
): Promise<void> {
  await showHookOutput(app, stop.output);
  const answer = (way: Target['answer']): (() => unknown) => invoke('continue', { repository: root, answer: way });
  await showError(stop.message, {
    'Edit Message…': stop.commitMessage !== undefined && answer('edit-message'),
    Retry: answer(undefined),
    'Skip Hooks': answer('skip-hooks'),
  });
}
