import type { Git } from '../../git/git';
import { isMerge, type Commit } from '../../git/log';
import { mergerFor } from '../../git/merger';
import { idsOf } from '../../util/lists';
import { count } from '../../util/words';
import { isPullRequest } from '../../workflow/commits/requests';
import type { Node } from '../../workflow/graph/graph';
import { activeBranches, mainline } from '../../workflow/layout';
import { commitsAt, oidsOf, type BranchStatus, type Snapshot } from '../../workflow/snapshot';
import type { Topic } from '../../workflow/topics/topics';
import { liveTopics, type Fault, type Remedy } from './finding';
import { broughtBy } from './mergedDownwards';

const LATEST = 100;
/** Topics that show what the project does: squashed ones, merged ones with such merges in them, or live ones. */
const ROUTINE = 3;
const SQUASHED_SHARE = 0.25;
const MOST_TRIED = 10;

/** Leaves out the list of merged commits that merge.log adds. */
const explanation = ({ body }: Commit): string => body.replace(/^(\* .*:.*| {2}.*|#.*|Signed-off-by:.*)$/gm, '').trim();

export async function habitualMerges(snapshot: Snapshot, git: Git): Promise<Fault[]> {
  const main = mainline(snapshot);
  if (!main || squashesTopics(main) || acceptsSyncedTopics(snapshot, main)) return [];
  const findings: Fault[] = [];
  for (const topic of liveTopics(snapshot)) {
    const needless = await needlessMerges(snapshot, git, topic);
    const [latest] = needless;
    if (!latest || needless.length < 2) continue;
    const message = `${topic.name} has merged an integration branch ${count(needless.length, 'time')} with no conflict and no reason given.`;
    const remedy: Remedy = {
      operation: 'updateTopic',
      title: `Rebase ${topic.name} to drop the merges`,
      branch: topic.name,
    };
    findings.push({ about: `${topic.name}:${latest.oid}`, message, commits: idsOf(needless), remedy });
  }
  return findings.length >= ROUTINE ? [] : findings;
}

/** Then a topic's merges never reach the project's history. */
function squashesTopics({ firstParents }: BranchStatus): boolean {
  const requests = firstParents.slice(0, LATEST).filter(isPullRequest);
  const squashed = requests.filter((commit) => !isMerge(commit)).length;
  return squashed >= ROUTINE && squashed >= SQUASHED_SHARE * requests.length;
}

function acceptsSyncedTopics(snapshot: Snapshot, main: BranchStatus): boolean {
  const betweenBranches = new Set(idsOf(snapshot.merges));
  const topics = main.firstParents
    .slice(0, LATEST)
    .filter((commit) => isMerge(commit) && !betweenBranches.has(commit.oid));
  return topics.filter((merge) => syncsAmong(snapshot, broughtBy(snapshot, main, merge)).length).length >= ROUTINE;
}

/** The merges of an integration branch into a topic. A merge that is the topic's first commit does not count. */
function syncsAmong(snapshot: Snapshot, commits: Node[]): Node[] {
  const { graph } = snapshot;
  const branches = activeBranches(snapshot);
  const own = new Set(commits);
  return commits.filter(
    (node) =>
      own.has(graph.parent(node)) && branches.some(({ ancestry }) => ancestry?.isFirstParent(graph.parent(node, 1))),
  );
}

async function needlessMerges(snapshot: Snapshot, git: Git, topic: Topic): Promise<Commit[]> {
  const syncs = syncsAmong(snapshot, topic.commits);
  if (syncs.length < 2) return [];
  const commits = await commitsAt(snapshot, topic.commits.slice(0, LATEST));
  // Others build on a branch that takes pull requests, so merging is the only way to update it.
  if (commits.some(isPullRequest)) return [];
  const tried = oidsOf(snapshot, syncs.slice(0, MOST_TRIED));
  const merger = mergerFor({ ...snapshot, git }, 'text');
  const needless: Commit[] = [];
  for (const merge of commits.filter(({ oid }) => tried.includes(oid))) {
    const isPlain =
      /^Merge (remote-tracking )?branch \S+( of \S+)?( into \S+)?$/.test(merge.subject) && !explanation(merge);
    const [ours, theirs] = merge.parents;
    if (isPlain && ours && theirs && !(await merger.merge(ours, theirs)).conflicts.length) needless.push(merge);
  }
  return needless;
}
