import { nothingToDo } from '../../git/errors';
import { cascadeEdges, planMergeUp, requestedEdges, type MergeUpOptions } from '../../operations/mergeUp/mergeUp';
import type { Plan } from '../../operations/plan/plan';
import { planMergeUpRequest } from '../../operations/pullRequests/mergeUp';
import { count, listed } from '../../util/words';
import { branchesAbove, integrationBranch } from '../../workflow/layout';
import { commitsAt, type Snapshot } from '../../workflow/snapshot';
import type { App } from '../app';
import { commitChoice } from '../common/choose';
import { pickMany, pickOne } from '../common/questions';
import type { Invocation } from '../invocation';
import { proposeEitherWay, usualDelivery } from '../pullRequests/delivery';
import type { OpenRepository } from '../repositories/openRepository';
import { entryAdjustments } from './entryAdjustments';
import { MergeReview } from './mergeReview';
import { prepareShared } from './perform';
import type { Adjustment } from './preview';

const MOST_LISTED = 500;

async function proposeMergeUp(
  app: App,
  repo: OpenRepository,
  snapshot: Snapshot,
  options: MergeUpOptions,
): Promise<void> {
  const edges = await requestedEdges(snapshot, options);
  const branches = [...new Set(edges.map(([, into]) => into))];
  const review = new MergeReview(repo, app.context.workspaceState);
  let withReverts = false;
  const otherWayWithReverts = (remake: () => Promise<Plan>): Adjustment => ({
    label: withReverts ? 'Keep the reverted commits in the newer branches' : 'Take the reverted commits out there too',
    icon: 'discard',
    apply() {
      withReverts = !withReverts;
      return remake();
    },
  });
  await proposeEitherWay(app, repo, snapshot, {
    branches,
    isMergeUp: true,
    requestRemark: edges.length > 1 ? 'for the first merge only' : undefined,
    // A request carries only what the project has, so an unpushed commit has to go directly.
    hasOneWay: !hasPublishedWork(snapshot, branches),
    make: async (known, byRequest) =>
      review.applyTo(await (byRequest ? planMergeUpRequest : planMergeUp)(known, { ...options, withReverts })),
    adjustments: (plan, remake) => [
      ...entryAdjustments(plan, options, remake),
      review.adjustment(plan),
      ...(plan.takesBack ? [otherWayWithReverts(remake)] : []),
    ],
  });
}

function hasPublishedWork({ integration }: Snapshot, targets: string[]): boolean {
  const unpushed = new Set(integration.flatMap((branch) => branch.unpushed));
  const edges = integration.flatMap(({ waiting }) => waiting).filter(({ into }) => targets.includes(into));
  return !unpushed.size || edges.some(({ commits }) => commits.some((node) => !unpushed.has(node)));
}

async function chooseExtent(
  repo: OpenRepository,
  snapshot: Snapshot,
): Promise<{ from?: string; to?: string; choose?: true }> {
  const waiting = snapshot.integration.flatMap(({ name, waiting: each }) =>
    each.filter(({ commits }) => commits.length).map((edge) => ({ name, ...edge })),
  );
  const [first] = waiting;
  if (!first) return {};
  const reached = [
    ...new Set(waiting.flatMap(({ name }) => branchesAbove(snapshot, name).map((branch) => branch.name))),
  ];
  const steps = waiting.map(({ name, into, changes }) => ({
    label: `Only ${name} into ${into}`,
    description: count(changes.length, 'change'),
    icon: 'arrow-up',
    value: { from: name, to: into },
  }));
  const byRequest = usualDelivery(repo, snapshot, { branches: reached, isMergeUp: true })?.way === 'pull-request';
  const detail =
    byRequest && reached.length > 1
      ? `One pull request at a time, starting with ${first.name} into ${first.into}`
      : undefined;
  return pickOne<{ from?: string; to?: string; choose?: true }>('Merge Upwards', [
    {
      label: 'All the way',
      description: `from ${first.name} into ${listed(reached)}`,
      detail,
      icon: 'fold-up',
      value: {},
    },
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
  const branches = from ? [integrationBranch(snapshot, from) ?? []].flat() : snapshot.integration;
  const nodes = [...new Set(branches.flatMap(({ waiting }) => waiting.flatMap(({ commits }) => commits)))];
  if (!nodes.length) throw nothingToDo('No commits are waiting to be merged upwards.');
  const commits = await commitsAt(snapshot, nodes.slice(0, MOST_LISTED));
  return pickMany(
    'Whose changes should stay behind?',
    commits.map(commitChoice),
    'They are recorded as merged, so they are never offered again',
  );
}

export async function mergeUp({ app, repo, target: { branch, into } }: Invocation): Promise<void> {
  const snapshot = await prepareShared(repo);
  const options = branch ? { from: branch, to: into } : await chooseExtent(repo, snapshot);
  const ours = 'choose' in options ? await chooseOurs(snapshot) : undefined;
  await proposeMergeUp(app, repo, snapshot, { ...options, ours });
}

export async function mergeUpWithout({ app, repo, target: { branch, into }, selection }: Invocation): Promise<void> {
  const snapshot = await prepareShared(repo);
  const given = selection.flatMap(({ commit }) => commit ?? []);
  const ours = given.length ? given : await chooseOurs(snapshot, branch);
  await proposeMergeUp(app, repo, snapshot, { from: branch, to: into, ours });
}
