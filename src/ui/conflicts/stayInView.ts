// The merge editor's Complete Merge is the Git extension's, which ends by opening Source Control.
import * as vscode from 'vscode';
import { waitUntil } from '../../util/waitUntil';
import type { App } from '../app';
import { pathIn } from '../repositories/editors';
import { mergeResultOf } from './mergeTabs';

/** Between closing the editor and opening Source Control, it stages the file and reads the status. */
const LONGEST_STAGING_MS = 10_000;

async function comeBack({ repositories }: App, view: vscode.TreeView<unknown>, result: vscode.Uri): Promise<void> {
  const repo = repositories.at(result.fsPath);
  if (!repo) return;
  await waitUntil(() => !view.visible || repo.acting, LONGEST_STAGING_MS);
  if (view.visible || repo.acting) return;
  await repo.refresh('files');
  const path = pathIn(repo.root, result);
  // Otherwise the user has closed the editor, and left the view, of their own accord.
  const isStaged = repo.conflicts?.files.some((file) => file.path === path && file.resolved);
  if (isStaged) await vscode.commands.executeCommand('branchwise.conflicts.focus');
}

/** Brings the Conflicts view back, if that is where the user was. */
export const stayInView = (app: App, view: vscode.TreeView<unknown>): vscode.Disposable =>
  vscode.window.tabGroups.onDidChangeTabs(({ closed }) => {
    const [result] = closed.flatMap((tab) => mergeResultOf(tab) ?? []);
    if (result && view.visible) void app.guard(() => comeBack(app, view, result));
  });
