import { readConflicts } from '../conflicts/conflicts';
import { statusJson, type Landings } from '../json/status';
import { stopOf } from '../operations/engine/entry';
import { Journal } from '../operations/engine/journal';
import { hookWasOverwritten } from '../operations/hook';
import { count } from '../util/words';
import { workflowName } from '../workflow/layout';
import { POLICY_FILE } from '../workflow/policy/file';
import type { BranchStatus, Snapshot } from '../workflow/snapshot';
import { findLanding, type Landing } from '../workflow/topics/landing';
import { describeProgress, type Topic } from '../workflow/topics/topics';
import { parse } from './arguments';
import { open, readSnapshot } from './repository';
import { print, printJson, progress, warn, type ExitCode } from './terminal';

export async function status(args: string[]): Promise<ExitCode> {
  const { values } = parse('status', args);
  const repository = await open();
  const [snapshot, conflicts] = await Promise.all([
    readSnapshot(values.branches, values.deep, repository),
    repository.bare || values.json ? undefined : readConflicts(repository.git, repository.gitDir),
  ]);
  const landings: Landings = new Map();
  for (const topic of values.deep ? snapshot.topics : []) {
    progress(`Looking for squashed topics: ${landings.size} of ${snapshot.topics.length}`);
    landings.set(topic.name, (await findLanding(snapshot, topic)) ?? null);
  }
  const entry = new Journal(repository, warn).open();
  if (values.json) {
    printJson(await statusJson(snapshot, entry, landings));
    return 0;
  }
  print(describe(snapshot, landings));
  if (await hookWasOverwritten(repository))
    print('\nThe commit hook has been overwritten. Run "git branchwise hook install" to put it back.');
  if (conflicts) {
    const { title, progress } = conflicts.situation;
    print(`\n${title}${progress ? `, ${progress}` : ''}`);
    for (const { path, kind, resolved } of conflicts.files) print(`  ${path}: ${resolved ? 'resolved' : kind}`);
  }
  if (entry)
    print(
      `\n“${entry.plan.title}” is not finished. ${stopOf(entry)?.message ?? ''}\nRun "git branchwise continue" or "git branchwise abort".`,
    );
  return 0;
}

function describeTopic(topic: Topic, landing?: Landing | null): string {
  return landing && topic.stage !== 'graduated' ? `${landing.how} into ${landing.branch}` : describeProgress(topic);
}

function describe(snapshot: Snapshot, landings: Landings): string {
  const { integration, topics, refs, shallow, doubts } = snapshot;
  if (!integration.length && !topics.length) return 'There are no branches with commits yet.';
  const mark = (name: string): string => `${name === refs.head.branch ? '*' : ' '} ${name}`;
  const branch = ({ name, role, latestTag, waiting }: BranchStatus): string => {
    const notes = waiting.map(({ into, changes }) =>
      changes.length ? `${count(changes.length, 'change')} waiting for ${into}` : `merged into ${into}`,
    );
    return `${mark(name)}: ${[role, latestTag ?? [], notes].flat().join(', ')}`;
  };
  const retired = integration.filter((branch) => branch.retired).length;
  const local = topics.filter((topic) => topic.local);
  return [
    `Integration branches, oldest first (${workflowName(snapshot)})`,
    ...integration.filter((branch) => !branch.retired).map(branch),
    retired ? `  and ${retired} retired` : [],
    ...doubts.map(({ question, why }) => `Unsure: ${question} Branchwise assumes so. ${why}`),
    doubts.length ? `Answer in the editor's sidebar, or pin the layout in ${POLICY_FILE}.` : [],
    topics.length ? '\nTopics' : [],
    ...local.map((topic) => `${mark(topic.name)}: ${describeTopic(topic, landings.get(topic.name))}`),
    topics.length > local.length ? `  ${topics.length - local.length} only on a remote` : [],
    shallow ? '\nThis clone is shallow, so counts may be too low.' : [],
  ]
    .flat()
    .join('\n');
}
