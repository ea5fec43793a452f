import { planRevertTopic } from '../../operations/revert';
import { activeBranches } from '../../workflow/layout';
import { requireTopic, type BranchStatus, type Snapshot } from '../../workflow/snapshot';
import type { Topic } from '../../workflow/topics/topics';
import { chooseBranch, chooseTopic } from '../common/choose';
import type { Invocation } from '../invocation';
import { prepareShared, previewAndRun } from './perform';

/** The testing branches in which some of the topic is in effect. */
function testedIn(snapshot: Snapshot, { mergedInto, partly, revertedIn }: Topic): BranchStatus[] {
  const holders = [...mergedInto, ...partly.map(({ branch }) => branch)].filter((name) => !revertedIn.includes(name));
  return activeBranches(snapshot).filter(({ name, role }) => role === 'testing' && holders.includes(name));
}

export async function revertTopic({ app, repo, target }: Invocation): Promise<void> {
  const snapshot = await prepareShared(repo);
  const name = await chooseTopic(
    snapshot,
    target,
    'Revert which topic?',
    (topic) => topic.stage !== 'graduated' && topic.stage !== 'empty' && testedIn(snapshot, topic).length > 0,
  );
  const branches = testedIn(snapshot, requireTopic(snapshot, name));
  const only = branches.length === 1 ? branches[0]?.name : undefined;
  const from = target.into ?? only ?? (await chooseBranch(`Revert ${name} out of which branch?`, branches));
  await previewAndRun(app, repo, () => planRevertTopic(snapshot, name, from));
}
