// Remembers when the language servers said what, as the editor keeps only their last word.
import { extname } from 'node:path';
import * as vscode from 'vscode';

interface FileHistory {
  /** When it was first opened or reported on. */
  since: number;
  changedAt: number;
  reportedAt: number;
  /** When each message was first seen. */
  errors: Map<string, number>;
}

const histories = new Map<string, FileHistory>();
const servedEndings = new Set<string>();

export function historyOf({ fsPath }: vscode.Uri): FileHistory {
  const history = histories.get(fsPath) ?? { since: Date.now(), changedAt: 0, reportedAt: 0, errors: new Map() };
  histories.set(fsPath, history);
  return history;
}

/** Something has reported on files of this kind, so it is worth waiting for. */
export const isServed = ({ fsPath }: vscode.Uri): boolean => servedEndings.has(extname(fsPath));

export const errorsIn = (uri: vscode.Uri): vscode.Diagnostic[] =>
  vscode.languages.getDiagnostics(uri).filter(({ severity }) => severity === vscode.DiagnosticSeverity.Error);

const isFile = ({ scheme }: vscode.Uri): boolean => scheme === 'file';

export function followDiagnostics(hasConflicts: () => boolean): vscode.Disposable {
  const noteReport = (uri: vscode.Uri): void => {
    const history = historyOf(uri);
    const now = errorsIn(uri).map(({ message }) => [message, history.errors.get(message) ?? Date.now()] as const);
    // Conflict markers hide other errors for a while.
    history.errors = new Map([...(hasConflicts() ? history.errors : []), ...now]);
    history.reportedAt = Date.now();
    servedEndings.add(extname(uri.fsPath));
  };
  const noteChange = ({ uri }: vscode.TextDocument): void => {
    if (isFile(uri)) historyOf(uri).changedAt = Date.now();
  };
  vscode.workspace.textDocuments.forEach(noteChange);
  for (const [uri] of vscode.languages.getDiagnostics()) if (isFile(uri)) noteReport(uri);
  return vscode.Disposable.from(
    vscode.languages.onDidChangeDiagnostics(({ uris }) => uris.filter(isFile).forEach(noteReport)),
    vscode.workspace.onDidOpenTextDocument(noteChange),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length) noteChange(document);
    }),
  );
}
