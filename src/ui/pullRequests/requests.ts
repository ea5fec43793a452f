import { nothingToDo } from '../../git/errors';
import { localBranchOf } from '../../operations/plan/plan';
import { planRequestsFromLocal } from '../../operations/pullRequests/fromLocal';
import { pushedRequests, requestedBase } from '../../operations/pullRequests/inReview';
import { planTopicRequest } from '../../operations/pullRequests/mergeTopic';
import { mergeUpRequests } from '../../operations/pullRequests/mergeUp';
import { planSendAgain } from '../../operations/pullRequests/requests';
import { updateAddress } from '../../operations/pullRequests/requestUrl';
import { noRemote, projectRemote } from '../../operations/pushes/destination';
import { activeBranches, integrationBranch } from '../../workflow/layout';
import { findTopic, requireTopic } from '../../workflow/snapshot';
import type { App } from '../app';
import { chooseBranch, chooseTopic } from '../common/choose';
import { inform, invoke, whileBusy } from '../common/messages';
import type { Target } from '../common/target';
import type { Invocation } from '../invocation';
import { prepareShared, previewAndRun, runPlan } from '../operations/perform';
import { preview } from '../operations/preview';
import type { OpenRepository } from '../repositories/openRepository';
import { withKnownForge } from './knownForge';
import { copyRest, describeRequests, openRequests } from './open';
import { pushErrorHandler } from './refused';
import { watchRequests } from './watch';

export function registerPullRequests(app: App): void {
  const { repositories } = app;
  watchRequests(app);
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
  await previewAndRun(app, repo, () =>
    planRequestsFromLocal(snapshot, [branch ?? snapshot.refs.head.branch ?? 'HEAD']),
  );
}

/** For the given or the current topic, it first pushes what the server lacks. Otherwise it opens a past request again. */
export async function openRequest({ app, repo, target }: Invocation): Promise<void> {
  const { id, branch } = target;
  const snapshot = await repo.fresh();
  const entries = repo.entries.filter((entry) => !id || entry.id === id);
  const again = id && entries[0] && planSendAgain(entries[0].plan);
  if (again && (await repo.connected(snapshot)).connector) {
    await previewAndRun(app, repo, () => again);
    return;
  }
  const requests = pushedRequests(entries);
  const request = requests.find(({ head }) => !branch || head === branch);
  const topic = findTopic(snapshot, branch ?? snapshot.refs.head.branch);
  // The branch of a merge upwards is kept up to date by merging upwards again.
  const isForTopic = topic ? !(branch && request?.mergesUp) : !branch && !request;
  if (!id && isForTopic) return requestTopic(app, repo, { ...target, branch: topic?.name });
  if (!request?.url) throw nothingToDo('The address of that pull request is not known.');
  await openRequests([request]);
  if (request.rest)
    void inform(describeRequests([{ ...request, isUpdate: false }]).join(' '), {
      'Copy the Text': () => copyRest(request),
    });
}

async function requestTopic(app: App, repo: OpenRepository, target: Target): Promise<void> {
  const before = await prepareShared(repo);
  if (!projectRemote(before)) throw noRemote();
  const name = await chooseTopic(
    before,
    target,
    'Open a pull request for which topic?',
    ({ stage }) => stage !== 'empty' && stage !== 'graduated',
  );
  const topic = requireTopic(before, name);
  const published = activeBranches(before).filter(({ remote, role }) => remote && role !== 'throwaway');
  const base =
    target.into ??
    requestedBase(before, topic) ??
    (await chooseBranch(`Ask for ${name} to be merged into which branch?`, published, topic.base, 'its base'));
  const snapshot = await withKnownForge(repo, before);
  const plan = await whileBusy('Comparing with the server', () => planTopicRequest(snapshot, name, base));
  // Its first text may say more, as that of a merge upwards or a backport does.
  const earlier = pushedRequests(repo.entries).find((each) => localBranchOf(each) === name && each.base === base);
  for (const request of earlier ? (plan.requests ?? []) : []) {
    Object.assign(request, { title: earlier?.title, body: earlier?.body });
    updateAddress(request);
  }
  if (plan.steps.length) await preview(app, plan);
  await runPlan(app, repo, plan);
}
