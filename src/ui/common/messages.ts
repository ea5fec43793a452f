import * as vscode from 'vscode';
import { prompts } from './prompts';
import { noLinks } from './text';

/** Button titles with what they do. */
export type Buttons = Record<string, (() => unknown) | undefined | false>;

const SHOW = {
  information: vscode.window.showInformationMessage,
  warning: vscode.window.showWarningMessage,
  error: vscode.window.showErrorMessage,
};

async function notify(kind: keyof typeof SHOW, message: string, buttons: Buttons): Promise<void> {
  const titles = Object.keys(buttons).filter((title) => buttons[title]);
  prompts.fire({ kind, message, buttons: titles });
  const chosen = await SHOW[kind](noLinks(message), ...titles);
  const action = chosen && buttons[chosen];
  if (action) await action();
}

export const inform = (message: string, buttons: Buttons = {}): Promise<void> =>
  notify('information', message, buttons);
export const warn = (message: string, buttons: Buttons = {}): Promise<void> => notify('warning', message, buttons);
export const showError = (message: string, buttons: Buttons = {}): Promise<void> => notify('error', message, buttons);

/** Returns a function that runs one of Branchwise's commands. */
export const invoke =
  (name: string, ...args: unknown[]) =>
  (): Thenable<unknown> =>
    vscode.commands.executeCommand(`branchwise.${name}`, ...args);

export async function confirm(message: string, detail: string, button: string): Promise<boolean> {
  prompts.fire({ kind: 'confirm', title: message });
  const options = { modal: true, detail: noLinks(detail) };
  return (await vscode.window.showWarningMessage(noLinks(message), options, button)) === button;
}

/** For reading that may take a moment. */
export function whileBusy<T>(title: string, work: () => Promise<T> | T): Thenable<T> {
  return vscode.window.withProgress({ location: vscode.ProgressLocation.Window, title: noLinks(title) }, async () =>
    work(),
  );
}

/** For long work that the user may cancel. */
export function withProgress<T>(
  title: string,
  work: (signal: AbortSignal, report: (message: string, increment?: number) => void) => Promise<T>,
): Thenable<T> {
  const options = { location: vscode.ProgressLocation.Notification, title: noLinks(title), cancellable: true };
  return vscode.window.withProgress(options, (progress, token) => {
    const abort = new AbortController();
    token.onCancellationRequested(() => abort.abort());
    return work(abort.signal, (message, increment) => progress.report({ message: noLinks(message), increment }));
  });
}
