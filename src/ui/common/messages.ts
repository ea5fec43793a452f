import * as vscode from 'vscode';
import type { CommandId } from './offers';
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
  (name: CommandId, ...args: unknown[]) =>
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

/** The editor hides a fourth notification within 800 ms, and that would be a quick operation's result. */
const PROGRESS_DELAY_MS = 400;

/** For work that may be long, which the user can then cancel. */
export function withProgress<T>(
  title: string,
  work: (signal: AbortSignal, report: (message: string, increment?: number) => void) => Promise<T>,
): Promise<T> {
  const abort = new AbortController();
  const soFar = { message: '', increment: 0 };
  let shown: vscode.Progress<Partial<typeof soFar>> | undefined;
  const result = work(abort.signal, (message, increment) => {
    soFar.message = noLinks(message);
    soFar.increment += increment ?? 0;
    shown?.report({ message: soFar.message, increment });
  });
  const options = { location: vscode.ProgressLocation.Notification, title: noLinks(title), cancellable: true };
  const timer = setTimeout(() => {
    void vscode.window.withProgress(options, (progress, token) => {
      token.onCancellationRequested(() => abort.abort());
      shown = progress;
      progress.report(soFar);
      return Promise.allSettled([result]);
    });
  }, PROGRESS_DELAY_MS);
  return result.finally(() => clearTimeout(timer));
}
