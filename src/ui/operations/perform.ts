// Takes a plan from its preview to its end, and tells the user how it went.
import * as vscode from 'vscode';
import { BranchwiseError } from '../../git/errors';
import { requireRecentGit } from '../../git/repository';
import type { Entry } from '../../operations/engine/entry';
import type { RunOptions } from '../../operations/engine/operation';
import { fetchFirst } from '../../operations/fetchFirst';
import { isBranchStep, type Plan } from '../../operations/plan/plan';
import { projectRemote } from '../../operations/pullRequests/forge';
import { changedRefs } from '../../operations/push';
import { isUndoable } from '../../operations/undo';
import type { Snapshot } from '../../workflow/snapshot';
import type { App } from '../app';
import { inform, invoke, showFailure, warn, whileBusy, withProgress, type Buttons } from '../common/messages';
import { openRequests } from '../pullRequests/open';
import { saveEditors } from '../repositories/editors';
import type { Session } from '../repositories/openRepository';
import { showHookRefusal } from './hookRefusal';
import { runCheck } from './mergeReview';
import { preview } from './preview';
import { askAboutUnstaged, askWhereToResolve } from './questions';

/** A fresh snapshot, once it is clear that an operation could start. */
export async function prepare(session: Session): Promise<Snapshot> {
  await requireRecentGit(session.git);
  session.runner.requireIdle();
  return session.fresh();
}

/** The same for a plan that touches shared branches: it fetches them first. */
export async function prepareShared(session: Session): Promise<Snapshot> {
  const before = await prepare(session);
  const remote = projectRemote(before);
  if (!remote) return before;
  const fetchProblem = await withProgress(`Fetching ${remote}. Cancel goes on without it`, (signal) =>
    fetchFirst(before, remote, session.git.with({ signal })),
  );
  return { ...(await session.fresh()), fetchProblem };
}

export async function propose(
  app: App,
  session: Session,
  make: () => Promise<Plan> | Plan,
  buttons?: Buttons,
): Promise<Entry> {
  const plan = await whileBusy('Trying the steps in memory', make);
  await preview(app, plan);
  return runPlan(app, session, plan, buttons);
}

export async function runPlan(app: App, session: Session, plan: Plan, buttons?: Buttons): Promise<Entry> {
  // An unsaved editor would otherwise be saved later, over the file of another branch.
  if (
    plan.steps.some(
      (step) => step.kind === 'check' || (isBranchStep(step) && (step.checkout || step.conflicts?.length)),
    )
  )
    await saveEditors(session.root);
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
      work({
        signal,
        runCheck: (check, folder) => runCheck(session, check, folder),
        onStep: ({ sentence }, index, total) => report(sentence, index ? 100 / total : 0),
      }),
    );
  } finally {
    await session.refresh();
    session.busy = false;
    await session.refresh('files');
    void session.scm.status();
  }
  const { stop, plan } = entry;
  const resume = (answer: RunOptions): Promise<Entry> =>
    drive(app, session, plan.title, (options) => session.runner.resume({ ...options, ...answer }), buttons);
  if (stop?.reason === 'unstaged') return resume({ unstaged: await askAboutUnstaged(stop.paths!) });
  if (stop?.reason === 'needs-room') {
    const place = await askWhereToResolve(stop);
    return place === 'abort'
      ? drive(app, session, plan.title, () => session.runner.abort())
      : resume({ resolveIn: place });
  }
  await report(app, session, entry, buttons);
  return entry;
}

async function report(app: App, session: Session, entry: Entry, buttons: Buttons = {}): Promise<void> {
  const { stop, plan, notes, id } = entry;
  const target = { repository: session.root };
  const tell = entry.kept.length ? warn : inform;
  const recover = { 'Recover…': entry.kept.length > 0 && invoke('recover', target) };
  if (stop?.reason === 'conflict') {
    await vscode.commands.executeCommand('branchwise.conflicts.focus');
    const [first] = session.conflicts?.files ?? [];
    if (first && !first.resolved) await invoke('openConflict', { ...target, path: first.path })();
  } else if (stop) {
    await vscode.commands.executeCommand('branchwise.operation.focus');
    const error = new BranchwiseError('refused', stop.message, '', stop.output);
    if (stop.hook) void showHookRefusal(app, session, stop);
    else if (stop.reason === 'check')
      void inform(stop.message, { Continue: invoke('continue', target), Abort: invoke('abort', target) });
    else if (stop.reason === 'failed')
      void showFailure(app, error, { Continue: invoke('continue', target), Abort: invoke('abort', target) });
  } else if (entry.status === 'undone') void tell([`Aborted: ${plan.title}.`, ...notes].join(' '), recover);
  else {
    if (plan.announcement) await app.documents.draft(plan.announcement);
    const pushable =
      changedRefs(entry).length &&
      session.snapshot?.config.remotes.length &&
      !plan.requests &&
      !plan.steps.some(({ kind }) => kind === 'push');
    // The message stays in the box for as long as an abort could bring the change back.
    if (session.scm.inputBox.value.trim() === plan.commitMessage) session.scm.inputBox.value = '';
    if (plan.restoresMessage && !session.scm.inputBox.value.trim()) session.scm.inputBox.value = plan.restoresMessage;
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
