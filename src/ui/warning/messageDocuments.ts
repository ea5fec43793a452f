// The two places where a commit message is written: the commit box, and COMMIT_EDITMSG in an editor.
import * as vscode from 'vscode';
import { withoutComments } from '../../placement/message';
import { pathIn } from '../repositories/editors';
import type { Session } from '../repositories/session';

const MESSAGE_FILE = 'COMMIT_EDITMSG';
export const MESSAGE_LANGUAGES = ['scminput', 'git-commit'];

export function belongsTo({ uri }: vscode.TextDocument, { scm, repository }: Session): boolean {
  if (uri.scheme !== 'vscode-scm')
    return uri.path.endsWith(`/${MESSAGE_FILE}`) && pathIn(repository.gitDir, uri) === MESSAGE_FILE;
  const root = new URLSearchParams(uri.query).get('rootUri');
  return !!root && vscode.Uri.parse(root).fsPath === scm.rootUri.fsPath;
}

const isOpenInTab = ({ uri }: vscode.TextDocument): boolean =>
  vscode.window.tabGroups.all.some(({ tabs }) =>
    tabs.some(({ input }) => input instanceof vscode.TabInputText && input.uri.fsPath === uri.fsPath),
  );

/** A closed editor's document stays loaded for a while, with the message of a commit that is done. */
export const messageDocuments = (session: Session): vscode.TextDocument[] =>
  vscode.workspace.textDocuments.filter(
    (document) => belongsTo(document, session) && (document.uri.scheme === 'vscode-scm' || isOpenInTab(document)),
  );

export function messageIn(document: vscode.TextDocument, { snapshot }: Session): string {
  return document.uri.scheme === 'vscode-scm' || !snapshot
    ? document.getText()
    : withoutComments(document.getText(), snapshot.config);
}

/** The editor's message while there is one, else the commit box's. */
export function currentMessage(session: Session): string {
  const documents = messageDocuments(session);
  const document = documents.find(({ uri }) => uri.scheme !== 'vscode-scm') ?? documents[0];
  return (document && messageIn(document, session)) || session.scm.inputBox.value;
}
