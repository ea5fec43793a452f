// Takes a plan from its preview to its end, and tells the user how it went.
import * as vscode from 'vscode';
import { BranchwiseError } from '../../git/errors';
import { requireRecentGit } from '../../git/repository';
import type { Entry } from '../../operations/engine/journal';
import type { RunOptions } from '../../operations/engine/run';
import type { Plan } from '../../operations/plan';
import { changedRefs } from '../../operations/push';
import { isUndoable } from '../../operations/undo';
import type { Snapshot } from '../../workflow/snapshot';
import type { App } from '../app';
import { inform, invoke, showFailure, whileBusy, withProgress, type Buttons } from '../common/messages';
import { pickOne, prose } from '../common/pick';
import type { Session } from '../repositories/session';
import { preview } from './preview';

/** A fresh snapshot, once it is clear that an operation could start. */
export async function prepare(session: Session): Promise<Snapshot> {
  await requireRecentGit(session.git);
  session.runner.requireIdle();
  return session.fresh();
}

export async function propose(
  app: App,
  session: Session,
  make: () => Promise<Plan> | Plan,
  buttons?: Buttons,
): Promise<Entry> {
  const plan = await whileBusy('Trying the steps in memory', make);
  await preview(app, plan);
  return drive(app, session, plan.title, (options) => session.runner.start(plan, options), buttons);
}

export async function drive(
  app: App,
  session: Session,
  title: string,
  work: (options: RunOptions) => Promise<Entry>,
  buttons?: Buttons,
): Promise<Entry> {
  if (session.busy) throw new BranchwiseError('busy', 'An operation is running.', 'Wait for it to finish.');
  session.busy = true;
  let entry: Entry;
  try {
    entry = await withProgress(title, (signal, report) =>
      work({ signal, onStep: ({ sentence }, index, total) => report(sentence, index ? 100 / total : 0) }),
    );
  } finally {
    await session.refresh();
    session.busy = false;
    await session.refresh('files');
    void session.scm.status();
  }
  if (entry.stop?.reason === 'needs-room') return makeRoom(app, session, entry);
  await report(app, session, entry, buttons);
  return entry;
}

async function makeRoom(app: App, session: Session, { plan, stop }: Entry): Promise<Entry> {
  const room = await pickOne<RunOptions['room'] | 'abort'>(
    'You have uncommitted changes. Where do you want to resolve the conflict?',
    [
      {
        label: 'Here, with my changes stashed',
        detail: 'They are set aside now and put back at the end.',
        icon: 'archive',
        value: 'stash',
      },
      {
        label: 'In a separate worktree',
        detail: 'A second copy of the files. This one is not touched.',
        icon: 'multiple-windows',
        value: 'worktree',
      },
      { label: 'Abort', detail: 'Take back the steps so far.', icon: 'discard', value: 'abort' },
      { heading: 'the conflict' },
      ...prose(stop!.message, 'warning'),
    ],
  );
  return drive(app, session, plan.title, (options) =>
    room === 'abort' ? session.runner.abort() : session.runner.resume({ ...options, room }),
  );
}

async function report(app: App, session: Session, entry: Entry, buttons: Buttons = {}): Promise<void> {
  const { stop, plan, notes, id } = entry;
  const target = { repository: session.root };
  if (stop?.reason === 'conflict') {
    await vscode.commands.executeCommand('branchwise.conflicts.focus');
    const [first] = session.conflicts?.files ?? [];
    if (first && !first.resolved) await invoke('openConflict', { ...target, path: first.path })();
  } else if (stop) {
    await vscode.commands.executeCommand('branchwise.operation.focus');
    const error = new BranchwiseError('refused', stop.message, '', stop.output);
    if (stop.reason === 'failed')
      void showFailure(app, error, { Continue: invoke('continue', target), Abort: invoke('abort', target) });
  } else if (entry.status === 'undone') void inform([`Aborted: ${plan.title}.`, ...notes].join(' '));
  else {
    if (plan.announcement) await app.documents.draft(plan.announcement);
    const pushable =
      changedRefs(entry).length &&
      session.snapshot?.config.remotes.length &&
      !plan.steps.some(({ kind }) => kind === 'push');
    void inform([`Done: ${plan.title}.`, ...notes].join(' '), {
      'Merge Upwards…': !!plan.thenMergeUp && invoke('mergeUp', { ...target, branch: plan.thenMergeUp }),
      ...buttons,
      'Push…': !!pushable && invoke('push', { ...target, id }),
      'Undo…': isUndoable(entry) && entry.effects.length > 0 && invoke('undo', { ...target, id }),
    });
  }
}
