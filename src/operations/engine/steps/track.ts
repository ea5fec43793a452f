// Sets the branch that a local one follows.
import { readConfig, setConfig, unsetConfig } from '../../../git/config';
import { withoutCredentials } from '../../../util/credentials';
import type { TrackStep } from '../../plan/plan';
import type { Operation, StepKind, StepResult } from '../operation';

async function run(operation: Operation, { name, upstream }: TrackStep): Promise<StepResult> {
  const { git, entry } = operation;
  const [remoteKey, mergeKey] = [`branch.${name}.remote`, `branch.${name}.merge`];
  // The old values go to the journal first, since a crash between the two keys would leave no trace of them.
  if (!entry.running) {
    const config = await readConfig(git);
    const [remote, merge] = [config.get(remoteKey), config.get(mergeKey)];
    operation.record({
      kind: 'track',
      name,
      from: remote && merge ? { remote: withoutCredentials(remote), merge } : null,
    });
    await operation.begin();
  }
  await (upstream ? setConfig(git, remoteKey, upstream.remote) : unsetConfig(git, remoteKey));
  await (upstream ? setConfig(git, mergeKey, upstream.merge) : unsetConfig(git, mergeKey));
  return undefined;
}

export const track: StepKind<TrackStep> = { run, continue: run, abort: async () => undefined };
