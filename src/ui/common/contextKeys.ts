// The keys that the "when" clauses in package.json test.
import * as vscode from 'vscode';

const contexts = new Map<string, unknown>();

export function setContext(key: string, value: unknown): void {
  if (contexts.get(key) === value) return;
  contexts.set(key, value);
  void vscode.commands.executeCommand('setContext', `branchwise.${key}`, value);
}

export const hasContext = (key: string): boolean => !!contexts.get(key);
