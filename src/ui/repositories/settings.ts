import * as vscode from 'vscode';
import type manifest from '../../../package.json';
import { SETTING_KEYS } from '../../workflow/policy/keys';
import { parsePolicy } from '../../workflow/policy/parser';
import type { Policy } from '../../workflow/policy/policy';

type SettingId = keyof typeof manifest.contributes.configuration.properties;
type NameOf<Id> = Id extends `branchwise.${infer Name}` ? Name : never;
/** The settings of package.json that are no key of the policy. */
type Switch = Exclude<NameOf<SettingId>, keyof Policy>;

const settings = (root?: string): vscode.WorkspaceConfiguration =>
  vscode.workspace.getConfiguration('branchwise', root ? vscode.Uri.file(root) : undefined);

export const isOn = (name: Switch, root?: string): boolean => !!settings(root).get(name);

export const turn = (name: Switch, value: boolean): Thenable<void> =>
  settings().update(name, value, vscode.ConfigurationTarget.Global);

/** Only what the user has set, so that defaults do not override the team's file. */
export function personalPolicy(root: string): Policy {
  const entries = SETTING_KEYS.map((key) => {
    const found = settings(root).inspect(key);
    return [key, found?.workspaceFolderValue ?? found?.workspaceValue ?? found?.globalValue];
  });
  // The file's parser drops values of the wrong type.
  return parsePolicy(JSON.stringify(Object.fromEntries(entries))).policy;
}
