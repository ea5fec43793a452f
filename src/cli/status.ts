import type { Lane, Snapshot } from '../workflow/snapshot';
import { describeProgress } from '../workflow/topics';
import { count } from '../workflow/words';
import { parse, print, printJson, readSnapshot, type ExitCode } from './context';

export async function status(args: string[]): Promise<ExitCode> {
  const { values } = parse(args, { json: { type: 'boolean' }, deep: { type: 'boolean' } });
  const snapshot = await readSnapshot(values.branches, values.deep);
  if (values.json) printJson({ ...toJson(snapshot), conflicts: [] });
  else print(describe(snapshot));
  return 0;
}

function toJson(snapshot: Snapshot): object {
  return {
    flow: snapshot.flow,
    current: snapshot.refs.head.branch ?? null,
    shallow: snapshot.shallow,
    integration: snapshot.integration.map(
      ({ name, role, retired, mergesInto, latestTag, ahead, behind, waiting, reasons }) => ({
        name,
        role,
        retired,
        mergesInto,
        latestTag: latestTag ?? null,
        ahead,
        behind,
        waiting: Object.fromEntries(waiting.map(({ into, commits }) => [into, commits.length])),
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
    })),
  };
}

function describe({ flow, integration, topics, refs, shallow }: Snapshot): string {
  if (!integration.length && !topics.length) return 'There are no branches with commits yet.';
  const mark = (name: string): string => `${name === refs.head.branch ? '*' : ' '} ${name}`;
  const lane = ({ name, role, latestTag, waiting }: Lane): string => {
    const notes = waiting.map(({ into, commits }) =>
      commits.length ? `${count(commits.length, 'commit')} waiting for ${into}` : `merged into ${into}`,
    );
    return `${mark(name)}: ${[role, latestTag ?? [], notes].flat().join(', ')}`;
  };
  const retired = integration.filter((branch) => branch.retired).length;
  const local = topics.filter((topic) => topic.local);
  return [
    `Integration branches, oldest first (${flow} flow)`,
    ...integration.filter((branch) => !branch.retired).map(lane),
    retired ? `  and ${retired} retired` : [],
    topics.length ? '\nTopics' : [],
    ...local.map((topic) => `${mark(topic.name)}: ${describeProgress(topic)}`),
    topics.length > local.length ? `  ${topics.length - local.length} only on a remote` : [],
    shallow ? '\nThis clone is shallow, so counts may be too low. "git fetch --unshallow" completes it.' : [],
  ]
    .flat()
    .join('\n');
}
