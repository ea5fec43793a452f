import { forkBranches } from '../operations/fork/branches';
import { fetchFork, planSyncFork } from '../operations/fork/sync';
import { listed, MANY } from '../util/words';
import { parse } from './arguments';
import { CONSENT, perform } from './operate';
import { readSnapshot } from './repository';
import { print, type ExitCode } from './terminal';

export async function syncFork(args: string[]): Promise<ExitCode> {
  const { values } = parse(args, CONSENT);
  const fetched = await fetchFork(await readSnapshot(values.branches));
  const snapshot = await readSnapshot(values.branches);
  const branches = await forkBranches(snapshot);
  for (const state of new Set(branches.map((branch) => branch.state))) {
    print(
      `${state}: ${listed(
        branches.filter((branch) => branch.state === state).map(({ name }) => name),
        MANY,
      )}`,
    );
  }
  print('');
  return perform(snapshot.repository, values, () => planSyncFork(snapshot, fetched));
}
