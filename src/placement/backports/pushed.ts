// The backports that are on their way: pushed as a topic, and not merged yet.
import type { Git, Oid } from '../../git/git';
import { describeCommits, isMerge, type Commit } from '../../git/log';
import { oidsOf, type BranchStatus, type Snapshot } from '../../workflow/snapshot';
import type { Topic } from '../../workflow/topics/topics';

/** A topic with more is a line of work of its own. */
const MOST_COMMITS = 200;

/** The topics that were forked from the branch, as far as a remote has them. */
export function pushedTopics({ topics, graph, refs }: Snapshot, branch: BranchStatus, main: BranchStatus): Topic[] {
  const pushedTips = new Set(refs.remote.values());
  return topics.filter(({ name, base, stage, commits, tip }) => {
    if (stage !== 'unmerged' || !pushedTips.has(tip) || commits.length > MOST_COMMITS) return false;
    const first = commits.at(-1);
    const fork = first === undefined ? undefined : graph.parent(first);
    // A branch with no commits of its own yet shares its tip with the mainline, and only the name tells.
    const isAmbiguous = fork === undefined || !!main.ancestry?.isFirstParent(fork);
    const isNamed = `/${name}/`.includes(`/${branch.name}/`) && fork !== undefined && !!branch.ancestry?.has(fork);
    return isNamed || (base === branch.name && !isAmbiguous);
  });
}

/** Their commits, and for each the name of its topic. */
export async function readPushed(
  snapshot: Snapshot,
  git: Git,
  topics: Topic[],
): Promise<{ commits: Commit[]; topicOf: Map<Oid, string> }> {
  const topicOf = new Map(topics.flatMap(({ name, commits }) => oidsOf(snapshot, commits).map((oid) => [oid, name])));
  const commits = await describeCommits(git, [...topicOf.keys()]);
  return { commits: commits.filter((commit) => !isMerge(commit)), topicOf };
}
