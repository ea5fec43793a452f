import { isMerge, messageOf, type Commit } from '../../git/log';
import type { Policy } from '../../workflow/policy/policy';
import { judgeIntent } from './intent';

/** A topic's oldest fix, if at least half of its commits are fixes. They are given newest first. */
export function firstOfFixes(commits: Commit[], topic: string, policy: Policy): Commit | undefined {
  const own = commits.filter((commit) => !isMerge(commit));
  const fixes = own.filter((commit) => judgeIntent(messageOf(commit), new Map(), topic, policy).kind === 'fix');
  return fixes.length * 2 >= own.length ? fixes.at(-1) : undefined;
}
