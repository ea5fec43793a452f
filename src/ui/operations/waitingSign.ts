// Keeps an unfinished operation in sight while the sidebar is closed, as it may be after a reload.
import * as vscode from 'vscode';
import type { Entry } from '../../operations/engine/entry';
import { count } from '../../util/words';
import { clipped, noIcons } from '../common/text';

const TITLE_WIDTH = 40;

export class WaitingSign implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem('branchwise.waiting', vscode.StatusBarAlignment.Left, 1);

  constructor(private readonly view: vscode.TreeView<unknown>) {
    this.item.name = 'Branchwise: Unfinished Operation';
    this.item.command = 'branchwise.operation.focus';
    this.item.backgroundColor = new vscode.ThemeColor('statusBarItem.warningBackground');
  }

  show(entries: Entry[]): void {
    const { item, view } = this;
    const [entry] = entries;
    // The editor keeps showing a badge that is only unset.
    view.badge = { value: entries.length, tooltip: `${count(entries.length, 'operation')} not finished` };
    if (!entry) return item.hide();
    const { plan, checkout, stop } = entry;
    const text = `Not finished: ${clipped(plan.title, TITLE_WIDTH)}${checkout?.stashed ? ' · your changes are set aside' : ''}`;
    item.text = `$(debug-pause) ${noIcons(text)}`;
    item.tooltip = `${stop?.message ?? plan.title}\nClick to continue or abort it.`;
    item.accessibilityInformation = { label: `Branchwise: ${text}`, role: 'button' };
    item.show();
  }

  dispose(): void {
    this.item.dispose();
  }
}
