// Tells the user how an operation has ended, or why it waits.
import * as vscode from 'vscode';
import { BranchwiseError } from '../../git/errors';
import type { Entry } from '../../operations/engine/entry';
import { changedRefs } from '../../operations/push';
import { isUndoable } from '../../operations/undo';
import type { App } from '../app';
import { inform, invoke, warn, type Buttons } from '../common/messages';
import { openRequests } from '../pullRequests/open';
import type { OpenRepository } from '../repositories/openRepository';
import { showHookRefusal } from './hookRefusal';

export async function reportOutcome(
  app: App,
  repo: OpenRepository,
  entry: Entry,
  buttons: Buttons = {},
): Promise<void> {
  const { stop, plan, notes, id } = entry;
  const target = { repository: repo.root };
  const tell = entry.kept.length ? warn : inform;
  const recover = { 'Recover…': entry.kept.length > 0 && invoke('recover', target) };
  if (stop?.reason === 'conflict') {
    await vscode.commands.executeCommand('branchwise.conflicts.focus');
    const [first] = repo.conflicts?.files ?? [];
    if (first && !first.resolved) await invoke('openConflict', { ...target, path: first.path })();
  } else if (stop) {
    await vscode.commands.executeCommand('branchwise.operation.focus');
    const error = new BranchwiseError('refused', stop.message, '', stop.output);
    if (stop.hook) void showHookRefusal(app, repo, stop);
    else if (stop.reason === 'check')
      void inform(stop.message, { Continue: invoke('continue', target), Abort: invoke('abort', target) });
    else if (stop.reason === 'failed')
      void app.showFailure(error, { Continue: invoke('continue', target), Abort: invoke('abort', target) });
  } else if (entry.status === 'undone') void tell([`Aborted: ${plan.title}.`, ...notes].join(' '), recover);
  else {
    if (plan.announcement) await app.documents.draft(plan.announcement);
    const pushable =
      changedRefs(entry).length &&
      repo.snapshot?.config.remotes.length &&
      !plan.requests &&
      !plan.steps.some(({ kind }) => kind === 'push');
    // The message stays in the box for as long as an abort could bring the change back.
    if (repo.scm.inputBox.value.trim() === plan.commitMessage) repo.scm.inputBox.value = '';
    if (plan.restoresMessage && !repo.scm.inputBox.value.trim()) repo.scm.inputBox.value = plan.restoresMessage;
    const { requests = [] } = plan;
    const byHand = requests
      .filter(({ url }) => !url)
      .map(({ head, base }) => `Now ask for ${head} to be merged into ${base}.`);
    const reopen = requests.length > 1 ? 'Open the Pull Requests' : 'Open the Pull Request';
    void openRequests(requests);
    void tell([`Done: ${plan.title}.`, ...notes, ...byHand].join(' '), {
      ...recover,
      [reopen]: requests.length > byHand.length && (() => openRequests(requests)),
      'Merge Upwards…': !!plan.thenMergeUp && invoke('mergeUp', { ...target, branch: plan.thenMergeUp }),
      ...buttons,
      'Push…': !!pushable && invoke('push', { ...target, id }),
      'Undo…': isUndoable(entry) && entry.effects.length > 0 && invoke('undo', { ...target, id }),
    });
  }
}
