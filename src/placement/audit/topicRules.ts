// The rules about the shape of live topics.
import type { Git } from '../../git/git';
import { isMerge, not, readCommits } from '../../git/log';
import { readReflog } from '../../git/reflog';
import { HEADS, shortOid } from '../../git/refs';
import { mergeSubject } from '../../workflow/commits/messages';
import { revertedCommits } from '../../workflow/commits/reverts';
import type { Node } from '../../workflow/graph/graph';
import { activeBranches, mainline } from '../../workflow/layout';
import { ancestryOf, commitsAt, type BranchStatus, type Snapshot } from '../../workflow/snapshot';
import type { Topic } from '../../workflow/topics/topics';
import { liveTopics, moveOnto, type Fault, type Remedy } from './finding';

const MOST_COMMITS = 100;
const WHOLE_REFLOG = 1000;

export async function rewrittenAfterMerge(snapshot: Snapshot, git: Git): Promise<Fault[]> {
  const { graph } = snapshot;
  const topics = new Map(liveTopics(snapshot).map((topic) => [topic.name, topic]));
  const findings: Fault[] = [];
  for (const branch of activeBranches(snapshot).filter(({ role }) => role !== 'throwaway')) {
    const reverted = revertedCommits(branch.firstParents);
    for (const merge of branch.firstParents.filter(isMerge)) {
      const topic = topics.get(mergeSubject(merge.subject).from ?? '');
      // A copy that is older than the merge was left behind, not rewritten.
      if (!topic || topic.time < merge.time || reverted.includes(merge.oid)) continue;
      const [before, merged] = merge.parents as [string, string];
      if (graph.reaches(graph.find(topic.tip), graph.find(merged))) continue;
      // The name may have been used again for other work.
      const old = await readCommits(git, [merged, not(before), not(topic.tip)], [`--max-count=${MOST_COMMITS}`]);
      const subjects = (await commitsAt(snapshot, topic.commits.slice(0, MOST_COMMITS))).map(({ subject }) => subject);
      const history = await readReflog(git, topic.local ? [HEADS + topic.name] : [], MOST_COMMITS);
      if (!old.some(({ subject }) => subjects.includes(subject)) && !history.some(({ oid }) => oid === merged))
        continue;
      topics.delete(topic.name);
      const message = `${topic.name} was rewritten after ${shortOid(merge.oid)} merged it into ${branch.name}.`;
      const title = 'Rebuild it on the commits that were merged';
      const remedy: Remedy = { operation: 'restoreTopic', title, branch: topic.name, commit: merged };
      findings.push({ about: `${topic.name}:${merge.oid}`, message, commits: [merge.oid, topic.tip], remedy });
    }
  }
  return findings;
}

/** The newest commit in a topic that belongs to a throw-away branch, now or before that was rebuilt. */
export async function throwawayBase(
  snapshot: Snapshot,
  topic: Topic,
  git: Git,
): Promise<{ branch: BranchStatus; oid: string } | undefined> {
  const { graph } = snapshot;
  const branches = activeBranches(snapshot);
  const throwaways = branches.filter(({ role }) => role === 'throwaway');

  const isLoose = (node: Node): boolean =>
    !branches.some((branch) => branch.role !== 'throwaway' && branch.ancestry?.has(node));
  const loose = throwaways.length ? graph.collect(graph.find(topic.tip), isLoose) : [];
  const merges = await commitsAt(snapshot, loose.filter((node) => graph.parentCount(node) > 1).slice(0, MOST_COMMITS));
  for (const branch of throwaways) {
    const onLine = (node: Node): boolean => ancestryOf(branch).isFirstParent(node);
    const merge = merges.find(
      ({ oid, subject }) =>
        mergeSubject(subject).into === branch.name || (!mergeSubject(subject).into && onLine(graph.find(oid))),
    );
    if (merge) return { branch, oid: merge.oid };
    // Without a merge, only the reflog tells a fork of the branch from a topic that was fast-forwarded into it.
    if (!topic.local || !loose.some(onLine)) continue;
    const created = (await readReflog(git, [HEADS + topic.name], WHOLE_REFLOG)).at(-1);
    if (created && loose.includes(graph.find(created.oid)) && onLine(graph.find(created.oid)))
      return { branch, oid: created.oid };
  }
  return undefined;
}

export async function basedOnThrowaway(snapshot: Snapshot, git: Git): Promise<Fault[]> {
  const findings: Fault[] = [];
  const into = mainline(snapshot)?.name;
  for (const topic of liveTopics(snapshot)) {
    const base = await throwawayBase(snapshot, topic, git);
    if (!base) continue;
    const message = `${topic.name} is built on the throw-away branch ${base.branch.name}.`;
    findings.push({ about: `${topic.name}:${base.oid}`, message, commits: [base.oid], remedy: moveOnto(topic, into) });
  }
  return findings;
}
