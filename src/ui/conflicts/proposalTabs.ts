// The diffs that show proposals.
import { posix } from 'node:path';
import * as vscode from 'vscode';
import type { Conflict } from '../../conflicts/conflicts';
import { diffsOf, leftOutDiff } from '../../conflicts/proposals/diffs';
import type { Proposal } from '../../conflicts/proposals/proposal';
import { listed } from '../../util/words';
import { addressOf, asSideOfProposal, blobUri } from '../repositories/blobs';
import type { OpenRepository } from '../repositories/openRepository';
import type { ConflictedFile } from './open';

/** The stable API has no type for a tab with several diffs. */
type DiffInput = Partial<vscode.TabInputTextDiff> & { textDiffs?: vscode.TabInputTextDiff[] };

function proposalIn(tab?: vscode.Tab): ReturnType<typeof addressOf> {
  const { modified, textDiffs } = (tab?.input ?? {}) as DiffInput;
  const uri = modified ?? textDiffs?.[0]?.modified;
  return uri && addressOf(uri);
}

/** The open conflict whose proposal the active tab shows. */
export function shownConflict({ root, conflicts }: OpenRepository): Conflict | undefined {
  const shown = proposalIn(vscode.window.tabGroups.activeTabGroup.activeTab);
  return conflicts?.files.find(({ path, resolved }) => !resolved && shown?.root === root && shown.proposalFor === path);
}

/** Against the target's version, so that it shows just what the change will do there. */
export async function openProposal(file: ConflictedFile, proposal: Proposal): Promise<void> {
  const { repo, git, situation, conflict } = file;
  const diffs = await diffsOf(git, file, proposal);
  const names = listed(
    diffs.map(({ path }) => posix.basename(path)),
    2,
  );
  const title = diffs.length
    ? `${names} ${situation.ours.name} ↔ proposal`
    : `${posix.basename(conflict.path)}: the proposal leaves ${situation.ours.name} without this change`;
  const sides = (diffs.length ? diffs : [leftOutDiff(conflict)]).map(({ path, from, to }) =>
    [from, to].map((oid) => asSideOfProposal(blobUri(repo.root, path, oid), conflict.path)),
  );
  if (sides.length === 1) await vscode.commands.executeCommand('vscode.diff', ...sides.flat(), title);
  else
    await vscode.commands.executeCommand(
      'vscode.changes',
      title,
      sides.map(([from, to]) => [to, from, to]),
    );
}

/** The diffs have done their job, and would pile up. */
export async function closeProposalTabs(): Promise<void> {
  const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
  await vscode.window.tabGroups.close(tabs.filter((tab) => proposalIn(tab)?.proposalFor));
}
