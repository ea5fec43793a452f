import { BranchwiseError, explain, isKind } from '../../git/errors';
import { listCommits, not } from '../../git/log';
import { isLocked } from '../../operations/engine/lock';
import { branchesOn, forkBranches, forkRemotes, type ForkBranch } from '../../operations/fork/branches';
import { planResolveDiverged } from '../../operations/fork/diverged';
import { fetchFork, planSyncFork, rememberUpstream } from '../../operations/fork/sync';
import type { Snapshot } from '../../workflow/snapshot';
import type { App } from '../app';
import { setContext } from '../common/contextKeys';
import { withProgress } from '../common/messages';
import { pickOne } from '../common/pick';
import { prepare, propose } from '../operations/perform';
import type { Session } from '../repositories/openRepository';
import { settings } from '../repositories/settings';
import { commitNodes } from '../views/commits';
import type { Node } from '../views/tree';

/** In the order of the view. */
const STATES: Record<ForkBranch['state'], [icon: string, meaning: string]> = {
  diverged: ['warning list.warningForeground', 'Both have commits of their own. It is never changed unasked.'],
  behind: ['arrow-down', 'Upstream has newer commits. Synchronising fast-forwards the fork.'],
  new: ['add', 'Only upstream has it. Synchronising adds it to the fork.'],
  ahead: ['arrow-up', 'The fork has commits that upstream lacks. It is left alone.'],
  orphaned: ['circle-slash', 'Only the fork has it. It is deleted only if it is exactly what upstream last had.'],
  synchronised: ['check', 'The fork and upstream are the same.'],
};

async function forkRoots(session: Session, limit: number): Promise<Node[]> {
  const { snapshot, git } = session;
  if (!snapshot || !forkRemotes(snapshot)) return [];
  const branches = await session.fact('fork', JSON.stringify([...snapshot.refs.remote]), () => forkBranches(snapshot));
  const order = Object.keys(STATES);
  return branches
    .toSorted((a, b) => order.indexOf(a.state) - order.indexOf(b.state))
    .slice(0, limit)
    .map(({ name, state, upstream, fork }) => {
      const range =
        state === 'behind'
          ? [upstream!, not(fork!)]
          : state === 'ahead' || state === 'diverged'
            ? [fork!, not(upstream!)]
            : undefined;
      const children =
        range &&
        (async (most: number) => commitNodes(session, await listCommits(git, range, [`--max-count=${most}`]), most));
      return {
        label: name,
        description: state,
        icon: STATES[state][0],
        tooltip: `${name}, as of the last fetch. ${STATES[state][1]}`,
        context: `fork ${state}`,
        branch: name,
        children,
      };
    });
}

export function registerFork(app: App): void {
  const { hub, log } = app;
  const lastSeen = new WeakMap<Session, string>();
  /** Repositories in which the user is synchronising by hand. */
  const manual = new WeakSet<Session>();

  /** Notes what upstream has now and, for those who opted in, passes it on to the fork. */
  const afterFetch = async (session: Session, snapshot: Snapshot, upstream: string): Promise<void> => {
    const [before, now] = [lastSeen.get(session), JSON.stringify([...branchesOn(snapshot, upstream)])];
    lastSeen.set(session, now);
    if (before === now) return;
    rememberUpstream(snapshot);
    if (
      !before ||
      !settings().get('syncForkAfterFetch') ||
      manual.has(session) ||
      session.busy ||
      session.operation ||
      isLocked(session.repository)
    )
      return;
    const entry = await session.runner.start(await planSyncFork(snapshot));
    // Nobody is watching, so a refusal must not leave an operation waiting.
    if (entry.stop?.hook) await session.runner.abort();
    log.info(
      entry.stop?.message ?? `${entry.plan.title}: ${entry.plan.steps.map(({ sentence }) => sentence).join('; ')}`,
    );
  };

  app.tree('fork', { on: 'history', roots: forkRoots });
  app.own(
    hub.onDidChange(({ session, kind }) => {
      if (kind !== 'history') return;
      setContext(
        'hasFork',
        hub.sessions.some(({ snapshot }) => snapshot && forkRemotes(snapshot)),
      );
      const remotes = session?.snapshot && forkRemotes(session.snapshot);
      if (remotes)
        afterFetch(session, session.snapshot!, remotes.upstream).catch(
          (error: unknown) => isKind(error, 'nothing-to-do') || log.error(explain(error)),
        );
    }),
  );

  app.command('syncFork', async (session) => {
    manual.add(session);
    try {
      const before = await prepare(session);
      const fetched = await withProgress('Fetching upstream and the fork', (signal) => fetchFork(before, signal));
      const snapshot = await session.fresh();
      await propose(app, session, () => planSyncFork(snapshot, fetched));
    } finally {
      manual.delete(session);
    }
  });

  app.command('resolveDiverged', async (session, { branch }) => {
    if (!branch)
      throw new BranchwiseError('bad-input', 'No branch was given.', 'Choose a diverged branch in the Fork view.');
    const snapshot = await prepare(session);
    const how = await pickOne<'merge' | 'discard'>(`${branch} has diverged`, [
      { label: 'Merge upstream into it', description: 'keeps the fork’s commits', icon: 'git-merge', value: 'merge' },
      {
        label: 'Discard the fork’s commits',
        description: 'makes it the same as upstream; Undo brings them back',
        icon: 'discard',
        value: 'discard',
      },
    ]);
    await propose(app, session, () => planResolveDiverged(snapshot, branch, how));
  });
}
