import { BranchwiseError } from '../../git/errors';
import { planRequestsFromLocal } from '../../operations/pullRequests/fromLocal';
import { mergeUpRequests } from '../../operations/pullRequests/mergeUp';
import { integrationBranch } from '../../workflow/layout';
import type { App } from '../app';
import { inform, invoke } from '../common/messages';
import { prepareShared, propose } from '../operations/perform';
import type { Session } from '../repositories/openRepository';
import { withKnownForge } from './delivery';
import { openRequests } from './open';
import { pushErrorHandler } from './refused';

export function registerPullRequests(app: App): void {
  const { hub } = app;
  const open = new Set<string | undefined>();
  const announceMerged = ({ snapshot, entries, root }: Session): void => {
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
  app.own(hub.onDidChange(({ session, kind }) => session && kind === 'files' && announceMerged(session)));
  hub.withGitApi((api) => app.own(api.registerPushErrorHandler(pushErrorHandler(app))));

  app.command('requestUnpushed', async (session, { branch }) => {
    const snapshot = await withKnownForge(session, await prepareShared(session));
    await propose(app, session, () => planRequestsFromLocal(snapshot, [branch ?? snapshot.refs.head.branch ?? 'HEAD']));
  });

  app.command('openRequest', async ({ entries }, { id, branch }) => {
    const requests = entries.filter((entry) => !id || entry.id === id).flatMap(({ plan }) => plan.requests ?? []);
    const request = requests.find(({ head }) => !branch || head === branch);
    if (!request?.url) throw new BranchwiseError('nothing-to-do', 'The address of that pull request is not known.');
    await openRequests([request]);
  });
}
