// The backports that are on their way: pushed as a topic, and not merged yet.
import type { Oid } from '../../git/git';
import { oidsOf, type BranchStatus, type Snapshot } from '../../workflow/snapshot';
import { meantFor } from '../../workflow/topics/landing';

/** A topic with more is a line of work of its own. */
const MOST_COMMITS = 200;

export interface PushedTopic {
  name: string;
  /** As far as a remote has them, newest first. */
  commits: Oid[];
}

/** The unmerged topics that are meant for the branch. */
export function pushedTopics(snapshot: Snapshot, branch: BranchStatus): PushedTopic[] {
  const pushedTips = new Set(snapshot.refs.remote.values());
  return snapshot.topics
    .filter((topic) => topic.stage === 'unmerged' && topic.commits.length <= MOST_COMMITS)
    .filter((topic) => meantFor(snapshot, topic) === branch)
    .flatMap(({ name, commits }) => {
      const oids = oidsOf(snapshot, commits);
      const pushed = oids.findIndex((oid) => pushedTips.has(oid));
      return pushed < 0 ? [] : { name, commits: oids.slice(pushed) };
    });
}
