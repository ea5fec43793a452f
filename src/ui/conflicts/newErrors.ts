// Before Continue, asks the language servers about the resolved files.
import { existsSync } from 'node:fs';
import { posix } from 'node:path';
import * as vscode from 'vscode';
import type { Conflicts } from '../../conflicts/conflicts';
import { goOnWith } from '../../git/caught';
import { readObjects } from '../../git/objects';
import { pathsOf } from '../../util/lists';
import { waitUntil } from '../../util/waitUntil';
import { count } from '../../util/words';
import { confirm, whileBusy } from '../common/messages';
import { clipped } from '../common/text';
import { decode } from '../repositories/blobs';
import type { OpenRepository } from '../repositories/openRepository';
import { errorsIn, historyOf, isServed } from './diagnostics';
import { workingUri } from './open';

const MOST = { files: 10, shown: 5, length: 160, waitMs: 2000 };
/** A server reports on the syntax first, and on the names a moment later. */
const QUIET_MS = 400;

interface NewError {
  path: string;
  diagnostic: vscode.Diagnostic;
}

const tabsOf = ({ fsPath }: vscode.Uri): vscode.Tab[] =>
  vscode.window.tabGroups.all
    .flatMap(({ tabs }) => tabs)
    .filter(({ input }) => input instanceof vscode.TabInputText && input.uri.fsPath === fsPath);

const trimmedLines = (text: string): string[] => text.split('\n').map((line) => line.trim());

/** Where nothing was reported before the stop, an error is new if it is about something that the resolution changes. */
function touchesChange(document: vscode.TextDocument, target: string): (error: vscode.Diagnostic) => boolean {
  const [before, after] = [new Set(trimmedLines(target)), new Set(trimmedLines(document.getText()))];
  const removed = new Set([...before].flatMap((line) => (after.has(line) ? [] : (line.match(/\w+/g) ?? []))));
  return ({ range }) => !before.has(document.lineAt(range.start).text.trim()) || removed.has(document.getText(range));
}

async function newErrorsIn(repo: OpenRepository, { situation }: Conflicts, path: string): Promise<NewError[]> {
  const uri = workingUri(repo, path);
  const document = await vscode.workspace.openTextDocument(uri);
  const history = historyOf(uri);
  const onDisk = await decode(repo.root, await vscode.workspace.fs.readFile(uri));
  const isUpToDate = (): boolean =>
    history.reportedAt >= history.changedAt && (document.isDirty || document.getText() === onDisk);
  await waitUntil(() => isUpToDate() && Date.now() - history.reportedAt > QUIET_MS, MOST.waitMs);
  if (!isUpToDate()) return [];
  const { since: stop = 0, ours } = situation;
  const [target] = await readObjects(repo.conflictGit, [`${ours.oid}:${path}`]);
  const isNew =
    history.since < stop
      ? ({ message }: vscode.Diagnostic): boolean => (history.errors.get(message) ?? stop) >= stop
      : touchesChange(document, target?.content.toString() ?? '');
  return errorsIn(uri)
    .filter(isNew)
    .map((diagnostic) => ({ path, diagnostic }));
}

async function findNewErrors(repo: OpenRepository, conflicts: Conflicts): Promise<NewError[]> {
  const resolved = [...conflicts.files, ...conflicts.choices.applied.flatMap(({ files }) => files)];
  const paths = [...new Set(pathsOf(resolved))]
    .filter((path) => isServed(workingUri(repo, path)) && existsSync(workingUri(repo, path).fsPath))
    .slice(0, MOST.files);
  // Some servers look only at the files that have a tab.
  const unopened = paths.map((path) => workingUri(repo, path)).filter((uri) => !tabsOf(uri).length);
  for (const uri of unopened) {
    historyOf(uri).changedAt = Date.now();
    await vscode.commands.executeCommand('vscode.open', uri, { background: true, preview: false, preserveFocus: true });
  }
  const errors = await Promise.all(paths.map((path) => newErrorsIn(repo, conflicts, path).catch(goOnWith([]))));
  await vscode.window.tabGroups.close(unopened.flatMap(tabsOf).filter(({ isDirty }) => !isDirty));
  return errors.flat();
}

/** Returns false when the user would rather look. The first error is then in front. */
export async function acceptsNewErrors(repo: OpenRepository, conflicts: Conflicts): Promise<boolean> {
  const errors = await whileBusy('Looking for new errors', () => findNewErrors(repo, conflicts));
  const [first] = errors;
  if (!first) return true;
  const lines = errors
    .slice(0, MOST.shown)
    .map(({ path, diagnostic: { range, message } }) =>
      clipped(`${posix.basename(path)}, line ${range.start.line + 1}: ${message}`, MOST.length),
    );
  const question = `The editor reports ${count(errors.length, 'new error')} in what you have resolved.`;
  if (await confirm(question, lines.join('\n'), 'Continue Anyway')) return true;
  await vscode.window.showTextDocument(workingUri(repo, first.path), { selection: first.diagnostic.range });
  return false;
}
