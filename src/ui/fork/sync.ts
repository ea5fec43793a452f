import { BranchwiseError } from '../../git/errors';
import { planResolveDiverged } from '../../operations/fork/diverged';
import { fetchFork, planSyncFork } from '../../operations/fork/sync';
import { withProgress } from '../common/messages';
import { pickOne } from '../common/questions';
import type { Invocation } from '../invocation';
import { prepare, propose } from '../operations/perform';
import type { OpenRepository } from '../repositories/openRepository';

/** The automatic synchronisation after a fetch leaves these alone. */
export const syncingByHand = new WeakSet<OpenRepository>();

export async function syncFork({ app, repo }: Invocation): Promise<void> {
  syncingByHand.add(repo);
  try {
    const before = await prepare(repo);
    const fetched = await withProgress('Fetching upstream and the fork', (signal) => fetchFork(before, signal));
    const snapshot = await repo.fresh();
    await propose(app, repo, () => planSyncFork(snapshot, fetched));
  } finally {
    syncingByHand.delete(repo);
  }
}

export async function resolveDiverged({ app, repo, target: { branch } }: Invocation): Promise<void> {
  if (!branch)
    throw new BranchwiseError('bad-input', 'No branch was given.', 'Choose a diverged branch in the Fork view.');
  const snapshot = await prepare(repo);
  const how = await pickOne<'merge' | 'discard'>(`${branch} has diverged`, [
    { label: 'Merge upstream into it', description: 'keeps the fork’s commits', icon: 'git-merge', value: 'merge' },
    {
      label: 'Discard the fork’s commits',
      description: 'makes it the same as upstream; Undo brings them back',
      icon: 'discard',
      value: 'discard',
    },
  ]);
  await propose(app, repo, () => planResolveDiverged(snapshot, branch, how));
}
