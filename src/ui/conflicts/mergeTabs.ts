// The merge editors that are open, whoever opened them.
import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { Kept } from '../../conflicts/door';
import { refusal } from '../../git/errors';
import { addressOf } from '../repositories/blobs';
import { pathIn } from '../repositories/editors';
import type { OpenRepository } from '../repositories/openRepository';

const POLL_MS = 100;
const MOST_POLLS = 50;
/** The merge editor throws away a text that has such a line, and starts from the base. */
export const STARTS_ANEW = /^<{7}/m;
const run = vscode.commands.executeCommand;

/** The stable API has no type for this kind of tab. */
type MergeInput = Record<'base' | 'input1' | 'input2' | 'result', vscode.Uri>;

export interface MergeTab extends MergeInput {
  path: string;
}

const inputOf = (tab?: vscode.Tab): Partial<MergeInput> => (tab?.input as Partial<MergeInput> | undefined) ?? {};

export const mergeResultOf = (tab?: vscode.Tab): vscode.Uri | undefined => inputOf(tab).result;

export const activeMergeResult = (): vscode.Uri | undefined =>
  mergeResultOf(vscode.window.tabGroups.activeTabGroup.activeTab);

function mergeTabsIn(worktree: string): MergeTab[] {
  return vscode.window.tabGroups.all
    .flatMap((group) => group.tabs)
    .flatMap((tab) => {
      const { base, input1, input2, result } = inputOf(tab);
      const path = pathIn(worktree, result);
      return path && base && input1 && input2 && result ? { path, base, input1, input2, result } : [];
    });
}

export const mergeTabs = (repo: OpenRepository): MergeTab[] => mergeTabsIn(repo.conflictGit.cwd);

/** Those that Branchwise opened for a conflict that git has left behind. */
export function staleMergeTabs(repo: OpenRepository): MergeTab[] {
  return mergeTabs(repo).filter(({ path, input1, input2 }) => {
    const stages = repo.conflicts?.files.find((file) => file.path === path)?.stages;
    const shown = [input1, input2].flatMap((uri) => addressOf(uri) ?? []);
    return shown.some(({ oid }) => !stages || ![stages[2]?.oid, stages[3]?.oid].includes(oid));
  });
}

/** The same inputs bring the open editor to the front. */
export async function reveal({ base, input1, input2, result }: MergeTab): Promise<void> {
  if (activeMergeResult()?.fsPath !== result.fsPath)
    await run('_open.mergeEditor', { base, input1, input2, output: result });
}

/** A merge editor takes commands only once it is in front and has loaded. Until then `ask` gets no answer. */
async function whenLoaded<T>(tab: MergeTab, ask: () => Thenable<T | undefined>): Promise<T> {
  await reveal(tab);
  for (let polls = 0; polls < MOST_POLLS; polls++) {
    const answer = activeMergeResult()?.fsPath === tab.result.fsPath ? await ask() : undefined;
    if (answer) return answer;
    await setTimeout(POLL_MS);
  }
  throw refusal(`${tab.path} is still open in the merge editor.`, 'Complete the merge there, or close it.').offering(
    'retry',
  );
}

/** If a merge editor has the file, it gets to ask about its unhandled conflicts. Returns false when the user backs out. */
export async function completeMerge({ git }: Kept, path: string): Promise<boolean> {
  const tab = mergeTabsIn(git.cwd).find((each) => each.path === path);
  if (!tab) return true;
  return (await whenLoaded(tab, () => run<{ successful: boolean } | undefined>('mergeEditor.acceptMerge'))).successful;
}

/** Drops what they have not saved, of which the door has a copy. Without `paths`, it closes all of the work tree. */
export async function closeMergeEditors({ git }: Kept, paths?: string[]): Promise<void> {
  for (const tab of mergeTabsIn(git.cwd).filter(({ path }) => !paths || paths.includes(path))) {
    const isOpen = (): boolean => mergeTabsIn(git.cwd).some(({ path }) => path === tab.path);
    await whenLoaded(tab, async () => {
      // With a conflict unhandled, closing would ask about it.
      await run('merge.acceptAllInput1');
      await run('workbench.action.revertAndCloseActiveEditor');
      return !isOpen();
    });
  }
}
