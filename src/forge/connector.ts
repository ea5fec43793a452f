// What Branchwise asks of a forge. Each kind has a file that turns its own calls and replies into this.
import type { Oid } from '../git/git';

export const MOST_LISTED = 2000;

export type RequestState = 'open' | 'draft' | 'failing' | 'merged' | 'closed';

/** A pull request as the server has it. Its texts are a stranger's. */
export interface ForgeRequest {
  /** `#12`, or `!12` on GitLab. */
  id: string;
  number: number;
  url: string;
  title: string;
  body: string;
  author: string;
  labels: string[];
  milestone?: string;
  /** Never `failing` in a reply, since that takes a call of its own. */
  state: RequestState;
  base: string;
  head: string;
  /** What `forkKey` gives for the fork that has `head`. Empty for the project itself. */
  fork: string;
  tip?: Oid;
  /** The merge, the squashed commit, or the last of the rebased ones. */
  mergedAs?: Oid;
  /** In seconds. */
  updated: number;
}

export interface RequestQuery {
  base?: string;
  head?: { branch: string; fork: string };
  onlyOpen?: boolean;
  /** In seconds. Those that have not changed since are left out. */
  since?: number;
}

export interface RequestText {
  title: string;
  body: string;
}

export interface NewRequest extends RequestText {
  base: string;
  head: string;
  /** The fork's owner and name, where that has `head`. */
  fork?: string[];
}

/** What a commit keeps through a rebase. */
export interface RequestCommit {
  subject: string;
  authorTime: number;
}

export interface ForgeComment {
  id: number;
  body: string;
  author: string;
}

export interface Connector {
  /** The project's web address. */
  readonly page: string;
  /** Undefined where no request has that number. */
  request(number: number): Promise<ForgeRequest | undefined>;
  /** The merged request that brought a commit. */
  requestOfCommit(oid: Oid): Promise<ForgeRequest | undefined>;
  /** The latest changed first, `MOST_LISTED` at most. */
  requests(query: RequestQuery): Promise<ForgeRequest[]>;
  commits(number: number): Promise<RequestCommit[]>;
  isFailing(request: Pick<ForgeRequest, 'number' | 'tip'>): Promise<boolean>;
  forkKey(fork: string[]): Promise<string>;
  open(request: NewRequest): Promise<ForgeRequest>;
  update(number: number, text: RequestText): Promise<void>;
  addLabels(number: number, labels: string[]): Promise<void>;
  /** Undefined where the token may not ask that, as a job's may not. */
  user(): Promise<string | undefined>;
  comments(number: number): Promise<ForgeComment[]>;
  /** With an `id`, it replaces that comment. */
  comment(number: number, body: string, id?: number): Promise<void>;
  /** Returns its page. One that the tag has already is left as it is. Missing on GitLab, which has no drafts. */
  draftRelease?(tag: string, notes: string): Promise<string>;
}

export const isStillOpen = ({ state }: { state: RequestState }): boolean => state !== 'merged' && state !== 'closed';
