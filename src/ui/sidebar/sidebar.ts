import * as vscode from 'vscode';
import { workflowName } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import type { App } from '../app';
import { setContext } from '../common/contextKeys';
import type { Session } from '../repositories/openRepository';
import { settings } from '../repositories/settings';
import { openCommit } from '../views/commits';
import { branchRoots } from './branches';
import { registerDoubts } from './doubts';
import { topicRoots } from './topics';

export function registerSidebar(app: App): void {
  const { hub } = app;
  const withRemote = (): boolean => settings().get('showRemoteTopics', false);
  // A click that lands during a redraw loses its row, so there is none without a change.
  const fingerprint = ({ snapshot, problem }: Session): string => {
    const { refs, config, policy, team, shallow } = snapshot ?? {};
    const tips = refs && [...refs.local, ...refs.remote, refs.tags.size, refs.head];
    return JSON.stringify([hub.availability, withRemote(), problem, tips, config?.raw, policy, team?.text, shallow]);
  };
  const landedTopics = (): string =>
    hub.sessions
      .flatMap(({ snapshot, landings }) => landings.apply(snapshot?.topics ?? []))
      .flatMap(({ name, landed, reached }) => (landed ? `${name} ${landed} ${reached}` : []))
      .join();
  let landed = '';
  const branches = app.tree('branches', {
    on: 'history',
    fingerprint,
    roots: (session) => (hub.availability === 'ready' ? branchRoots(session, hub.oldGit) : []),
  });
  const topics = app.tree('topics', {
    on: 'history',
    fingerprint,
    roots: (session) => topicRoots(session, withRemote()),
  });
  app.whileShown(() => {
    for (const session of hub.oldGit ? [] : hub.sessions) session.findLandings(withRemote());
  });
  registerDoubts(app);

  app.own(
    hub.onDidChange(({ kind }) => {
      const before = landed;
      if (kind !== 'files') landed = landedTopics();
      if (landed !== before) topics.redraw();
      if (kind !== 'history') return;
      const snapshots = hub.sessions.flatMap(({ snapshot }) => snapshot ?? []);
      const any = (key: string, holds: (snapshot: Snapshot) => unknown): void => setContext(key, snapshots.some(holds));
      any('hasRemote', ({ config }) => config.remotes.length);
      any('hasTopics', ({ topics }) => topics.length);
      any('hasRemoteTopics', ({ topics }) => topics.some(({ local }) => !local));
      any('mergesUp', ({ integration }) => integration.some(({ mergesInto }) => mergesInto.length));
      any('hasOlder', ({ integration }) => integration.filter(({ retired }) => !retired).length > 1);
      any('hasTesting', ({ integration }) => integration.some(({ role, retired }) => role === 'testing' && !retired));
      const only = snapshots.length === 1 && snapshots[0]!.integration.length > 1 ? snapshots[0] : undefined;
      branches.view.description = only && workflowName(only);
    }),
  );

  const showRemote = (value: boolean) => () =>
    settings().update('showRemoteTopics', value, vscode.ConfigurationTarget.Global);
  app.globalCommand('showRemoteTopics', showRemote(true));
  app.globalCommand('hideRemoteTopics', showRemote(false));
  app.globalCommand('refresh', async () => {
    await Promise.all(hub.sessions.map((session) => session.refresh()));
    for (const tree of [branches, topics]) tree.redraw();
  });
  app.globalCommand('showLog', () => app.log.show());
  app.command('openCommit', (session, target) => openCommit(session, target));
}
