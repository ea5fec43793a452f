// The commits that a merged request became.
import type { Connector, ForgeRequest } from '../../forge/connector';
import type { Git, Oid } from '../../git/git';
import { authorTimes, isMerge, readCommit, readCommits } from '../../git/log';
import { numberOf, ownRequest } from '../commits/requests';

export interface LandedRequest extends ForgeRequest {
  /** Oldest first. Empty for one that is not merged, or not fetched yet. */
  commits: Oid[];
}

/** Oldest first. A rebase leaves no number in any message, so its commits are told by their subjects and dates. */
export async function commitsLanded(git: Git, connector: Connector, number: number, mergedAs: Oid): Promise<Oid[]> {
  const last = await readCommit(git, mergedAs);
  const isSquashed = last.subject.includes(`${number})`) && numberOf(ownRequest(last) ?? '') === String(number);
  if (isMerge(last) || isSquashed) return [mergedAs];
  const unmatched = await connector.commits(number);
  const before = await readCommits(git, [mergedAs], ['--first-parent', `--max-count=${unmatched.length}`]);
  const times = await authorTimes(git, before);
  const landed: Oid[] = [];
  for (const commit of before) {
    const at = unmatched.findIndex(
      ({ subject, authorTime }) => subject === commit.subject && authorTime === times.get(commit.oid),
    );
    if (at < 0) break;
    unmatched.splice(at, 1);
    landed.unshift(commit.oid);
  }
  return landed.length ? landed : [mergedAs];
}
