// Unsaved edits are edits too, and git only sees the disk.
import { basename } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import { BranchwiseError } from '../../git/errors';
import { pathIn } from './editors';

const POLL_MS = 50;
const LONGEST_SAVE_MS = 10_000;

/**
 * While another save waits for a formatter, as after Auto Save, `save()` returns false at once, just as it does on
 * failure. Only waiting tells the two apart.
 */
export async function trySave(document: vscode.TextDocument): Promise<boolean> {
  const isUnsaved = (): boolean => document.isDirty && !document.isClosed;
  if (document.isClosed || (await document.save())) return true;
  for (let waited = 0; isUnsaved() && waited < LONGEST_SAVE_MS; waited += POLL_MS) await setTimeout(POLL_MS);
  return !isUnsaved();
}

export async function save(document: vscode.TextDocument): Promise<void> {
  if (await trySave(document)) return;
  throw new BranchwiseError(
    'refused',
    `${basename(document.fileName)} could not be saved.`,
    'Save or revert it in its editor, then try again.',
  );
}

/** Without `paths`, it saves all files of the work tree. */
export async function saveEditors(worktree: string, paths?: readonly string[]): Promise<void> {
  for (const document of vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty)) {
    const path = pathIn(worktree, document.uri);
    if (path && (paths ? paths.includes(path) : !path.startsWith('.git/'))) await save(document);
  }
}
