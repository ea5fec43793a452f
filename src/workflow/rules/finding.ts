import type { Oid } from '../../git/git';
import type { RuleId } from '../policy';
import type { Snapshot } from '../snapshot';
import type { Topic } from '../topics';
import { DAY } from '../words';

/** The operation that puts a finding right, with what it acts on. */
export interface Mend {
  operation: 'mergeUp' | 'pickDown' | 'moveTopic' | 'updateTopic' | 'revertCommit' | 'restoreTopic';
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

/** The moment so many days before the repository's newest commit on an integration branch. */
export const daysBack = ({ integration }: Snapshot, days: number): number =>
  Math.max(0, ...integration.map(({ time }) => time)) - days * DAY;

/** Topics that someone is still working on. */
export function liveTopics(snapshot: Snapshot): Topic[] {
  const since = daysBack(snapshot, 60);
  return snapshot.topics.filter(({ stage, time, commits }) => stage !== 'graduated' && commits.length && time >= since);
}
