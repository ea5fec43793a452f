// Looks at a proposal, accepts it, edits it or rejects it.
import { posix } from 'node:path';
import * as vscode from 'vscode';
import { appliedTo } from '../../conflicts/choices';
import { canContinue } from '../../conflicts/finish';
import { acceptSure, applyProposal, rejectProposal } from '../../conflicts/proposals/accept';
import type { Proposal, ProposedFile } from '../../conflicts/proposals/proposal';
import { nothingToDo } from '../../git/errors';
import { lineEdits } from '../../git/lineDiff';
import { pathsOf } from '../../util/lists';
import { listed } from '../../util/words';
import { inform, invoke } from '../common/messages';
import type { Invocation } from '../invocation';
import type { OpenRepository } from '../repositories/openRepository';
import type { ConflictInvocation } from './choose';
import { act, actOnFiles, type ChangingFile } from './door';
import { overwrite } from './edits';
import { showInMergeEditor } from './mergeEditor';
import { closeMergeEditors } from './mergeTabs';
import { openConflict, workingUri, type ConflictedFile } from './open';
import { isRejected, proposalsOf, showNextConflict, sureAmong } from './proposals';
import { closeProposalTabs, openProposal, shownConflict } from './proposalTabs';
import { noteSettled } from './usual';

const run = vscode.commands.executeCommand;

async function requireProposal({ repo, conflict }: ConflictedFile): Promise<Proposal> {
  const proposal = (await proposalsOf(repo)).get(conflict.path);
  if (proposal) return proposal;
  throw nothingToDo(`There is no proposal for ${conflict.path}.`);
}

let openNotices = 0;

/** A message in the Conflicts view would move its rows, and their buttons, from under the mouse. */
async function sayWhatToCheck(repo: OpenRepository, { path, why, check = why }: Proposal): Promise<void> {
  const target = { repository: repo.root, path };
  // A finding stands by itself. A request to check builds on the reason before it.
  const words = check.startsWith('Check') ? why : check;
  if (openNotices++) await run('notifications.hideToasts');
  await inform(`${posix.basename(path)} needs a check. ${words}`, {
    // A notice can outlast its diff, and must not accept what is not in view.
    Accept: () => invoke(shownConflict(repo)?.path === path ? 'acceptProposal' : 'showProposal', target)(),
    Next: invoke('nextProposal', target),
  });
  openNotices--;
}

export async function showProposal({ file }: ConflictInvocation): Promise<void> {
  const proposal = await requireProposal(file);
  await openProposal(file, proposal);
  if (!proposal.isSure) void sayWhatToCheck(file.repo, proposal);
}

/** Goes round the open conflicts that have one. Returns whether there is any. */
async function showProposalAfter(repo: OpenRepository, path = ''): Promise<boolean> {
  const proposals = await proposalsOf(repo);
  const open = repo.conflicts?.files.filter((each) => !each.resolved && !isRejected(repo, each.path)) ?? [];
  const waiting = open.filter((each) => proposals.has(each.path));
  const next = waiting.find((each) => each.path > path) ?? waiting[0];
  if (next) await invoke('showProposal', { repository: repo.root, path: next.path })();
  return !!next;
}

export async function showNextProposal({ repo }: Invocation): Promise<void> {
  await repo.refresh('files');
  if (!(await showProposalAfter(repo, shownConflict(repo)?.path)))
    throw nothingToDo('No open conflict has a proposal.');
}

const otherFiles = (proposals: Proposal[]): string[] =>
  proposals.flatMap(({ files }) => files.slice(1).map(({ path }) => path));

async function apply(
  files: ConflictedFile[],
  marksResolved: boolean,
  afterwards: (file: ChangingFile, proposals: Proposal[]) => Promise<unknown>,
): Promise<void> {
  const proposals = await Promise.all(files.map(requireProposal));
  await overwrite(files, {
    doing: 'taking a proposal',
    others: otherFiles(proposals),
    drops: ({ conflict }) => [conflict.path],
    write: async (file) => applyProposal(file, await requireProposal(file), marksResolved),
    async afterwards([first]) {
      await closeProposalTabs();
      if (first) await afterwards(first, proposals);
    },
  });
}

