// Tells the user how an operation has ended, or why it waits.
import * as vscode from 'vscode';
import { BranchwiseError } from '../../git/errors';
import type { Entry, Stop } from '../../operations/engine/entry';
import type { Plan } from '../../operations/plan/plan';
import { changedRefs } from '../../operations/push';
import { isUndoable } from '../../operations/undo';
import type { App } from '../app';
import { inform, invoke, warn, type Buttons } from '../common/messages';
import { showNextConflict } from '../conflicts/proposals';
import { openRequests } from '../pullRequests/open';
import type { OpenRepository } from '../repositories/openRepository';
import { showHookRefusal } from './hookRefusal';

export async function reportOutcome(
  app: App,
  repo: OpenRepository,
  entry: Entry,
  buttons: Buttons = {},
): Promise<void> {
  if (entry.stop) return reportStop(app, repo, entry.stop);
  if (entry.status === 'undone') return announce(repo, entry, [`Aborted: ${entry.plan.title}.`, ...entry.notes]);
  if (entry.plan.announcement) await app.documents.draft(entry.plan.announcement);
  updateCommitBox(repo, entry.plan);
  reportDone(repo, entry, buttons);
}

async function reportStop(app: App, repo: OpenRepository, stop: Stop): Promise<void> {
  const target = { repository: repo.root };
  if (stop.reason === 'conflict') {
    await vscode.commands.executeCommand('branchwise.conflicts.focus');
    return showNextConflict(repo);
  }
  await vscode.commands.executeCommand('branchwise.operation.focus');
  const buttons = { Continue: invoke('continue', target), Abort: invoke('abort', target) };
  if (stop.hook) void showHookRefusal(app, repo, stop);
  else if (stop.reason === 'check') void (stop.hasFailed ? warn : inform)(stop.message, buttons);
  else if (stop.reason === 'failed')
    void app.showFailure(new BranchwiseError('refused', stop.message, '', stop.output), buttons);
}

/** It is a warning when some of the user's work could not be put back. */
function announce({ root }: OpenRepository, { kept }: Entry, sentences: string[], buttons: Buttons = {}): void {
  const message = sentences.join(' ');
  if (kept.length) void warn(message, { 'Recover…': invoke('recover', { repository: root }), ...buttons });
  else void inform(message, buttons);
}

/** The message stays in the box until the end, because an abort would bring the change back. */
function updateCommitBox({ scm: { inputBox } }: OpenRepository, { commitMessage, restoresMessage }: Plan): void {
  if (inputBox.value.trim() === commitMessage) inputBox.value = '';
  if (restoresMessage && !inputBox.value.trim()) inputBox.value = restoresMessage;
}

/** Naming both branches is how an unusual merge is asked for. */
export const leftOutButtons = ({ root }: OpenRepository, { mergesLeftOut = [] }: Plan): Buttons =>
  Object.fromEntries(
    mergesLeftOut.map(({ from, into }) => [
      `Merge ${from} into ${into}…`,
      invoke('mergeUp', { repository: root, branch: from, into }),
    ]),
  );

function reportDone(repo: OpenRepository, entry: Entry, buttons: Buttons): void {
  const { plan, notes, id } = entry;
  const target = { repository: repo.root };
  const pushable =
    changedRefs(entry).length &&
    repo.snapshot?.config.remotes.length &&
    !plan.requests &&
    !plan.steps.some(({ kind }) => kind === 'push');
  const { requests = [] } = plan;
  const byHand = requests
    .filter(({ url }) => !url)
    .map(({ head, base }) => `Now ask for ${head} to be merged into ${base}.`);
  const reopen = requests.length > 1 ? 'Open the Pull Requests' : 'Open the Pull Request';
  const leftOut = (plan.mergesLeftOut ?? []).map(({ from, into }) => `${from} was not merged into ${into}.`);
  void openRequests(requests);
  announce(repo, entry, [`Done: ${plan.title}.`, ...notes, ...leftOut, ...byHand], {
    [reopen]: requests.length > byHand.length && (() => openRequests(requests)),
    'Merge Upwards…': !!plan.thenMergeUp && invoke('mergeUp', { ...target, branch: plan.thenMergeUp }),
    ...leftOutButtons(repo, plan),
    ...buttons,
    'Push…': !!pushable && invoke('push', { ...target, id }),
    'Undo…': isUndoable(entry) && entry.effects.length > 0 && invoke('undo', { ...target, id }),
  });
}
