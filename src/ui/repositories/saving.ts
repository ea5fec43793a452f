// Unsaved edits are edits too, and git only sees the disk.
import { basename } from 'node:path';
import * as vscode from 'vscode';
import { refusal } from '../../git/errors';
import { waitUntil } from '../../util/waitUntil';
import { pathIn } from './editors';

const LONGEST_SAVE_MS = 10_000;

/**
 * While another save waits for a formatter, as after Auto Save, `save()` returns false at once, just as it does on
 * failure. Only waiting tells the two apart.
 */
export async function trySave(document: vscode.TextDocument): Promise<boolean> {
  if (document.isClosed || (await document.save())) return true;
  return waitUntil(() => !document.isDirty || document.isClosed, LONGEST_SAVE_MS);
}

export async function save(document: vscode.TextDocument): Promise<void> {
  if (await trySave(document)) return;
  throw refusal(`${basename(document.fileName)} could not be saved.`, 'Save or revert it first.').offering('retry');
}

export function unsavedIn(worktree: string): { path: string; document: vscode.TextDocument }[] {
  return vscode.workspace.textDocuments.flatMap((document) => {
    const path = document.isDirty && pathIn(worktree, document.uri);
    return path && !path.startsWith('.git/') ? { path, document } : [];
  });
}

/** Without `paths`, it saves all files of the work tree. */
export async function saveEditors(worktree: string, paths?: readonly string[]): Promise<void> {
  for (const { path, document } of unsavedIn(worktree)) if (!paths || paths.includes(path)) await save(document);
}
