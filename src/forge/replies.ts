// What the three kinds of forge have in common in their replies.
import type { Oid } from '../git/git';
import { isOid } from '../git/refs';
import { MILLISECONDS } from '../util/time';
import type { ForgeRequest, RequestCommit, RequestQuery, RequestState } from './connector';

/** No branch's owner has this name. */
export const DELETED_FORK = '?';

export const secondsOf = (date = ''): number => Math.floor(Date.parse(date) / MILLISECONDS);

/** It will be handed to git. */
export const asOid = (text?: string | null): Oid | undefined => (text && isOid(text) ? text : undefined);

export function stateOf(flags: { isMerged: boolean; isClosed: boolean; isDraft?: boolean }): RequestState {
  if (flags.isMerged) return 'merged';
  if (flags.isClosed) return 'closed';
  return flags.isDraft ? 'draft' : 'open';
}

/** The subject is git's: the first paragraph, on one line. */
export const commitFrom = (message: string, authorDate?: string): RequestCommit => ({
  subject: (message.trim().split(/\n\s*\n/)[0] ?? '').replace(/(?<!\s)\s*\n/g, ' ').trim(),
  authorTime: secondsOf(authorDate),
});

export const isOlder = ({ updated }: ForgeRequest, { since = 0 }: RequestQuery): boolean => updated < since;

/** Not every server knows every filter, and one that does not ignores it. */
export function matching(requests: ForgeRequest[], query: RequestQuery): ForgeRequest[] {
  const { base, head } = query;
  return requests.filter(
    (request) =>
      !isOlder(request, query) &&
      (!base || request.base === base) &&
      (!head || (request.head === head.branch && request.fork === head.fork)),
  );
}

export const ownerOf = (path: string[]): string => (path.at(-2) ?? '').toLowerCase();

/** Of the requests that have a commit, the merged one that made it. */
export const bringing = (oid: Oid, requests: ForgeRequest[] = []): ForgeRequest | undefined =>
  requests.find(({ mergedAs }) => mergedAs === oid) ?? requests.find(({ mergedAs }) => mergedAs);
