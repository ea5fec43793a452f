// VS Code has no API to read what is on the screen, so the tests learn of each question and notification here.
import * as vscode from 'vscode';

export type Prompt =
  | { kind: 'pick'; widget: vscode.QuickPick<vscode.QuickPickItem> }
  | { kind: 'input'; widget: vscode.InputBox }
  | { kind: 'paths' | 'confirm'; title: string }
  | { kind: 'information' | 'warning' | 'error'; message: string; buttons: string[] };

export const prompts = new vscode.EventEmitter<Prompt>();
