// Opens a conflict in VS Code's merge editor, laid out as the Git extension does it.
import { readFile } from 'node:fs/promises';
import * as vscode from 'vscode';
import { isLegacyText } from '../../conflicts/encoding';
import { appliedTo } from '../../conflicts/proposals/accept';
import { unmarkForMergeEditor } from '../../conflicts/resolve';
import { reportCaught } from '../../git/caught';
import { waitUntil } from '../../util/waitUntil';
import { confirm } from '../common/messages';
import type { GitApi } from '../repositories/gitApi';
import { actOnFiles, type ChangingFile } from './door';
import { COPY_IS_KEPT, mentionSaved } from './edits';
import { mergeTabs, reveal } from './mergeTabs';
import { diffStages, stageUri, workingFile, type ConflictedFile } from './open';

const RELOAD_MS = 1000;
/** The merge editor throws away a text that has such a line, and starts from the base. */
const STARTS_ANEW = /^<{7}/m;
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

/** Sees to it that the editor starts from what has been done so far. Where it cannot, the user is asked. */
async function keepWorkSoFar(file: ChangingFile, output: vscode.Uri): Promise<boolean> {
  const { kept, repo, conflict } = file;
  const startsAnew = async (): Promise<boolean> =>
    STARTS_ANEW.test((await readFile(output.fsPath, 'latin1')).replaceAll('\0', ''));
  const fits = !(await startsAnew()) || (await unmarkForMergeEditor(file));
  if (!(await startsAnew())) await untilReloaded(output);
  const copy = kept.copyOf(conflict.path);
  if (fits || !(copy ?? (repo.conflicts && appliedTo(repo.conflicts.choices, conflict.path)))) return true;
  const question = `Start ${conflict.path} anew in the merge editor?`;
  const detail = `It cannot take over edits within a conflict, or right beside one. ${COPY_IS_KEPT}`;
  if (!(await confirm(question, detail, 'Start Anew'))) return false;
  mentionSaved(kept, [conflict.path]);
  return true;
}

export async function showInMergeEditor(file: ChangingFile, api?: GitApi): Promise<void> {
  const open = mergeTabs(file.repo).find(({ path }) => path === file.conflict.path);
  if (open) return reveal(open);
  const output = await workingFile(file);
  if (!output) return diffStages(file, 2, 3);
  if (!(await keepWorkSoFar(file, output))) return;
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
  } catch (error) {
    reportCaught(error);
    // The command is internal to the editor, and may be gone one day.
    await diffStages(file, 2, 3);
  }
}

export const openMergeEditor = (file: ConflictedFile, api?: GitApi): Promise<void> =>
  actOnFiles([file], 'opening the merge editor', { paths: [file.conflict.path] }, async ([only]) => {
    if (only) await showInMergeEditor(only, api);
  });
