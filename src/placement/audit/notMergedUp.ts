import { changedFiles } from '../../git/diff';
import type { Git } from '../../git/git';
import { parentOrEmpty } from '../../git/merger';
import { isoDate } from '../../util/time';
import { count } from '../../util/words';
import { isReleaseChore } from '../../workflow/commits/messages';
import { NONE, type Node } from '../../workflow/graph/graph';
import { activeBranches, integrationBranch } from '../../workflow/layout';
import { commitsAt, daysBack, oidsOf, type BranchStatus, type Snapshot } from '../../workflow/snapshot';
import { kindOfPath } from '../change/paths';
import type { Fault } from './finding';

/** How long commits may wait before they are reported. A very young repository gets no such grace. */
const GRACE_DAYS = 14;
const DELIBERATE_AFTER_DAYS = 180;
const HABIT = 3;
const FEW_COMMITS = 50;
const MOST_OPENED = 20;
const MOST_LISTED = 100;

export async function notMergedUp(snapshot: Snapshot, git: Git): Promise<Fault[]> {
  const { graph } = snapshot;
  const findings: Fault[] = [];
  for (const branch of activeBranches(snapshot)) {
    for (const { into, commits, changes } of branch.waiting) {
      // A commit starts to wait when it arrives on the branch, which may be long after it was written.
      const missing = new Set(commits);
      const bringsNews = (node: Node): boolean => graph.parentCount(node) < 2 || missing.has(graph.parent(node, 1));
      const arrivals = commits.filter((node) => branch.ancestry?.isFirstParent(node) && bringsNews(node)).reverse();
      const [oldest] = arrivals;
      if (oldest === undefined || !(await isOverdue(snapshot, git, branch, into, arrivals))) continue;
      const message = `${branch.name} has ${count(changes.length, 'change')} that ${into} lacks, waiting since ${isoDate(graph.time(oldest))}.`;
      const remedy = { operation: 'mergeUp', title: `Merge ${branch.name} upwards`, branch: branch.name } as const;
      const listed = oidsOf(snapshot, commits.slice(0, MOST_LISTED));
      findings.push({ about: `${into}:${graph.oid(oldest)}`, message, commits: listed, remedy });
    }
  }
  return findings;
}

/** `arrivals` are oldest first. Where merging is a habit, chores will go along with the next fix. */
async function isOverdue(
  snapshot: Snapshot,
  git: Git,
  branch: BranchStatus,
  into: string,
  arrivals: Node[],
): Promise<boolean> {
  const isToTesting = integrationBranch(snapshot, into)?.role === 'testing';
  const hasNoHabits = snapshot.graph.size < FEW_COMMITS && snapshot.merges.length < HABIT;
  if (hasNoHabits && !isToTesting) return true;
  // A project that usually merges, and has skipped this pair for months, does so on purpose.
  const longAgo = daysBack(snapshot, DELIBERATE_AFTER_DAYS);
  const isMergedLately = snapshot.merges.some(
    (merge) => merge.from === branch.name && merge.into === into && merge.time > longAgo,
  );
  const hasWaitedLong = snapshot.graph.time(arrivals[0] ?? NONE) < longAgo;
  if (snapshot.merges.length >= HABIT && !isMergedLately && hasWaitedLong) return false;
  const old = arrivals.filter((node) => snapshot.graph.time(node) <= daysBack(snapshot, GRACE_DAYS));
  if (old.length > MOST_OPENED) return true;
  for (const commit of await commitsAt(snapshot, old)) {
    if (isReleaseChore(commit)) continue;
    const files = await changedFiles(git, { from: await parentOrEmpty(git, commit), to: commit.oid });
    if (files.some(({ path }) => kindOfPath(path) === 'source')) return true;
  }
  return false;
}
