import { forkBranches } from '../operations/fork/branches';
import { fetchFork, planSyncFork, staleLocalBranches } from '../operations/fork/sync';
import { listed, MANY } from '../util/words';
import { parse } from './arguments';
import { perform } from './perform';
import { readSnapshot } from './repository';
import { announce, print, type ExitCode } from './terminal';

export async function syncFork(args: string[]): Promise<ExitCode> {
  const { values, positionals } = parse('sync-fork', args);
  const named = positionals.length ? positionals : undefined;
  announce('Fetching upstream and the fork');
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
  const stale = values.local ? [] : [...(await staleLocalBranches(snapshot, named)).keys()];
  if (stale.length) print(`Behind in this clone: ${listed(stale, MANY)}. Add --local to fast-forward that too.\n`);
  const choices = { branches: named, withoutTags: !!named, withLocal: values.local };
  return perform(snapshot.repository, values, () => planSyncFork(snapshot, fetched, choices));
}
