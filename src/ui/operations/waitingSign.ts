// Keeps an unfinished operation in sight while the sidebar is closed, as it may be after a reload.
import * as vscode from 'vscode';
import { stopOf } from '../../operations/engine/entry';
import { count } from '../../util/words';
import { clipped, noIcons } from '../common/text';
import type { OpenRepository } from '../repositories/openRepository';

const TITLE_WIDTH = 40;

export class WaitingSign implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem('branchwise.waiting', vscode.StatusBarAlignment.Left, 1);

  constructor(private readonly view: vscode.TreeView<unknown>) {
    this.item.name = 'Branchwise: Unfinished Operation';
    this.item.command = 'branchwise.operation.focus';
    this.item.backgroundColor = new vscode.ThemeColor('statusBarItem.warningBackground');
  }

  show(repositories: OpenRepository[]): void {
    const { item, view } = this;
    const waiting = repositories.filter(({ operation, busy }) => operation && !busy);
    const entry = waiting[0]?.operation;
    // The badges of all views are added up, and open conflicts have their own.
    const value = waiting.filter(({ conflicts }) => !conflicts?.files.some(({ resolved }) => !resolved)).length;
    view.badge = { value, tooltip: value ? `${count(value, 'operation')} not finished` : '' };
    if (!entry) return item.hide();
    const { plan, checkout } = entry;
    const text = `Not finished: ${clipped(plan.title, TITLE_WIDTH)}${checkout?.stashed ? ' · your changes are set aside' : ''}`;
    item.text = `$(debug-pause) ${noIcons(text)}`;
    item.tooltip = `${stopOf(entry)?.message ?? plan.title}\nClick to continue or abort it.`;
    item.accessibilityInformation = { label: `Branchwise: ${text}`, role: 'button' };
    item.show();
  }

  dispose(): void {
    this.item.dispose();
  }
}
