import { BranchwiseError, isKind } from '../../git/errors';
import { HEADS } from '../../git/refs';
import type { Entry } from '../../operations/engine/entry';
import { isLocked } from '../../operations/engine/lock';
import { changedRefs, planPush } from '../../operations/push';
import { lastUndoable, planUndo } from '../../operations/undo';
import type { App } from '../app';
import { setContext } from '../common/contextKeys';
import { pickMany } from '../common/pick';
import { offerRequest } from '../pullRequests/refused';
import type { Session } from '../repositories/openRepository';
import { registerPicks } from './backport';
import { registerMerges } from './merges';
import { prepare, propose } from './perform';
import { registerPlaceFix } from './placeFix';
import { registerStopped, resume } from './stopped';
import { registerTopics } from './topics';
import { journalRoots, operationRoots } from './views';

function entryFor(session: Session, id: string): Entry {
  const entry = session.runner.journal.entries().find((each) => each.id === id);
  if (entry) return entry;
  throw new BranchwiseError('bad-input', 'That operation is no longer in the journal.');
}

export function registerOperations(app: App): void {
  const { hub } = app;
  const operation = app.tree('operation', { on: 'files', roots: operationRoots });
  app.tree('journal', {
    on: 'files',
    roots: journalRoots,
    fingerprint: ({ entries }) => entries.map(({ id, status }) => id + status).join(),
  });
  registerMerges(app);
  registerPicks(app);
  registerPlaceFix(app);
  registerTopics(app);
  registerStopped(app);

  app.own(
    hub.onDidChange(({ session, kind }) => {
      // A short operation that runs through must not make the view flash up.
      const open = hub.sessions.flatMap((each) =>
        each.operation && (each.operation.stop || !each.busy) ? each.operation : [],
      );
      setContext('operation', open.length > 0);
      setContext(
        'hasJournal',
        hub.sessions.some(({ entries }) => entries.some(({ status }) => status === 'done' || status === 'undone')),
      );
      operation.view.description = open.length === 1 ? open[0]!.plan.title : undefined;
      if (session?.operation && kind === 'files') void app.guard(() => carryOn(app, session));
    }),
  );

  app.command('undo', async (session, { id }) => {
    const { repository } = await prepare(session);
    await propose(app, session, () => planUndo(repository, id ? entryFor(session, id) : lastUndoable(session.entries)));
  });

  app.command('push', async (session, { id }, selection) => {
    const snapshot = await prepare(session);
    let refs = id
      ? changedRefs(entryFor(session, id))
      : selection.flatMap(({ branch }) => (branch ? HEADS + branch : []));
    if (!refs.length) {
      const differing = [...snapshot.branches.values()].filter(({ local, remote }) => local && local !== remote?.oid);
      if (!differing.length) throw new BranchwiseError('nothing-to-do', 'The remote already has everything.');
      const choices = differing.map(({ name, remote }) => ({
        label: name,
        description: remote ? '' : 'not published yet',
        value: HEADS + name,
        active: name === snapshot.refs.head.branch,
      }));
      refs = await pickMany('Push which branches?', choices);
    }
    try {
      await propose(app, session, () => planPush(snapshot, refs));
    } catch (error) {
      if (!isKind(error, 'push-refused') || !(await offerRequest(app, session, refs, error.output))) throw error;
    }
  });
}

/** Goes on by itself once the user has committed the resolution, in the editor or a terminal. */
async function carryOn(app: App, session: Session): Promise<void> {
  const idle = (): boolean =>
    !session.busy && !isLocked(session.repository) && session.operation?.worktree === session.root;
  if (idle() && !session.conflicts && (await session.runner.finishedByHand(session.operation!)) && idle())
    await resume(app, session);
}
