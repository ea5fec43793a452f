import type { Oid } from '../../git/git';
import type { Commit } from '../../git/log';
import { standingReverts } from '../../workflow/commits/reverts';
import type { RuleId } from '../../workflow/policy/policy';
import { daysBack, type Lane, type Snapshot } from '../../workflow/snapshot';
import type { Topic } from '../../workflow/topics/topics';

const RECENT_DAYS = 14;
const LIVE_DAYS = 60;

/** The operation that puts a finding right, with what it acts on. */
export interface Mend {
  operation: 'mergeUp' | 'pickDown' | 'moveTopic' | 'updateTopic' | 'revertCommit' | 'restoreTopic' | 'openCommit';
  title: string;
  branch?: string;
  into?: string;
  commit?: Oid;
}

export interface Finding {
  /** Stays the same for as long as the finding is about the same thing. */
  id: string;
  rule: RuleId;
  message: string;
  commits: Oid[];
  mend: Mend;
  /** A drastic way, which is never the default. */
  lastResort?: Mend;
  /** Findings with the same text here are repeats of one thing. It follows their number in the joint message. */
  asRepeat?: string;
}

export const WHY: Record<RuleId, string> = {
  'fix-on-newer-branch': 'Users of the older branch still have the fault, and merging will never bring them the fix.',
  'not-merged-up': 'The newer branch lacks these fixes, and the longer they wait the harder the merge gets.',
  'merged-downwards':
    'The stable branch now holds work that was not meant for it, and its next release would ship that.',
  'forked-too-new': 'The topic cannot be merged into the older branch without dragging newer work along.',
  'habitual-merge':
    'Each such merge ties the topic to unrelated work, and makes its history harder to review or revert.',
  'rewritten-after-merge': 'The old commits stay in the integration branch, so the same work would be merged twice.',
  'based-on-throwaway':
    'That branch will be rebuilt, and the topic would carry its unfinished contents wherever it is merged.',
  'direct-commit':
    'Unlike a topic, a direct commit cannot be tested in another branch first or merged into an older one.',
};

export const finding = (rule: RuleId, about: string, message: string, commits: Oid[], mend: Mend): Finding => ({
  id: `${rule}:${about}`,
  rule,
  message,
  commits,
  mend,
});

/** A revert on a branch that others have is the team's decision, so it is the default only for what is not pushed yet. */
export function takeBack(
  { graph }: Snapshot,
  lane: Lane,
  commit: Commit,
  title: string,
): Pick<Finding, 'mend' | 'lastResort'> {
  const revert: Mend = { operation: 'revertCommit', title, branch: lane.name, commit: commit.oid };
  if (lane.unpushed.includes(graph.find(commit.oid))) return { mend: revert };
  return {
    mend: { operation: 'openCommit', title: 'Review it with your team', commit: commit.oid },
    lastResort: revert,
  };
}

/** The recent first-parent commits that were made on this branch, and not on an older one. */
export function recentOn(snapshot: Snapshot, lane: Lane): Commit[] {
  const since = daysBack(snapshot, RECENT_DAYS);
  const older = snapshot.integration.slice(0, snapshot.integration.indexOf(lane));
  const reverted = standingReverts(lane.chain).flatMap(({ commit, target }) => [commit.oid, target]);
  return lane.chain.filter(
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
