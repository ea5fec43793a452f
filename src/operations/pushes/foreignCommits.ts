// Tells a colleague's commits on the server from the user's own, which they have since rebased or amended.
import type { Oid } from '../../git/git';
import { countCommits, isMerge, not, readCommits, type Commit } from '../../git/log';
import { readReflog } from '../../git/reflog';
import { HEADS } from '../../git/refs';
import { count, FEW, listed } from '../../util/words';
import { tipsOf } from '../../workflow/branches/branches';
import { pickedFrom } from '../../workflow/copies/claims';
import { stableBranches, type Layout } from '../../workflow/layout';

const MOST_EARLIER_TIPS = 200;
const MOST_COMPARED = 1000;

export interface ForeignCommits {
  /** Oldest first. */
  commits: Commit[];
  /** The server's branch also has commits that the user has replaced. A merge would bring those back. */
  hasReplaced: boolean;
}

/** What these have cannot be lost, and is no topic's own work. */
export const stableTips = (layout: Layout): Oid[] => stableBranches(layout).flatMap(tipsOf);

/** The commits of `theirs` that the local branch at `ours` has never had, in any form, and that are not in `seen`. */
export async function foreignCommits(
  layout: Layout,
  name: string,
  ours: Oid,
  theirs: Oid,
  seen: Oid[] = [],
): Promise<ForeignCommits> {
  const { git } = layout.repository;
  const range = [theirs, not(ours), ...stableTips(layout).map(not)];
  const lacking = await countCommits(git, range);
  if (!lacking) return { commits: [], hasReplaced: false };
  const earlier = (await readReflog(git, [HEADS + name], MOST_EARLIER_TIPS)).map(({ oid }) => not(oid));
  const [unseen, own] = await Promise.all([
    readCommits(git, [...range, ...earlier, ...seen.map(not)], ['--topo-order', '--reverse']),
    readCommits(git, [ours, not(theirs)], [`--max-count=${MOST_COMPARED}`]),
  ]);
  const copied = new Set(own.flatMap(pickedFrom));
  const commits = unseen.filter(({ oid }) => !copied.has(oid));
  const hasReplaced = commits.length < lacking;
  // The others are copied then, and a merge among them has nothing more to bring.
  return { commits: hasReplaced ? commits.filter((commit) => !isMerge(commit)) : commits, hasReplaced };
}

export function describeForeign(label: string, commits: Commit[]): string {
  const authors = [...new Set(commits.map(({ author }) => author))];
  return `${label} has ${count(commits.length, 'new commit')} by ${listed(authors, FEW)}.`;
}
