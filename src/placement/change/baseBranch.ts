// Finds the integration branch that a change is being made for.
import type { Git, Oid } from '../../git/git';
import { describeCommits, listCommits, not, type Commit } from '../../git/log';
import { DAY } from '../../util/time';
import { tipsOf } from '../../workflow/branches/branches';
import { Ancestry } from '../../workflow/graph/ancestry';
import { CommitGraph } from '../../workflow/graph/graph';
import { activeBranches, integrationBranch, stableBranches, type Layout } from '../../workflow/layout';

export interface BaseBranch {
  /** The integration branch itself, or the one that the topic was forked from. */
  branch: string;
  /** Set when the change is not directly on an integration branch. */
  forked: boolean;
  isRetired?: boolean;
}

/** Clocks differ, so a commit may be dated somewhat before its parent. */
const SKEW = 3 * DAY;

/** The maintained branches that contain all the commits. Reads no history older than they are. */
export async function branchesHolding(git: Git, layout: Layout, commits: Commit[]): Promise<string[]> {
  const branches = activeBranches(layout);
  const graph = new CommitGraph();
  const since = Math.max(0, Math.min(...commits.map(({ time }) => time)) - SKEW);
  await graph.load(git, branches.flatMap(tipsOf), [`--max-age=${since}`]);
  const holders: string[] = [];
  for (const branch of branches) {
    const ancestries = await Promise.all(tipsOf(branch).map((tip) => Ancestry.of(graph, tip)));
    const holds = ({ oid }: Commit): boolean =>
      tipsOf(branch).includes(oid) || ancestries.some((ancestry) => ancestry.reaches(graph.find(oid)));
    if (commits.every(holds)) holders.push(branch.name);
  }
  return holders;
}

/** `checkedOut` is the branch that a change about to be committed on `commit` will go to. */
export async function findBaseBranch(
  git: Git,
  layout: Layout,
  commit: Oid,
  checkedOut?: string,
): Promise<BaseBranch | undefined> {
  const name = layout.mirrors.get(checkedOut ?? '') ?? checkedOut;
  const own = integrationBranch(layout, name);
  if (own) return { branch: own.name, forked: false, isRetired: own.retired };
  const stable = stableBranches(layout);
  const onLine = activeBranches(layout).find((branch) => tipsOf(branch).includes(commit));
  const time = onLine?.latest === commit ? onLine.time : undefined;
  // The usual case needs no walk: the tip of a branch that is newer than everything on the older ones.
  if (onLine && time && stable.every((older) => older.time < time || stable.indexOf(older) >= stable.indexOf(onLine))) {
    if (stable.includes(onLine)) return { branch: onLine.name, forked: checkedOut !== undefined };
  }
  const lines = await listCommits(git, [commit, ...stable.flatMap(tipsOf).map(not)], ['--boundary']);
  const retired = layout.integration.findLast((branch) => branch.retired && lines.includes(branch.latest));
  // A topic that merely has the retired branch in its past, through a merge, is not meant for it.
  if (retired && !onLine && (await listCommits(git, [commit, not(retired.latest)], ['--merges'])).length === 0)
    return { branch: retired.name, forked: retired.latest !== commit || checkedOut !== undefined, isRetired: true };
  const forks = lines.length ? lines.filter((line) => line.startsWith('-')).map((line) => line.slice(1)) : [commit];
  if (!forks.length) return undefined;
  const [branch] = await branchesHolding(git, layout, await describeCommits(git, forks));
  return branch ? { branch, forked: checkedOut !== undefined || (lines.length > 0 && !onLine) } : undefined;
}
