// Tells the user how an operation has ended, or why it waits.
import * as vscode from 'vscode';
import { refusal } from '../../git/errors';
import type { Entry } from '../../operations/engine/entry';
import type { RunResult } from '../../operations/engine/runner';
import { isBehind, isHookStop, type Stop } from '../../operations/engine/stop';
import { describeEnd, unsentRequests } from '../../operations/engine/summary';
import type { Plan } from '../../operations/plan/plan';
import { planSendAgain } from '../../operations/pullRequests/requests';
import { refsToPush } from '../../operations/pushes/push';
import { isUndoable } from '../../operations/undo';
import type { App } from '../app';
import { inform, invoke, warn, type Buttons } from '../common/messages';
import { buttonsFor, worksWhileWaiting } from '../common/nextSteps';
import { showNextConflict } from '../conflicts/proposals';
import { describeRequests, openRequests, requestButtons } from '../pullRequests/open';
import { lookAtRequestsAnew } from '../pullRequests/watch';
import type { OpenRepository } from '../repositories/openRepository';
import { showHookRefusal } from './hookRefusal';

export async function reportOutcome(
  app: App,
  repo: OpenRepository,
  entry: RunResult,
  buttons: Buttons = {},
): Promise<void> {
  if (entry.status === 'stopped') return reportStop(app, repo, entry.stop);
  if (entry.status === 'undone') return announce(repo, entry, [`Aborted: ${entry.plan.title}.`, ...entry.notes]);
  if (entry.plan.announcement) await app.documents.draft(entry.plan.announcement);
  updateCommitBox(repo, entry.plan);
  const { requests = [], steps } = entry.plan;
  if (requests.length) lookAtRequestsAnew(repo);
  // The browser is for a request that is still to be opened there, or that the user has only asked to see.
  void openRequests(requests.filter(({ id, isUpdate, failure }) => (!id && (failure || !isUpdate)) || !steps.length));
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
  if (isHookStop(stop)) void showHookRefusal(app, repo, stop);
  else if (stop.reason === 'check') void (stop.hasFailed ? warn : inform)(stop.message, buttons);
  else if (isBehind(stop)) void warn(stop.message, buttons);
  else if (stop.reason === 'failed') {
    const remedies = buttonsFor((stop.nextSteps ?? []).filter(worksWhileWaiting), repo.root, buttons.Continue);
    void app.showFailure(refusal(stop.message, '', stop.output), { ...remedies, ...buttons });
  }
}

/** It is a warning when some of the user's work could not be put back, or a request could not be opened. */
function announce({ root }: OpenRepository, { kept, plan }: Entry, sentences: string[], buttons: Buttons = {}): void {
  const message = sentences.join(' ');
  if (kept.length) void warn(message, { 'Recover…': invoke('recover', { repository: root }), ...buttons });
  else void (unsentRequests(plan).length ? warn : inform)(message, buttons);
}

/** The message stays in the box until the end, because an abort would bring the change back. */
function updateCommitBox({ scm: { inputBox } }: OpenRepository, { commitMessage, restoresMessage }: Plan): void {
  if (inputBox.value.trim() === commitMessage) inputBox.value = '';
  if (restoresMessage && !inputBox.value.trim()) inputBox.value = restoresMessage;
}

/** Naming both branches is how an unusual merge is asked for. */
export const leftOutButtons = ({ root }: OpenRepository, { mergesLeftOut = [], thenMergeBack }: Plan): Buttons =>
  Object.fromEntries(
    mergesLeftOut
      .concat(thenMergeBack ?? [])
      .map(({ from, into }) => [
        `Merge ${from} into ${into}…`,
        invoke('mergeUp', { repository: root, branch: from, into }),
      ]),
  );

export const canPush = ({ snapshot }: OpenRepository, entry: Entry): boolean =>
  entry.status === 'done' && refsToPush(entry).length > 0 && !!snapshot?.config.remotes.length;

export function reportDone(repo: OpenRepository, entry: Entry, buttons: Buttons = {}): void {
  const { plan, notes, id } = entry;
  const target = { repository: repo.root };
  const { requests = [], afterwards = [] } = plan;
  const canSendAgain = entry.effects.length > 0 && !!planSendAgain(plan);
  const sendAgain = invoke('openRequest', { ...target, id });
  const leftOut = (plan.mergesLeftOut ?? []).map(({ from, into }) => `${from} was not merged into ${into}.`);
  announce(repo, entry, [describeEnd(entry), ...notes, ...leftOut, ...describeRequests(requests), afterwards].flat(), {
    ...requestButtons(requests),
    'Try Again': canSendAgain && sendAgain,
    'Connect…': canSendAgain && (() => invoke('connectForge', target)().then(sendAgain)),
    'Merge Upwards…': !!plan.thenMergeUp && invoke('mergeUp', { ...target, branch: plan.thenMergeUp }),
    'Show the Draft': !!plan.release?.url && (() => openRequests([{ url: plan.release?.url }])),
    ...leftOutButtons(repo, plan),
    ...buttons,
    'Push…': canPush(repo, entry) && invoke('push', { ...target, id }),
    'Undo…': isUndoable(entry) && entry.effects.length > 0 && invoke('undo', { ...target, id }),
  });
}
