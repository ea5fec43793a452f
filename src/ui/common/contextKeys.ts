// The keys that the "when" clauses in package.json test.
import * as vscode from 'vscode';
import type { ContextKey } from './offers';

export const contexts = new Map<ContextKey, unknown>();

export function setContext(key: ContextKey, value: unknown): void {
  if (contexts.get(key) === value) return;
  contexts.set(key, value);
  void vscode.commands.executeCommand('setContext', `branchwise.${key}`, value);
}

export const hasContext = (key: ContextKey): boolean => !!contexts.get(key);
