import { BranchwiseError } from '../../git/errors';
import { planRequestsFromLocal } from '../../operations/pullRequests/fromLocal';
import { mergeUpRequests } from '../../operations/pullRequests/mergeUp';
import { integrationBranch } from '../../workflow/layout';
import type { App } from '../app';
import { inform, invoke } from '../common/messages';
import type { Invocation } from '../invocation';
import { prepareShared, propose } from '../operations/perform';
import type { OpenRepository } from '../repositories/openRepository';
import { withKnownForge } from './delivery';
import { openRequests } from './open';
import { pushErrorHandler } from './refused';

export function registerPullRequests(app: App): void {
  const { repositories } = app;
  const open = new Set<string | undefined>();
  const announceMerged = ({ snapshot, entries, root }: OpenRepository): void => {
    for (const { base, mergesUp, mergedTip, isMerged } of snapshot ? mergeUpRequests(snapshot, entries) : []) {
      if (!isMerged) open.add(mergedTip);
      if (!isMerged || !snapshot || !open.delete(mergedTip)) continue;
      const next = integrationBranch(snapshot, base)?.waiting.find(({ commits }) => commits.length);
      if (!next) continue;
      void inform(`${mergesUp} has been merged into ${base}. The next step is ${base} into ${next.into}.`, {
        'Merge Upwards…': invoke('mergeUp', { repository: root, branch: base }),
      });
    }
  };
  app.own(repositories.onDidChange(({ repo, kind }) => repo && kind === 'files' && announceMerged(repo)));
  repositories.withGitApi((api) => app.own(api.registerPushErrorHandler(pushErrorHandler(app))));
}

export async function requestUnpushed({ app, repo, target: { branch } }: Invocation): Promise<void> {
  const snapshot = await withKnownForge(repo, await prepareShared(repo));
  await propose(app, repo, () => planRequestsFromLocal(snapshot, [branch ?? snapshot.refs.head.branch ?? 'HEAD']));
}

export async function openRequest({ repo: { entries }, target: { id, branch } }: Invocation): Promise<void> {
  const requests = entries.filter((entry) => !id || entry.id === id).flatMap(({ plan }) => plan.requests ?? []);
  const request = requests.find(({ head }) => !branch || head === branch);
  if (!request?.url) throw new BranchwiseError('nothing-to-do', 'The address of that pull request is not known.');
  await openRequests([request]);
}