/** From its diff, it goes on to the next one. */
export async function acceptProposal({ file: { repo, conflict }, files }: ConflictInvocation): Promise<void> {
  let goesOn = shownConflict(repo)?.path === conflict.path;
  await apply(files, true, async (file, proposals) => {
    if (proposals[0]?.isPartial) await openConflict(file);
    noteUsual(repo, proposals);
  });
  goesOn &&= !!repo.conflicts?.files.some(({ path, resolved }) => resolved && path === conflict.path);
  if (goesOn && !(await showProposalAfter(repo, conflict.path))) await showNextConflict(repo);
}

async function openAtChange({ repo, git }: ConflictedFile, { path, entry, before }: ProposedFile): Promise<void> {
  const [edit] = entry && before ? await lineEdits(git, before.oid, entry.oid) : [];
  const selection = edit && new vscode.Range(edit.newStart, 0, edit.newStart, 0);
  await run('vscode.open', workingUri(repo, path), { selection, preview: false });
}

/** Opens each file that the proposal changes. Where it follows moved code, that may be only the other one. */
export const editProposal = ({ app, file: chosen }: ConflictInvocation): Promise<void> =>
  apply([chosen], false, async (file, [proposal]) => {
    const [own, ...others] = proposal?.files ?? [];
    if (proposal?.isPartial) await openConflict(file);
    else if (!others.length || own?.entry?.oid !== file.conflict.stages[2]?.oid)
      await showInMergeEditor(file, app.repositories.api);
    for (const other of others) await openAtChange(file, other);
  });

export async function rejectProposals({ file: { repo }, files }: ConflictInvocation): Promise<void> {
  const isApplied = ({ conflict }: ConflictedFile): boolean =>
    !!repo.conflicts && !!appliedTo(repo.conflicts.choices, conflict.path);
  const doing = 'rejecting a proposal';
  // One that was only on offer changes no file, so the editors stay as they are.
  const [applied, offered] = [files.filter(isApplied), files.filter((file) => !isApplied(file))];
  await overwrite(applied, { doing, write: rejectProposal });
  await actOnFiles(offered, doing, { paths: [] }, async (all) => {
    for (const file of all) await rejectProposal(file);
  });
  await closeProposalTabs();
}

/** A deleted file conflicts once or twice, and needs no rule. */
function noteUsual(repo: OpenRepository, accepted: Proposal[]): void {
  noteSettled(
    repo,
    accepted.filter(({ kind, files }) => kind === 'usual' && files[0]?.entry).map(({ path }) => path),
  );
}

export async function acceptSureProposals({ repo }: Invocation): Promise<void> {
  await repo.refresh('files');
  const { conflicts } = repo;
  const sure = sureAmong(repo, await proposalsOf(repo));
  if (!conflicts || !sure.length) throw nothingToDo('No open conflict has a sure proposal.');
  const paths = sure.flatMap(({ files }) => pathsOf(files));
  const accepted = await act(repo, 'taking the sure proposals', { paths, halfMerged: true }, async ({ kept }) => {
    const untouched = paths.filter((path) => !kept.copyOf(path));
    await closeMergeEditors(kept, untouched);
    return repo.conflicts ? acceptSure(kept, repo.conflicts, sureAmong(repo, await proposalsOf(repo))) : [];
  });
  noteUsual(repo, accepted);
  await closeProposalTabs();
  const edited = sure
    .filter((proposal) => !accepted.some(({ path }) => path === proposal.path))
    .map(({ path }) => path);
  if (edited.length)
    void inform(`You have edits where the proposal for ${listed(edited, 3)} would go, so it was not taken.`);
  if (repo.conflicts?.files.some(({ resolved }) => !resolved)) await showNextConflict(repo);
  else if (canContinue(conflicts.situation)) await invoke('continue', { repository: repo.root })();
}
