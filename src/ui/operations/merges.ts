import { BranchwiseError } from '../../git/errors';
import { describeCommits } from '../../git/log';
import { cascadeEdges, planMergeUp, requestedEdges, type MergeUpOptions } from '../../operations/mergeUp/mergeUp';
import { planTopicRequest } from '../../operations/pullRequests/mergeTopic';
import { planMergeUpRequest } from '../../operations/pullRequests/mergeUp';
import { draggedCommits, nextBranchFor, planMergeTopic } from '../../operations/topics/mergeTopic';
import { ownCommits, planMoveTopic } from '../../operations/topics/moveTopic';
import { count, listed } from '../../util/words';
import { activeBranches, branchesAbove, integrationBranch } from '../../workflow/layout';
import { findTopic, oidsOf, type Snapshot } from '../../workflow/snapshot';
import type { App } from '../app';
import { chooseBranch, chooseTopic, commitChoice } from '../common/choose';
import { invoke } from '../common/messages';
import { pickMany, pickOne, prose, type Choice } from '../common/pick';
import { proposeEitherWay } from '../pullRequests/delivery';
import type { Session } from '../repositories/openRepository';
import { proposePicks } from './backport';
import { reviewAdjustment } from './mergeReview';
import { prepareShared, propose } from './perform';

const MOST_LISTED = 500;

export function registerMerges(app: App): void {
  app.command('mergeUp', async (session, { branch, into }) => {
    const snapshot = await prepareShared(session);
    const options = branch ? { from: branch, to: into } : await chooseExtent(snapshot);
    const ours = 'choose' in options ? await chooseOurs(snapshot) : undefined;
    await mergeUp(app, session, snapshot, { ...options, ours });
  });

  app.command('recordAsMerged', async (session, { branch, into }, selection) => {
    const snapshot = await prepareShared(session);
    const given = selection.flatMap(({ commit }) => commit ?? []);
    const ours = given.length ? given : await chooseOurs(snapshot, branch);
    await mergeUp(app, session, snapshot, { from: branch, to: into, ours });
  });

  app.command('mergeTopic', async (session, target) => {
    const snapshot = await prepareShared(session);
    // On an integration branch it means "merge a topic into this one".
    if (!target.into && integrationBranch(snapshot, target.branch)) target = { into: target.branch };
    const name = await chooseTopic(snapshot, target, 'Merge which topic?');
    const topic = findTopic(snapshot, name);
    const lanes = activeBranches(snapshot).filter(
      (lane) => lane.name !== name && (!topic?.mergedInto.includes(lane.name) || topic.revertedIn.includes(lane.name)),
    );
    const into =
      target.into ??
      (await chooseBranch(
        `Merge ${name} into which branch?`,
        lanes,
        topic && nextBranchFor(snapshot, topic)?.name,
        'its next step',
      ));
    await mergeGuarded(app, session, snapshot, name, into);
  });
}

async function mergeUp(app: App, session: Session, snapshot: Snapshot, options: MergeUpOptions): Promise<void> {
  const branches = [...new Set((await requestedEdges(snapshot, options)).map(([, into]) => into))];
  await proposeEitherWay(app, session, snapshot, {
    branches,
    isMergeUp: true,
    // A request carries only what the project has, so an unpushed commit has to go directly.
    isDirectOnly: !hasPublishedWork(snapshot, branches),
    make: (known, byRequest) => (byRequest ? planMergeUpRequest(known, options) : planMergeUp(known, options)),
    adjustments: (plan) => [reviewAdjustment(plan, app.context.workspaceState)],
  });
}

function hasPublishedWork({ integration }: Snapshot, targets: string[]): boolean {
  const unpushed = new Set(integration.flatMap((lane) => lane.unpushed));
  const edges = integration.flatMap(({ waiting }) => waiting).filter(({ into }) => targets.includes(into));
  return !unpushed.size || edges.some(({ commits }) => commits.some((node) => !unpushed.has(node)));
}

async function chooseExtent(snapshot: Snapshot): Promise<{ from?: string; to?: string; choose?: true }> {
  const waiting = snapshot.integration.flatMap(({ name, waiting: each }) =>
    each.filter(({ commits }) => commits.length).map((edge) => ({ name, ...edge })),
  );
  if (!waiting.length) return {};
  const [first] = waiting;
  const reached = [...new Set(waiting.flatMap(({ name }) => branchesAbove(snapshot, name).map((lane) => lane.name)))];
  const steps = waiting.map(({ name, into, changes }) => ({
    label: `Only ${name} into ${into}`,
    description: count(changes.length, 'change'),
    icon: 'arrow-up',
    value: { from: name, to: into },
  }));
  return pickOne<{ from?: string; to?: string; choose?: true }>('Merge Upwards', [
    { label: 'All the way', description: `from ${first!.name} into ${listed(reached)}`, icon: 'fold-up', value: {} },
    ...(cascadeEdges(snapshot, {}).length > 1 ? steps : []),
    {
      label: 'All the way, leaving out some changes…',
      description: 'such as a version bump',
      icon: 'exclude',
      value: { choose: true },
    },
  ]);
}

async function chooseOurs(snapshot: Snapshot, from?: string): Promise<string[]> {
  const lanes = from ? [integrationBranch(snapshot, from) ?? []].flat() : snapshot.integration;
  const nodes = [...new Set(lanes.flatMap(({ waiting }) => waiting.flatMap(({ commits }) => commits)))];
  if (!nodes.length) throw new BranchwiseError('nothing-to-do', 'No commits are waiting to be merged upwards.');
  const commits = await describeCommits(snapshot.repository.git, oidsOf(snapshot, nodes.slice(0, MOST_LISTED)));
  return pickMany(
    'Whose changes should stay behind?',
    commits.map(commitChoice),
    'They are recorded as merged, so they are never offered again',
  );
}

/** Merges, after offering the better ways when that would drag newer history into an older branch. */
async function mergeGuarded(app: App, session: Session, snapshot: Snapshot, name: string, into: string): Promise<void> {
  const dragged = draggedCommits(snapshot, name, into);
  const topic = findTopic(snapshot, name);
  const merge = (): Promise<unknown> =>
    proposeEitherWay(app, session, snapshot, {
      branches: [into],
      make: (known, byRequest) => (byRequest ? planTopicRequest(known, name, into) : planMergeTopic(known, name, into)),
    });
  if (!dragged.count) return void (await merge());
  const then = { [`Merge into ${into}…`]: invoke('mergeTopic', { repository: session.root, branch: name, into }) };
  const rebase = (): Promise<unknown> => propose(app, session, () => planMoveTopic(snapshot, name, into), then);
  const pick = async (): Promise<unknown> => {
    const oids = (await ownCommits(snapshot, topic!)).map(({ oid }) => oid);
    return proposePicks(app, session, snapshot, new Map([[into, oids]]));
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
          value: pick,
          active: topic.mergedInto.length > 0,
        },
      ]
    : [
        {
          label: 'Cherry-pick some commits instead',
          icon: 'git-commit',
          value: invoke('pickDown', { repository: session.root, into }),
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
