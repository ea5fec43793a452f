import type { Oid } from '../../git/git';
import type { Commit } from '../../git/log';
import { standingReverts } from '../../workflow/commits/reverts';
import type { RuleId } from '../../workflow/policy/policy';
import { daysBack, type BranchStatus, type Snapshot } from '../../workflow/snapshot';
import type { Topic } from '../../workflow/topics/topics';

const RECENT_DAYS = 14;
const LIVE_DAYS = 60;

/** The operation that puts a finding right, with what it acts on. */
export interface Remedy {
  operation: 'mergeUp' | 'pickDown' | 'moveTopic' | 'updateTopic' | 'revertCommit' | 'restoreTopic' | 'openCommit';
  title: string;
  branch?: string;
  into?: string;
  commit?: Oid;
}

/** What a rule reports. */
export interface Fault {
  /** Stays the same for as long as the finding is about the same thing. */
  about: string;
  message: string;
  commits: Oid[];
  remedy: Remedy;
  /** A drastic way, which is never the default. */
  lastResort?: Remedy;
  /** Findings with the same text here are repeats of one thing. It follows their number in the joint message. */
  asRepeat?: string;
}

export type Finding = Fault & { id: string; rule: RuleId };

export const moveOnto = ({ name }: Topic, into?: string): Remedy => ({
  operation: 'moveTopic',
  title: `Move ${name} onto ${into}`,
  branch: name,
  into,
});

/** A revert on a branch that others have is the team's decision, so it is the default only for what is not pushed yet. */
export function takeBack(
  { graph }: Snapshot,
  branch: BranchStatus,
  commit: Commit,
  title: string,
): Pick<Fault, 'remedy' | 'lastResort'> {
  const revert: Remedy = { operation: 'revertCommit', title, branch: branch.name, commit: commit.oid };
  if (branch.unpushed.includes(graph.find(commit.oid))) return { remedy: revert };
  return {
    remedy: { operation: 'openCommit', title: 'Review it with your team', commit: commit.oid },
    lastResort: revert,
  };
}

/** The recent first-parent commits that were made on this branch, and not on an older one. */
export function recentOn(snapshot: Snapshot, branch: BranchStatus): Commit[] {
  const since = daysBack(snapshot, RECENT_DAYS);
  const older = snapshot.integration.slice(0, snapshot.integration.indexOf(branch));
  const reverted = standingReverts(branch.firstParents).flatMap(({ commit, target }) => [commit.oid, target]);
  return branch.firstParents.filter(
    ({ oid, time }) =>
      time >= since &&
      !reverted.includes(oid) &&
      !older.some(({ ancestry }) => ancestry?.has(snapshot.graph.find(oid))),
  );
}

/** Topics that someone is still working on. */
export function liveTopics(snapshot: Snapshot): Topic[] {
  const since = daysBack(snapshot, LIVE_DAYS);
  return snapshot.topics.filter(({ stage, time, commits }) => stage !== 'graduated' && commits.length && time >= since);
}
