import * as vscode from 'vscode';
import { BranchwiseError, explain, isKind, outputOf } from '../../git/errors';
import type { App } from '../app';
import { noLinks } from './text';

/** Button titles with what they do. */
export type Buttons = Record<string, (() => unknown) | undefined | false>;

export async function notify(
  show: (message: string, ...items: string[]) => Thenable<string | undefined>,
  message: string,
  buttons: Buttons,
): Promise<void> {
  const chosen = await show(noLinks(message), ...Object.keys(buttons).filter((title) => buttons[title]));
  if (chosen) await (buttons[chosen] as () => unknown)();
}

export const inform = (message: string, buttons: Buttons = {}): Promise<void> =>
  notify(vscode.window.showInformationMessage, message, buttons);
export const warn = (message: string, buttons: Buttons = {}): Promise<void> =>
  notify(vscode.window.showWarningMessage, message, buttons);

/** Returns a function that runs one of Branchwise's commands. */
export const invoke =
  (name: string, ...args: unknown[]) =>
  (): Thenable<unknown> =>
    vscode.commands.executeCommand(`branchwise.${name}`, ...args);

export async function confirm(message: string, detail: string, button: string): Promise<boolean> {
  return (
    (await vscode.window.showWarningMessage(noLinks(message), { modal: true, detail: noLinks(detail) }, button)) ===
    button
  );
}

export async function showFailure(app: App, error: unknown, buttons: Buttons = {}): Promise<void> {
  if (isKind(error, 'cancelled')) return;
  if (isKind(error, 'nothing-to-do')) return inform(explain(error));
  const output = outputOf(error);
  app.log.error(error instanceof BranchwiseError ? `${explain(error)}\n${output}` : (error as Error));
  const show = output
    ? () => app.documents.show('Git output.txt', output)
    : !(error instanceof BranchwiseError) && (() => app.log.show());
  await notify(vscode.window.showErrorMessage, explain(error), { ...buttons, 'Show Output': show });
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
