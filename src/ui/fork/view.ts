import { isKind } from '../../git/errors';
import { listCommits, not } from '../../git/log';
import { stopOf } from '../../operations/engine/entry';
import { isLocked } from '../../operations/engine/lock';
import { isHookStop } from '../../operations/engine/stop';
import { branchesOn, forkBranches, type ForkBranch } from '../../operations/fork/branches';
import { Runner } from '../../operations/engine/runner';
import { planSyncFork, rememberUpstream } from '../../operations/fork/sync';
import { pushedRequests } from '../../operations/pullRequests/inReview';
import { forkRemotes } from '../../workflow/branches/forkRemotes';
import { requestOfBranch } from '../../workflow/requests/known';
import type { Snapshot } from '../../workflow/snapshot';
import type { App } from '../app';
import type { OpenRepository } from '../repositories/openRepository';
import { isOn } from '../repositories/settings';
import { commitNodes } from '../views/commits';
import type { TreeNode } from '../views/tree';
import { syncingByHand } from './sync';

/** In the order of the view. */
const STATES: Record<ForkBranch['state'], [icon: string, meaning: string]> = {
  diverged: ['warning list.warningForeground', 'Both have commits of their own. It is never changed unasked.'],
  behind: ['arrow-down', 'Upstream has newer commits. Synchronising fast-forwards the fork.'],
  new: ['add', 'Only upstream has it. Synchronising adds it to the fork.'],
  ahead: ['arrow-up', 'The fork has commits that upstream lacks. It is left alone.'],
  topic: [
    'git-branch',
    'Only the fork has it, as a pull request’s branch would. Delete Merged Branches removes it once it is merged.',
  ],
  orphaned: [
    'circle-slash',
    'Upstream has deleted it. Synchronising does the same, if it is exactly what upstream last had.',
  ],
  synchronised: ['check', 'The fork and upstream are the same.'],
};

/** What the fork is behind by, or else what it has of its own. */
function differingCommits({ state, upstream, fork }: ForkBranch): string[] | undefined {
  if (!upstream || !fork || state === 'synchronised') return undefined;
  return state === 'behind' ? [upstream, not(fork)] : [fork, not(upstream)];
}

function describeTopic(
  { landings, requests, entries }: OpenRepository,
  snapshot: Snapshot,
  branch: ForkBranch,
): string {
  const { name, fork = '' } = branch;
  const onForge = requests && requestOfBranch(requests, name, [fork]);
  if (onForge) return `${onForge.id} into ${onForge.base}, ${onForge.state}`;
  const [topic] = landings.apply(snapshot.topics.filter((each) => each.name === name));
  if (topic?.stage === 'graduated') return `${topic.landed ?? 'merged'} into ${topic.reached}`;
  const request = topic?.stage !== 'empty' && pushedRequests(entries).find(({ head }) => head === name);
  return request ? `pull request into ${request.base}` : 'topic';
}

async function forkRoots(repo: OpenRepository, limit: number): Promise<TreeNode[]> {
  const { snapshot, git } = repo;
  if (!snapshot || !forkRemotes(snapshot)) return [];
  const branches = await repo.fact('fork', JSON.stringify([...snapshot.refs.remote]), () => forkBranches(snapshot));
  const order = Object.keys(STATES);
  return branches
    .toSorted((a, b) => order.indexOf(a.state) - order.indexOf(b.state))
    .slice(0, limit)
    .map((branch) => {
      const { name, state } = branch;
      const range = differingCommits(branch);
      const children =
        range &&
        (async (most: number) => commitNodes(repo, await listCommits(git, range, [`--max-count=${most}`]), most));
      return {
        label: name,
        description: state === 'topic' ? describeTopic(repo, snapshot, branch) : state,
        icon: STATES[state][0],
        tooltip: `${name}, as of the last fetch. ${STATES[state][1]}`,
        context: `fork ${state}`,
        branch: name,
        children,
      };
    });
}

export function registerFork(app: App): void {
  const { repositories, log } = app;
  const lastSeen = new WeakMap<OpenRepository, string>();

  /** Notes what upstream has now and, for those who opted in, passes it on to the fork. */
  const afterFetch = async (repo: OpenRepository, snapshot: Snapshot, upstream: string): Promise<void> => {
    const [before, now] = [lastSeen.get(repo), JSON.stringify([...branchesOn(snapshot, upstream)])];
    lastSeen.set(repo, now);
    if (before === now) return;
    rememberUpstream(snapshot);
    if (
      !before ||
      !isOn('syncForkAfterFetch') ||
      syncingByHand.has(repo) ||
      repo.busy ||
      repo.operation ||
      isLocked(repo.repository)
    )
      return;
    const entry = await repo.runner.start(await planSyncFork(snapshot));
    // Nobody is watching, so a refusal must not leave an operation waiting.
    if (isHookStop(stopOf(entry))) await new Runner(repo.repository).abort();
    log.info(
      stopOf(entry)?.message ?? `${entry.plan.title}: ${entry.plan.steps.map(({ sentence }) => sentence).join('; ')}`,
    );
  };

  app.tree('fork', { on: 'history', roots: forkRoots });
  app.own(
    repositories.onDidChange(({ repo, kind }) => {
      if (kind !== 'history' || !repo?.snapshot) return;
      const remotes = forkRemotes(repo.snapshot);
      if (remotes)
        afterFetch(repo, repo.snapshot, remotes.upstream).catch(
          (error: unknown) => isKind(error, 'nothing-to-do') || log.failure(error),
        );
    }),
  );
}
