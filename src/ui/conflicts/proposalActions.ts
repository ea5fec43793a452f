// Looks at a proposal, accepts it, edits it or rejects it.
import { posix } from 'node:path';
import * as vscode from 'vscode';
import { canContinue } from '../../conflicts/finish';
import { acceptSure, applyProposal, showsProposal } from '../../conflicts/proposals/accept';
import type { Proposal } from '../../conflicts/proposals/proposal';
import { BranchwiseError } from '../../git/errors';
import { probeObjects } from '../../git/objects';
import { waitUntil } from '../../util/waitUntil';
import { listed } from '../../util/words';
import { inform, invoke } from '../common/messages';
import type { Invocation } from '../invocation';
import { blobUri } from '../repositories/blobs';
import { overwrite } from './accept';
import type { ConflictInvocation } from './choose';
import { saveConflicted, workingUri } from './edits';
import { openMergeEditor } from './mergeEditor';
import { openConflict, type ConflictedFile } from './open';
import { proposalsOf, rejectedIn, showNextConflict, sureAmong } from './proposals';
import { noteSettled } from './usual';

const LONGEST_RELOAD_MS = 3000;
const run = vscode.commands.executeCommand;

async function requireProposal({ repo, conflict }: ConflictedFile): Promise<Proposal> {
  const proposal = (await proposalsOf(repo)).get(conflict.path);
  if (proposal) return proposal;
  throw new BranchwiseError('nothing-to-do', `There is no proposal for ${conflict.path}.`);
}

/** Against the target's version, so that it shows just what the change will do there. */
export async function showProposal({ file }: ConflictInvocation): Promise<void> {
  const { repo, git, situation, conflict } = file;
  const { files } = await requireProposal(file);
  const others = await probeObjects(
    git,
    files.slice(1).map(({ path }) => `${situation.ours.oid}:${path}`),
  );
  const before = [conflict.stages[2], ...others].map((each) => each?.oid);
  const pairs = files.map(({ path, entry }, i) => ({ path, from: before[i], to: entry?.oid }));
  const changed = pairs.filter(({ from, to }) => from !== to);
  const [only] = changed;
  // With nothing to show of the result, the user needs to see what is left out.
  if (!only) {
    const [base, theirs] = [conflict.stages[1], conflict.stages[3]].map((entry) =>
      blobUri(repo.root, conflict.path, entry?.oid),
    );
    const title = `${posix.basename(conflict.path)}: the proposal leaves ${situation.ours.name} without this change`;
    await run('vscode.diff', base, theirs, title);
    return;
  }
  const sides = changed.map(({ path, from, to }) => [blobUri(repo.root, path, from), blobUri(repo.root, path, to)]);
  const title = `${listed(
    changed.map(({ path }) => posix.basename(path)),
    2,
  )} ${situation.ours.name} ↔ proposal`;
  if (changed.length === 1) await run('vscode.diff', ...(sides[0] ?? []), title);
  else
    await run(
      'vscode.changes',
      title,
      sides.map(([from, to]) => [to, from, to]),
    );
}

/** The diffs have done their job, and would pile up. */
async function closeProposalTabs(): Promise<void> {
  const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
  await vscode.window.tabGroups.close(tabs.filter(({ label }) => /↔ proposal|: the proposal leaves /.test(label)));
}

async function apply(files: ConflictedFile[], marksResolved: boolean): Promise<void> {
  for (const file of files) await requireProposal(file);
  await overwrite(files, async (file) => applyProposal(file, await requireProposal(file), marksResolved));
  await closeProposalTabs();
}

export async function acceptProposal({ file, files }: ConflictInvocation): Promise<void> {
  const proposals = await Promise.all(files.map(requireProposal));
  await apply(files, true);
  if (proposals[0]?.isPartial) await openConflict(file);
  noteUsual(file.repo, proposals);
}

/** The merge editor starts anew from a text that has markers, and an open document learns of a write a moment later. */
async function untilReloaded({ fsPath, scheme }: vscode.Uri): Promise<void> {
  const isStale = (document: vscode.TextDocument): boolean =>
    document.uri.scheme === scheme && document.uri.fsPath === fsPath && /^<{7} /m.test(document.getText());
  await waitUntil(() => !vscode.workspace.textDocuments.some(isStale), LONGEST_RELOAD_MS);
}

export async function editProposal({ app, file }: ConflictInvocation): Promise<void> {
  const proposal = await requireProposal(file);
  await apply([file], false);
  if (!(await showsProposal(file.git, proposal))) return;
  if (!proposal.isPartial) await untilReloaded(workingUri(file.repo, proposal.path));
  const [own, other] = proposal.files;
  if (!own?.entry && other) await run('vscode.open', workingUri(file.repo, other.path));
  else await (proposal.isPartial ? openConflict(file) : openMergeEditor(file, app.repositories.api));
}

export async function rejectProposal({ app, file, files }: ConflictInvocation): Promise<void> {
  for (const { conflict } of files) rejectedIn(file.repo).add(conflict.path);
  app.trees.get('conflicts')?.redraw();
  await closeProposalTabs();
}

/** A deleted file conflicts once or twice, and needs no rule. */
function noteUsual(repo: ConflictedFile['repo'], accepted: Proposal[]): void {
  noteSettled(
    repo,
    accepted.filter(({ kind, files }) => kind === 'usual' && files[0]?.entry).map(({ path }) => path),
  );
}

export async function acceptSureProposals({ repo }: Invocation): Promise<void> {
  await repo.refresh('files');
  const { conflicts, conflictGit } = repo;
  const sure = sureAmong(repo, await proposalsOf(repo));
  if (!conflicts || !sure.length) throw new BranchwiseError('nothing-to-do', 'No open conflict has a sure proposal.');
  await saveConflicted(repo, conflicts.files);
  const accepted = await acceptSure(conflictGit, conflicts, sure).finally(() => repo.refresh('files'));
  noteUsual(repo, accepted);
  await closeProposalTabs();
  void repo.scm.status();
  const edited = sure.filter((proposal) => !accepted.includes(proposal)).map(({ path }) => path);
  if (edited.length)
    void inform(`You have edits where the proposal for ${listed(edited, 3)} would go, so it was not taken.`);
  if (repo.conflicts?.files.some(({ resolved }) => !resolved)) await showNextConflict(repo);
  else if (canContinue(conflicts.situation)) await invoke('continue', { repository: repo.root })();
}
