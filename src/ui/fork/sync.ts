import { isKind, nothingToDo } from '../../git/errors';
import { forkBranches } from '../../operations/fork/branches';
import { planResolveDiverged } from '../../operations/fork/diverged';
import {
  fetchFork,
  planSyncFork,
  staleLocalBranches,
  type Fetched,
  type SyncChoices,
} from '../../operations/fork/sync';
import type { Plan } from '../../operations/plan/plan';
import { FEW, listed } from '../../util/words';
import { activeBranches } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import type { App } from '../app';
import { whileBusy, withProgress } from '../common/messages';
import { pickMany, pickOne } from '../common/questions';
import type { Invocation } from '../invocation';
import { prepare, previewAndRun, runPlan } from '../operations/perform';
import { preview } from '../operations/preview';
import type { OpenRepository } from '../repositories/openRepository';

/** The automatic synchronisation after a fetch leaves these alone. */
export const syncingByHand = new WeakSet<OpenRepository>();

/** A plan from an old fetch would end in a refused push. */
async function afterFetching(
  repo: OpenRepository,
  work: (snapshot: Snapshot, fetched: Fetched) => Promise<void>,
): Promise<void> {
  syncingByHand.add(repo);
  try {
    const before = await prepare(repo);
    const fetched = await withProgress('Fetching upstream and the fork', (signal) => fetchFork(before, signal));
    await work(await repo.fresh(), fetched);
  } finally {
    syncingByHand.delete(repo);
  }
}

export const syncFork = ({ app, repo }: Invocation): Promise<void> =>
  afterFetching(repo, (snapshot, fetched) => proposeSync(app, repo, snapshot, fetched));

async function proposeSync(app: App, repo: OpenRepository, snapshot: Snapshot, fetched: Fetched): Promise<void> {
  const make = async (choices: SyncChoices): Promise<Plan> =>
    whileBusy('Comparing the fork with upstream', () => planSyncFork(snapshot, fetched, choices));
  let choices: SyncChoices = {};
  let plan = await make(choices).catch((error: unknown) => {
    if (!isKind(error, 'nothing-to-do')) throw error;
    // The fork is up to date, but this clone may not be.
    choices = { withLocal: true };
    return make(choices);
  });
  for (;;) {
    const stale = [...(await staleLocalBranches(snapshot, choices.branches)).keys()];
    const { withLocal } = choices;
    const local = {
      label: withLocal ? 'Leave your local branches as they are' : `Also fast-forward your local ${listed(stale, FEW)}`,
      icon: 'arrow-down',
      change: async (): Promise<SyncChoices> => ({ withLocal: !withLocal }),
    };
    const choose = {
      label: 'Choose the branches…',
      icon: 'checklist',
      change: () => chooseBranches(snapshot, choices),
    };
    const chosen = await preview(app, plan, [choose, ...(stale.length ? [local] : [])]);
    if (!chosen) break;
    choices = { ...choices, ...(await chosen.change()) };
    plan = await make(choices);
  }
  await runPlan(app, repo, plan);
}

/** No branch can have this name. */
const TAGS_ROW = ':tags';

async function chooseBranches(snapshot: Snapshot, { branches, withoutTags }: SyncChoices): Promise<SyncChoices> {
  const stale = await staleLocalBranches(snapshot);
  const isShared = (name: string): boolean => activeBranches(snapshot).some((branch) => branch.name === name);
  const rows = (await forkBranches(snapshot))
    .filter(({ name, state }) => ['behind', 'new', 'orphaned'].includes(state) || stale.has(name))
    .map(({ name, state }) => ({
      label: name,
      description: state,
      value: name,
      active: branches?.includes(name) ?? isShared(name),
    }))
    .sort((a, b) => Number(isShared(b.label)) - Number(isShared(a.label)));
  const tags = { label: 'Tags', icon: 'tag', value: TAGS_ROW, active: !withoutTags };
  const ticked = await pickMany('Synchronise which branches?', [tags, { heading: 'branches' }, ...rows]);
  return { branches: ticked.filter((name) => name !== TAGS_ROW), withoutTags: !ticked.includes(TAGS_ROW) };
}

async function chooseDiverged(snapshot: Snapshot): Promise<string> {
  const diverged = (await forkBranches(snapshot)).filter(({ state }) => state === 'diverged');
  if (!diverged.length) throw nothingToDo('No branch of the fork has diverged.');
  return pickOne(
    'Which branch?',
    diverged.map(({ name }) => ({ label: name, value: name })),
  );
}

export const resolveDiverged = (call: Invocation): Promise<void> =>
  afterFetching(call.repo, (snapshot) => proposeResolution(call, snapshot));

async function proposeResolution({ app, repo, target }: Invocation, snapshot: Snapshot): Promise<void> {
  const branch = target.branch ?? (await chooseDiverged(snapshot));
  const how = await pickOne<'merge' | 'discard'>(`${branch} has diverged`, [
    { label: 'Merge upstream into it', description: 'keeps the fork’s commits', icon: 'git-merge', value: 'merge' },
    {
      label: 'Discard the fork’s commits',
      description: 'makes it the same as upstream; Undo brings them back',
      icon: 'discard',
      value: 'discard',
    },
  ]);
  await previewAndRun(app, repo, () => planResolveDiverged(snapshot, branch, how));
}
