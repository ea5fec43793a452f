import { planTopicRequest } from '../../operations/pullRequests/mergeTopic';
import { draggedCommits, graduatedFixes, nextBranchFor, planMergeTopic } from '../../operations/topics/mergeTopic';
import { ownCommits, planMoveTopic } from '../../operations/topics/moveTopic';
import { count } from '../../util/words';
import { activeBranches, integrationBranch } from '../../workflow/layout';
import { findTopic, type Snapshot } from '../../workflow/snapshot';
import type { Topic } from '../../workflow/topics/topics';
import type { App } from '../app';
import { chooseBranch, chooseTopic } from '../common/choose';
import { invoke } from '../common/messages';
import { pickOne, prose, type Choice } from '../common/questions';
import type { Invocation } from '../invocation';
import { proposeEitherWay } from '../pullRequests/delivery';
import type { OpenRepository } from '../repositories/openRepository';
import { proposeBackport } from './backport';
import { prepareShared, previewAndRun } from './perform';

/** Merges, after offering the better ways when that would drag newer history into an older branch. */
async function mergeGuarded(
  app: App,
  repo: OpenRepository,
  snapshot: Snapshot,
  name: string,
  into: string,
): Promise<void> {
  const dragged = draggedCommits(snapshot, name, into);
  const topic = findTopic(snapshot, name);
  const merge = (): Promise<unknown> =>
    proposeEitherWay(app, repo, snapshot, {
      branches: [into],
      make: (known, byRequest) => (byRequest ? planTopicRequest(known, name, into) : planMergeTopic(known, name, into)),
    });
  if (!dragged.count) {
    await merge();
    return;
  }
  const then = { [`Merge into ${into}…`]: invoke('mergeTopic', { repository: repo.root, branch: name, into }) };
  const rebase = (): Promise<unknown> => previewAndRun(app, repo, () => planMoveTopic(snapshot, name, into), then);
  const pick = async (picked: Topic): Promise<unknown> => {
    const oids = (await ownCommits(snapshot, picked)).map(({ oid }) => oid);
    return proposeBackport(app, repo, snapshot, { changes: oids, targets: [into] });
  };
  const better: Choice<() => unknown>[] = topic
    ? [
        {
          label: `Rebase ${name} onto ${into}`,
          description: 'then it can be merged alone',
          icon: 'git-pull-request',
          value: rebase,
        },
        {
          label: `Cherry-pick its ${count(topic.commits.length, 'commit')}`,
          description: 'leaves the topic as it is',
          icon: 'git-commit',
          value: () => pick(topic),
          active: topic.mergedInto.length > 0,
        },
      ]
    : [
        {
          label: 'Cherry-pick some commits instead',
          icon: 'git-commit',
          value: invoke('pickDown', { repository: repo.root, into }),
        },
      ];
  const why = `${name} holds ${count(dragged.count, 'commit')} of ${dragged.from ?? 'newer branches'} that ${into} does not have. A merge would bring all of them.`;
  const chosen = await pickOne(`This merge would drag newer history into ${into}`, [
    ...better,
    { label: 'Merge anyway', icon: 'warning', value: merge },
    { heading: 'why' },
    ...prose(why, 'info'),
  ]);
  await chosen();
}

export async function mergeTopic({ app, repo, target }: Invocation): Promise<void> {
  const snapshot = await prepareShared(repo);
  // On an integration branch it means "merge a topic into this one".
  if (!target.into && integrationBranch(snapshot, target.branch)) target = { into: target.branch };
  const name = await chooseTopic(snapshot, target, 'Merge which topic?');
  const topic = findTopic(snapshot, name);
  const branches = activeBranches(snapshot).filter(
    (branch) =>
      branch.name !== name && (!topic?.mergedInto.includes(branch.name) || topic.revertedIn.includes(branch.name)),
  );
  const into =
    target.into ??
    (await chooseBranch(
      `Merge ${name} into which branch?`,
      branches,
      topic && nextBranchFor(snapshot, topic, await graduatedFixes(snapshot, [topic]))?.name,
      'its next step',
    ));
  await mergeGuarded(app, repo, snapshot, name, into);
}
