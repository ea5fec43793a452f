import { basename, join } from 'node:path';
import * as vscode from 'vscode';
import type { Repository } from '../../git/repository';
import { POLICY_FILE } from '../../workflow/policy/file';

const HISTORY_FILES = new Set(['HEAD', 'packed-refs', 'config', 'shallow']);
const STATE_FILES = /^(index|\w+_HEAD|BISECT_\w+|rebase-\w+|sequencer)$/;

export function watchFolder(folder: string, pattern: string, changed: (name: string) => void): vscode.Disposable {
  const watcher = vscode.workspace.createFileSystemWatcher(
    new vscode.RelativePattern(vscode.Uri.file(folder), pattern),
  );
  const notify = ({ fsPath }: vscode.Uri): void => {
    if (!fsPath.endsWith('.lock')) changed(basename(fsPath));
  };
  for (const event of [watcher.onDidCreate, watcher.onDidChange, watcher.onDidDelete]) event(notify);
  return watcher;
}

/** The Git extension does not report refs other than HEAD, and waits while the window is not focused. */
export function watchRepository(
  { root, gitDir, commonDir }: Repository,
  history: () => void,
  files: () => void,
): vscode.Disposable {
  const dispatch = (name: string): void => {
    if (HISTORY_FILES.has(name)) history();
    else if (STATE_FILES.test(name)) files();
  };
  const folders = [...new Set([gitDir, commonDir])];
  return vscode.Disposable.from(
    ...folders.map((folder) => watchFolder(folder, '*', dispatch)),
    watchFolder(join(commonDir, 'refs'), '**', history),
    ...folders.map((folder) => watchFolder(join(folder, 'reftable'), 'tables.list', history)),
    watchFolder(join(commonDir, 'branchwise', 'journal'), '*.json', files),
    watchFolder(root, POLICY_FILE, history),
  );
}
