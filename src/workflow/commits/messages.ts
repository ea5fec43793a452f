// What kind of commit a message announces.
import type { Commit } from '../../git/log';

const MERGE =
  /^(?:chore(?:\(\w+\))?: )?Merged? (?:pull request #\d+ from [^/\s]+\/|pull request '.*' \(#\d+\) from (?:[^\s:]+:)?|(?:remote-tracking )?branch |tag |in )?['"`]?([^\s'"`]+)['"`]?(?: \(early part\))?(?: of \S+)?(?: into ['"`]?([^\s'"`]+))?/i;

/** "Merge patch branch changes to main." */
const IN_WORDS =
  /^Merged? (?:changes from )?(?:the )?(?:branch )?['"`]?([^\s'"`]+)['"`]?(?: branch)?(?: changes)?(?: back| up)? (?:into|to|->|→) (?:the )?['"`]?([^\s'"`]+?)['"`]?(?: branch)?\.?$/i;

/** The branches that a merge commit's subject names, as Git, the large hosts and people write it. */
export function mergeSubject(subject: string): { from?: string; into?: string } {
  const [, from, into] = IN_WORDS.exec(subject) ?? MERGE.exec(subject) ?? [];
  return { from: from?.replace(/^(refs\/(heads|remotes)\/)?((origin|upstream)\/)?/, ''), into };
}

const RELEASE_CHORE =
  /^(chore(\(\w+\))?: |\[[\w-]+\] )?((prepare|prep|bump|set|next|start|post|back to|update)\b.*\b(release|version|changelog|development|v?\d+\.\d+)|(release|releasing|version|changelog)\b|v?\d+\.\d+\S*$)/i;

/** A commit that sets the version or writes the changelog for a release. */
export const isReleaseChore = ({ subject }: Commit): boolean => RELEASE_CHORE.test(subject);

export const isByBot = ({ author = '' }: { author?: string }): boolean => /\bbot\b/i.test(author);
