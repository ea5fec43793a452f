import { readConflicts, stageLabel, STAGES, type Conflicts } from '../conflicts/conflicts';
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
import { print, printJson, warn, type ExitCode } from './terminal';

/** Filled by --deep. */
type Landings = Map<string, Landing | null>;

export async function status(args: string[]): Promise<ExitCode> {
  const { values } = parse(args, { json: { type: 'boolean' }, deep: { type: 'boolean' } });
  const repository = await open();
  const [snapshot, conflicts] = await Promise.all([
    readSnapshot(values.branches, values.deep, repository),
    repository.bare ? undefined : readConflicts(repository.git, repository.gitDir),
  ]);
  const landings: Landings = new Map();
  for (const topic of values.deep ? snapshot.topics : []) {
    landings.set(topic.name, (await findLanding(snapshot, topic)) ?? null);
  }
  const entry = new Journal(repository, warn).open();
  if (values.json) {
    const operation = entry
      ? {
          title: entry.plan.title,
          step: entry.next + 1,
          steps: entry.plan.steps.length,
          stop: entry.stop ?? null,
          worktree: entry.checkout?.path ?? null,
        }
      : null;
    printJson({ ...toJson(snapshot, landings), conflicts: conflictsJson(conflicts), operation });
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
      `\n“${entry.plan.title}” is not finished. ${entry.stop?.message ?? ''}\nRun "git branchwise continue" or "git branchwise abort".`,
    );
  return 0;
}

function conflictsJson(conflicts?: Conflicts): object[] {
  if (!conflicts) return [];
  return conflicts.files
    .filter(({ resolved }) => !resolved)
    .map(({ path, kind, stages, rerere }) => {
      const present = STAGES.filter((stage) => stages[stage]);
      const labelled = present.map((stage) => [
        stage,
        { ...stages[stage], label: stageLabel(conflicts.situation, stage) },
      ]);
      return { path, kind, rerere, stages: Object.fromEntries(labelled) };
    });
}

function toJson(snapshot: Snapshot, landings: Landings): object {
  return {
    flow: snapshot.flow,
    current: snapshot.refs.head.branch ?? null,
    shallow: snapshot.shallow,
    doubts: snapshot.doubts.map(({ question, why }) => ({ question, why })),
    integration: snapshot.integration.map(
      ({ name, role, retired, mergesInto, promotedFrom, latestTag, ahead, behind, waiting, reasons }) => ({
        name,
        role,
        retired,
        mergesInto,
        promotedFrom: promotedFrom ?? null,
        latestTag: latestTag ?? null,
        ahead,
        behind,
        waiting: Object.fromEntries(waiting.map(({ into, changes }) => [into, changes.length])),
        reasons,
      }),
    ),
    topics: snapshot.topics.map(({ name, mergedInto, revertedIn, stage, base, commits, local }) => ({
      name,
      mergedInto,
      revertedIn,
      stage,
      base: base ?? null,
      commits: commits.length,
      local: !!local,
      landed: landings.get(name),
    })),
  };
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
    shallow ? '\nThis clone is shallow, so counts may be too low. "git fetch --unshallow" completes it.' : [],
  ]
    .flat()
    .join('\n');
}
