// The two places where a commit message is written: the commit box, and COMMIT_EDITMSG in an editor.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { refusal } from '../../git/errors';
import { withoutComments } from '../../placement/change/message';
import { waitUntil } from '../../util/waitUntil';
import { pathIn } from '../repositories/editors';
import type { OpenRepository } from '../repositories/openRepository';
import { trySave } from '../repositories/saving';

const MESSAGE_FILE = 'COMMIT_EDITMSG';
const LONGEST_WAIT_MS = 5000;
export const MESSAGE_LANGUAGES = ['scminput', 'git-commit'];

export function belongsTo({ uri }: vscode.TextDocument, { scm, repository }: OpenRepository): boolean {
  if (uri.scheme !== 'vscode-scm')
    return uri.path.endsWith(`/${MESSAGE_FILE}`) && pathIn(repository.gitDir, uri) === MESSAGE_FILE;
  const root = new URLSearchParams(uri.query).get('rootUri');
  return !!root && vscode.Uri.parse(root).fsPath === scm.rootUri.fsPath;
}

const tabsOf = ({ uri }: vscode.TextDocument): vscode.Tab[] =>
  vscode.window.tabGroups.all
    .flatMap(({ tabs }) => tabs)
    .filter(({ input }) => input instanceof vscode.TabInputText && input.uri.fsPath === uri.fsPath);

/** A closed editor's document stays loaded for a while, with the message of a commit that is done. */
export const messageDocuments = (repo: OpenRepository): vscode.TextDocument[] =>
  vscode.workspace.textDocuments.filter(
    (document) => belongsTo(document, repo) && (document.uri.scheme === 'vscode-scm' || tabsOf(document).length > 0),
  );

export function messageIn(document: vscode.TextDocument, { snapshot }: OpenRepository): string {
  return document.uri.scheme === 'vscode-scm' || !snapshot
    ? document.getText()
    : withoutComments(document.getText(), snapshot.config);
}

/** The editor's message while there is one, else the commit box's. */
export function currentMessage(repo: OpenRepository): string {
  const documents = messageDocuments(repo);
  const document = documents.find(({ uri }) => uri.scheme !== 'vscode-scm') ?? documents[0];
  return (document && messageIn(document, repo)) || repo.scm.inputBox.value;
}

/**
 * Git's own commit waits for as long as its message is open in an editor. An empty message makes it give up, as the
 * editor's Discard button does. The text moves to the commit box, so that it outlives a cancelled plan.
 */
export async function endWaitingCommit(repo: OpenRepository): Promise<void> {
  const document = messageDocuments(repo).find(({ uri }) => uri.scheme !== 'vscode-scm');
  if (!document) return;
  repo.scm.inputBox.value = currentMessage(repo).trim();
  const edit = new vscode.WorkspaceEdit();
  edit.delete(document.uri, new vscode.Range(0, 0, document.lineCount, 0));
  if (!(await vscode.workspace.applyEdit(edit)) || !(await trySave(document)))
    throw refusal(`Git is still waiting for ${MESSAGE_FILE}.`, 'Empty it, close it, and try again.').offering('retry');
  await vscode.window.tabGroups.close(tabsOf(document));
  // `git commit -a` holds the index until it has ended.
  const lock = join(repo.repository.gitDir, 'index.lock');
  await waitUntil(() => !existsSync(lock), LONGEST_WAIT_MS);
}
