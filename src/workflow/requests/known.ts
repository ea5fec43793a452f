// What the forge has said about a project's requests. Plain data, for the board and the sidebar.
import { isStillOpen, type ForgeRequest, type RequestState } from '../../forge/connector';
import type { Oid } from '../../git/git';

export interface ListedRequest extends Omit<ForgeRequest, 'body'> {
  /** From `originalsOf`. */
  originals: string[];
}

export interface KnownRequests {
  /** The latest changed first. */
  requests: ListedRequest[];
  /** By number, for the rebased requests that were looked into. */
  commits: Record<number, Oid[]>;
  /** The key of the user's fork. */
  fork?: string;
  /** Why this may be out of date, or incomplete. */
  problem?: string;
}

/** Of several requests for one thing: an open one, else a merged one, else the latest. */
export const mostTelling = <R extends { state: RequestState }>(requests: R[]): R | undefined =>
  requests.find(isStillOpen) ?? requests.find(({ state }) => state === 'merged') ?? requests[0];

/** The name of a finished request's branch may have been used again since, so one of `commits` has to be its tip. */
export function requestOfBranch(known: KnownRequests, head: string, commits: Oid[]): ListedRequest | undefined {
  const own = known.requests.filter(
    (request) =>
      request.head === head &&
      (commits.includes(request.tip ?? '') || (isStillOpen(request) && request.fork === (known.fork ?? ''))),
  );
  return mostTelling(own);
}
