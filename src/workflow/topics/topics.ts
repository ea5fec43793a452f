import type { Oid } from '../../git/git';
import type { Commit } from '../../git/log';
import { tipOf, type Branch } from '../branches/branches';
import { isOfKind, type GitFlowNames } from '../branches/gitFlow';
import { revertedCommits } from '../commits/reverts';
import type { Ancestry } from '../graph/ancestry';
import { NONE, type CommitGraph, type Node } from '../graph/graph';
import type { IntegrationBranch } from '../layout';
import { isStable } from '../policy/policy';

export interface Topic extends Branch {
  tip: Oid;
  time: number;
  /** The oldest integration branch that has everything the topic was built on. */
  base?: string;
  /** Its own commits, newest first. Empty when it has none, or was merged too long ago to tell. */
  commits: Node[];
  /** The integration branches that contain all of it, oldest first. */
  mergedInto: string[];
  /** Branches that have only some of its commits. */
  partly: { branch: string; count: number }[];
  revertedIn: string[];
  /** `empty` is a branch that points into an integration branch's own line. */
  stage: 'unmerged' | 'cooking' | 'graduated' | 'reverted' | 'empty';
  /** The most stable branch in which it is in effect. */
  reached?: string;
}

export interface Measured extends IntegrationBranch {
  ancestry: Ancestry;
  firstParents: Commit[];
}

/** Returns a function that places topics among the branches, in memory. */
export function topicMeasurer(
  graph: CommitGraph,
  branches: Measured[],
  gitFlow: GitFlowNames,
): (branch: Branch, time: number) => Topic {
  const active = branches.filter((branch) => !branch.retired);
  const stable = branches.filter(isStable);
  const unstable = active.filter((branch) => !isStable(branch));
  const reverted = active.map(
    ({ firstParents }) => new Set(revertedCommits(firstParents).map((oid) => graph.find(oid))),
  );
  reverted.forEach((nodes) => nodes.delete(NONE));

  const ownCommits = (tip: Node): { commits: Node[]; forks: Node[] } => {
    const holder = stable.find(({ ancestry }) => ancestry.reaches(tip))?.ancestry;
    const merge = holder?.entry(tip);
    // Once merged, a topic's commits are those that came in with the same merge.
    const isOwn = holder
      ? (node: Node): boolean => node !== merge && holder.entry(node) === merge
      : (node: Node): boolean =>
          !stable.some(({ ancestry }) => ancestry.has(node)) &&
          !unstable.some(({ ancestry }) => ancestry.isFirstParent(node) && graph.parentCount(node) > 1);
    const found = { commits: [] as Node[], forks: [] as Node[] };
    graph.walk(tip, (node) => {
      const own = graph.isWalked(node) && isOwn(node);
      (own ? found.commits : found.forks).push(node);
      return own;
    });
    return found;
  };

  // Right after a release, production has all of develop. A topic that starts there is still meant for develop.
  const isMeantFor = ({ promotedFrom }: Measured, topic: Branch, forks: Node[]): boolean => {
    const promoter = active.find(({ name }) => name === promotedFrom);
    return (
      !promoter ||
      isOfKind(topic.name, 'hotfix', gitFlow) ||
      !forks.every((node) => promoter.ancestry.isFirstParent(node))
    );
  };

  return (branch, time) => {
    const oid = tipOf(branch);
    const tip = graph.find(oid);
    const { commits, forks } = ownCommits(tip);
    const holders = branches.filter(({ ancestry }) => ancestry.has(tip));
    const revertedIn = active
      .filter(({ ancestry }, i) => {
        const nodes = reverted[i];
        if (!nodes?.size || !commits.length) return false;
        return commits.every((node) => nodes.has(node)) || commits.some((node) => nodes.has(ancestry.entry(node)));
      })
      .map(({ name }) => name);
    const partly = active.flatMap(({ name, ancestry }) => {
      const count = ancestry.has(tip) ? 0 : commits.filter((node) => ancestry.has(node)).length;
      return count ? [{ branch: name, count }] : [];
    });
    const reached = holders.find(({ name, retired }) => !retired && !revertedIn.includes(name));
    const hasForks = ({ ancestry }: Measured): boolean => forks.every((node) => ancestry.has(node));
    let stage: Topic['stage'] = 'unmerged';
    if (reached) stage = isStable(reached) ? 'graduated' : 'cooking';
    if (revertedIn.length && stage !== 'graduated' && reached?.role !== 'testing') stage = 'reverted';
    if (!commits.length && active.some(({ ancestry }) => ancestry.isFirstParent(tip))) stage = 'empty';
    const mergedInto = holders.map(({ name }) => name);
    // A branch with a history of its own, such as gh-pages, was forked from nothing.
    const base = forks.length
      ? (active.find((each) => hasForks(each) && isMeantFor(each, branch, forks)) ?? branches.find(hasForks))?.name
      : undefined;
    return { ...branch, tip: oid, time, base, commits, mergedInto, partly, revertedIn, stage, reached: reached?.name };
  };
}

/** How far a topic has got, such as "in seen, 3 of 5 in next". */
export function describeProgress({ stage, reached, revertedIn, partly, commits }: Topic): string {
  const main = {
    empty: 'no commits of its own',
    unmerged: partly.length ? [] : 'not merged',
    reverted: `reverted in ${revertedIn[0]}`,
    cooking: `in ${reached}`,
    graduated: `graduated to ${reached}`,
  }[stage];
  const part = partly[0] ? `${partly[0].count} of ${commits.length} in ${partly[0].branch}` : [];
  return [main, part].flat().join(', ');
}
