// What a change is called in a plan, a branch's name and a pull request.
import { isMerge, type Commit } from '../../git/log';
import { shortOid } from '../../git/refs';
import { numberOf, ownRequest } from '../../workflow/commits/requests';
import { titleOfRequest } from '../../workflow/copies/claims';
import type { LandedRequest } from '../../workflow/requests/landed';

const LONGEST_TITLE = 72;

export interface NamedChange {
  commit: Commit;
  title: string;
  /** That of its pull request, and the sign before it where that is not `#`. */
  number?: string;
  sign?: string;
  /** The branch on which an earlier step will commit it. Until then it has no id. */
  madeOn?: string;
  /** Its pull request, as the forge knows it. */
  original?: Pick<LandedRequest, 'title' | 'author' | 'labels' | 'commits'>;
}

/** `request` is the merge that brought a plain commit, and `members` are the commits that a merge brought. */
export function nameChange(commit: Commit, members: Commit[] = [], request?: Commit): NamedChange {
  const id = ownRequest(commit) ?? (request && !isMerge(commit) ? ownRequest(request) : undefined);
  return { commit, title: titleOfRequest(commit, members), number: id && numberOf(id), sign: id?.[0] };
}

export function withOriginal<Change extends NamedChange>(change: Change, original?: LandedRequest): Change {
  if (!original) return change;
  const { id, title, author, labels, commits } = original;
  return { ...change, number: numberOf(id), sign: id[0], original: { title, author, labels, commits } };
}

/** Whether the changes are all that the request of this one made. */
export const isWholeAmong = (changes: NamedChange[], { original }: NamedChange): boolean =>
  !!original?.commits.length && original.commits.every((oid) => changes.some(({ commit }) => commit.oid === oid));

/** A whole request counts as one change, under its own title, however many commits its rebase has left. */
export const asRequests = (changes: NamedChange[]): NamedChange[] =>
  changes.flatMap((change) => {
    const { original, commit } = change;
    if (!original || !isWholeAmong(changes, change)) return change;
    return commit.oid === original.commits.at(-1) ? { ...change, title: original.title } : [];
  });

export function idOf({ commit, number, sign = '#', madeOn }: NamedChange): string {
  if (madeOn) return 'the new commit';
  return number ? sign + number : shortOid(commit.oid);
}

export const shortened = (title: string): string =>
  title.length > LONGEST_TITLE ? `${title.slice(0, LONGEST_TITLE - 1).trimEnd()}…` : title;

/** Such as `#12 “Fix the total”`. */
export const labelOf = (change: NamedChange): string => `${idOf(change)} “${shortened(change.title)}”`;
