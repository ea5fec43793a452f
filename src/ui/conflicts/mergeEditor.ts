// Opens a conflict in VS Code's merge editor, laid out as the Git extension does it.
import { readFile } from 'node:fs/promises';
import * as vscode from 'vscode';
import { noteMergeStart, storedBlob } from '../../conflicts/baseLines';
import { appliedTo } from '../../conflicts/choices';
import { isLegacyText } from '../../conflicts/encoding';
import { unmarkForMergeEditor } from '../../conflicts/resolve';
import { reportCaught } from '../../git/caught';
import { waitUntil } from '../../util/waitUntil';
import { confirm } from '../common/messages';
import type { GitApi } from '../repositories/gitApi';
import { actOnFiles, type ChangingFile } from './door';
import { COPY_IS_KEPT, mentionSaved } from './edits';
import { mergeTabs, reveal, STARTS_ANEW } from './mergeTabs';
import { diffStages, stageUri, workingFile, type ConflictedFile } from './open';
import { bytesIn } from './unsaved';

const RELOAD_MS = 1000;
const LOAD_MS = 5000;
const run = vscode.commands.executeCommand;

/** Complete Merge appears only with a base from the Git extension, which knows the user's own work tree alone. */
async function baseOf(file: ConflictedFile, output: vscode.Uri, api?: GitApi): Promise<vscode.Uri> {
  const { repo } = file;
  const isOwn = repo.conflictGit === repo.git && !isLegacyText(await readFile(output.fsPath));
  return api && isOwn ? api.toGitUri(output, ':1') : stageUri(file, 1);
}

/** An open document learns of a write a moment later, or not at all where nothing watches its folder. */
async function untilReloaded(output: vscode.Uri): Promise<void> {
  const isStale = (document: vscode.TextDocument): boolean =>
    document.uri.toString() === output.toString() && STARTS_ANEW.test(document.getText());
  if (await waitUntil(() => !vscode.workspace.textDocuments.some(isStale), RELOAD_MS)) return;
  await vscode.window.showTextDocument(output);
  await run('workbench.action.files.revert');
}

const startsAnew = async ({ fsPath }: vscode.Uri): Promise<boolean> =>
  STARTS_ANEW.test((await readFile(fsPath, 'latin1')).replaceAll('\0', ''));

/** For a file with work that the editor cannot start from. */
async function mayStartAnew({ kept, repo, conflict: { path } }: ChangingFile): Promise<boolean> {
  if (!kept.copyOf(path) && !(repo.conflicts && appliedTo(repo.conflicts.choices, path))) return true;
  const detail = `It cannot take over edits within a conflict, or right beside one. ${COPY_IS_KEPT}`;
  if (!(await confirm(`Start ${path} anew in the merge editor?`, detail, 'Start Anew'))) return false;
  mentionSaved(kept, [path]);
  return true;
}

export async function showInMergeEditor(file: ChangingFile, api?: GitApi): Promise<void> {
  const open = mergeTabs(file.repo).find(({ path }) => path === file.conflict.path);
  if (open) return reveal(open);
  const output = await workingFile(file);
  if (!output) return diffStages(file, 2, 3);
  const hasMarkers = await startsAnew(output);
  const marked = hasMarkers ? await storedBlob(file) : undefined;
  const unmarked = hasMarkers ? await unmarkForMergeEditor(file) : undefined;
  if (hasMarkers && !unmarked && !(await mayStartAnew(file))) return;
  if (!(await startsAnew(output))) await untilReloaded(output);
  if (!(await openEditor(file, output, api)) || !marked) return;
  const document = await vscode.workspace.openTextDocument(output);
  if (await waitUntil(() => !STARTS_ANEW.test(document.getText()), LOAD_MS))
    await noteMergeStart(file, marked, await bytesIn(document), !!unmarked?.isEdited);
}

/** Returns false where a plain diff has to do. */
async function openEditor(file: ConflictedFile, output: vscode.Uri, api?: GitApi): Promise<boolean> {
  const { ours, theirs, action } = file.situation;
  // The title is repeated in each "Accept …" link, so the branch's name goes beside it.
  const current = { uri: stageUri(file, 2), title: 'Current', description: `:2: ${ours.name}`, detail: ours.role };
  const incoming = {
    uri: stageUri(file, 3),
    title: 'Incoming',
    description: `:3: ${theirs.name}`,
    detail: theirs.role,
  };
  const [input1, input2] = action === 'rebase' ? [current, incoming] : [incoming, current];
  try {
    await file.repo.scm.status();
    await run('_open.mergeEditor', { base: await baseOf(file, output, api), input1, input2, output });
    return true;
  } catch (error) {
    reportCaught(error);
    // The command is internal to the editor, and may be gone one day.
    await diffStages(file, 2, 3);
    return false;
  }
}

export const openMergeEditor = (file: ConflictedFile, api?: GitApi): Promise<void> =>
  actOnFiles([file], 'opening the merge editor', { paths: [file.conflict.path] }, async ([only]) => {
    if (only) await showInMergeEditor(only, api);
  });
