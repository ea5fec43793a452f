import { workflowName } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import type { App } from '../app';
import { lookAtRequestsAnew } from '../pullRequests/watch';
import type { OpenRepository } from '../repositories/openRepository';
import { isOn, turn } from '../repositories/settings';
import { branchRoots } from './branches';
import { topicRoots } from './topics';

const ONE_BRANCH =
  'This repository has one long-lived branch, so every fix belongs there. Warnings, merges upwards and backports begin with a second one.';

/** A shallow clone may only seem so, and has a row that says that. */
const hasOneBranch = ({ integration, shallow }: Snapshot): boolean => integration.length === 1 && !shallow;

export function registerSidebar(app: App): void {
  const { repositories } = app;
  const withRemote = (): boolean => isOn('showRemoteTopics');
  // A click that lands during a redraw loses its row, so there is none without a change.
  const fingerprint = ({ snapshot, problem }: OpenRepository): string => {
    const { refs, config, policy, team, shallow } = snapshot ?? {};
    const tips = refs && [...refs.local, ...refs.remote, refs.tags.size, refs.head];
    return JSON.stringify([
      repositories.availability,
      withRemote(),
      problem,
      tips,
      config?.raw,
      policy,
      team?.text,
      shallow,
    ]);
  };
  const landedTopics = (): string =>
    repositories.all
      .flatMap(({ snapshot, landings }) => landings.apply(snapshot?.topics ?? []))
      .flatMap(({ name, landed, reached }) => (landed ? `${name} ${landed} ${reached}` : []))
      .join();
  let landed = '';
  const branches = app.tree('branches', {
    on: 'history',
    fingerprint,
    roots: (repo) => (repositories.availability === 'ready' ? branchRoots(repo, repositories.oldGit) : []),
  });
  app.tree('topics', {
    on: 'history',
    fingerprint,
    roots: (repo) => topicRoots(repo, withRemote()),
  });
  app.whileShown(() => {
    for (const repo of repositories.oldGit ? [] : repositories.all) repo.findLandings(withRemote());
  });

  app.own(
    repositories.onDidChange(({ kind }) => {
      const before = landed;
      if (kind !== 'files') landed = landedTopics();
      if (landed !== before) for (const name of ['topics', 'branches', 'fork']) app.trees.get(name)?.redraw();
      if (kind !== 'history') return;
      const snapshots = repositories.all.flatMap(({ snapshot }) => snapshot ?? []);
      const only = snapshots.length === 1 ? snapshots[0] : undefined;
      branches.view.description = only && only.integration.length > 1 ? workflowName(only) : undefined;
      branches.view.message = only && hasOneBranch(only) ? ONE_BRANCH : undefined;
    }),
  );
}

export const setRemoteTopicsShown = (isShown: boolean): Thenable<void> => turn('showRemoteTopics', isShown);

export async function refreshSidebar({ repositories, trees }: App): Promise<void> {
  await Promise.all(repositories.all.map((repo) => repo.refresh()));
  repositories.all.forEach(lookAtRequestsAnew);
  for (const name of ['branches', 'topics']) trees.get(name)?.redraw();
}
