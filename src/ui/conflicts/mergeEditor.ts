// Opens a conflict in VS Code's merge editor, laid out as the Git extension does it.
import { readFile } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import { isLegacyText } from '../../conflicts/encoding';
import { reportCaught } from '../../git/caught';
import { BranchwiseError } from '../../git/errors';
import type { GitApi } from '../repositories/gitApi';
import { workingUri } from './edits';
import { diffStages, stageUri, workingFile, type ConflictedFile } from './open';

const POLL_MS = 100;
const MOST_POLLS = 50;
const run = vscode.commands.executeCommand;

/** Complete Merge appears only with a base from the Git extension, which knows the user's own work tree alone. */
async function baseOf(file: ConflictedFile, output: vscode.Uri, api?: GitApi): Promise<vscode.Uri> {
  const { repo } = file;
  const isOwn = repo.conflictGit === repo.git && !isLegacyText(await readFile(output.fsPath));
  return api && isOwn ? api.toGitUri(output, ':1') : stageUri(file, 1);
}

export async function openMergeEditor(file: ConflictedFile, api?: GitApi): Promise<void> {
  const output = await workingFile(file);
  if (!output) return diffStages(file, 2, 3);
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

export const mergeResultOf = (tab?: vscode.Tab): vscode.Uri | undefined =>
  (tab?.input as { result?: vscode.Uri } | undefined)?.result;

/**
 * The merge editor shows an unhandled conflict as the base's lines, with no markers to find. If it has the file
 * open, it gets to ask about those itself. Returns false when the user backs out.
 */
export async function completeMergeEditor(file: ConflictedFile): Promise<boolean> {
  const { path } = file.conflict;
  const { tabGroups } = vscode.window;
  const showsFile = (tab?: vscode.Tab): boolean => mergeResultOf(tab)?.fsPath === workingUri(file.repo, path).fsPath;
  const tab = tabGroups.all.flatMap((group) => group.tabs).find(showsFile);
  if (!tab) return true;
  if (!showsFile(tabGroups.activeTabGroup.activeTab)) await reveal(tab);
  // It answers only once it is in front and has loaded. No answer is not a yes.
  for (let polls = 0; polls < MOST_POLLS; polls++) {
    const isInFront = showsFile(tabGroups.activeTabGroup.activeTab);
    const answer = isInFront ? await run<{ successful: boolean } | undefined>('mergeEditor.acceptMerge') : undefined;
    if (answer) return answer.successful;
    await setTimeout(POLL_MS);
  }
  throw new BranchwiseError(
    'refused',
    `${path} is still open in the merge editor.`,
    'Complete the merge there, or close it.',
  ).offering('retry');
}

/** The same inputs bring the open editor to the front, whoever opened it. */
async function reveal(tab: vscode.Tab): Promise<void> {
  const { base, input1, input2, result } = tab.input as Record<string, vscode.Uri>;
  await run('_open.mergeEditor', { base, input1, input2, output: result });
}
