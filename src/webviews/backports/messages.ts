// What the board's page and the extension say to each other.
import type { Board } from '../../placement/backports/rows';

/** One change on one branch. */
export interface Place {
  commit: string;
  branch: string;
}

export interface BoardMessage {
  kind: 'board';
  board: Board;
  repository: string;
  /** By branch. A trial counts for as long as its branch stays where it was. */
  tips: Record<string, string>;
  /** The branch to turn to now. */
  branch?: string;
  /** The one to start with, where the page has no state. Null stands for all of them. */
  lastUsed?: string | null;
  canShare: boolean;
  canConnect: boolean;
}

export interface OutlookMessage extends Place {
  kind: 'outlook';
  state:
    | 'applies'
    | 'clean'
    | 'there'
    | 'driver'
    | 'conflicts'
    | 'proposal'
    | 'needs-earlier'
    | 'lacks'
    | 'breaks'
    | 'unknown';
  text: string;
  tip: string;
  /** No closer look will follow. */
  isFinal: boolean;
}

export interface DetailMessage {
  kind: 'detail';
  commit: string;
  message: string;
  files: string[];
  /** Its pull request has a page that can be opened. */
  hasLink: boolean;
}

export type ToBoard = BoardMessage | OutlookMessage | DetailMessage;

export type FromBoard =
  | { kind: 'ready' | 'share' | 'connect' }
  /** The cells in view: those with no trial yet, and those that wait for the closer look. */
  | { kind: 'try'; untried: Place[]; unfinished: Place[] }
  | { kind: 'backport' | 'decline' | 'restore'; places: Place[] }
  | { kind: 'open' | 'detail'; commit: string }
  /** The change's own pull request or, with a branch, that of its backport. */
  | { kind: 'link'; commit: string; branch?: string }
  | { kind: 'menu'; branch: string }
  | { kind: 'turned'; branch: string | null };
