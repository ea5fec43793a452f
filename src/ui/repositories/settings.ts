import * as vscode from 'vscode';
import { SETTING_KEYS } from '../../workflow/policy/keys';
import { parsePolicy } from '../../workflow/policy/parser';
import type { Policy } from '../../workflow/policy/policy';

export const settings = (root?: string): vscode.WorkspaceConfiguration =>
  vscode.workspace.getConfiguration('branchwise', root ? vscode.Uri.file(root) : undefined);

/** Only what the user has set, so that defaults do not override the team's file. */
export function personalPolicy(root: string): Policy {
  const entries = SETTING_KEYS.map((key) => {
    const found = settings(root).inspect(key);
    return [key, found?.workspaceFolderValue ?? found?.workspaceValue ?? found?.globalValue];
  });
  // The file's parser drops values of the wrong type.
  return parsePolicy(JSON.stringify(Object.fromEntries(entries))).policy;
}
