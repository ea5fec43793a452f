// What the board shows. Plain data, for its cache, the command line and its page alike.

export type CellState =
  | 'there'
  | 'needed'
  | 'declined'
  /** A backport of it is on a remote branch, and is not merged yet. */
  | 'pushed'
  /** It could go there, but the project would probably not take it. */
  | 'unlikely'
  | 'no-code'
  | 'no-change'
  | 'reverted'
  | 'passed-over';

export interface Cell {
  state: CellState;
  why: string;
  /** That the project would take it there, from 0 to 1. Only for a change that is still to be decided. */
  likelihood?: number;
  /** Why a needed change should not be overlooked. One that is there can only be so `partly`. */
  flag?: 'correction' | 'declared' | 'partly';
  /** The branch has this change, but lacks a later one that repairs or reverts it. */
  missing?: { commit: string; isRevert: boolean };
  /** For one whose code the branch lacks: the earlier change that brings it. */
  buildsOn?: string;
  /** For a declined change: its state without that. */
  wouldBe?: CellState;
  isDeclinedByLabel?: boolean;
  /** For a pushed one: the topic that has it, and the cell without that. */
  topic?: string;
  otherwise?: Cell;
  /** The pull request of its backport. */
  request?: { id: string; state: 'open' | 'draft' | 'failing' | 'merged' | 'closed'; url: string };
  /** It came to the mainline before the branch's last release. */
  isEarlier?: boolean;
}

export interface BoardRow {
  commit: string;
  subject: string;
  author: string;
  time: number;
  /** Its pull request, such as `#12`. */
  request?: string;
  /** Who opened that, by their name on the forge. */
  requestAuthor?: string;
  paths: string[];
  score: number;
  /** In the order of the board's branches. */
  cells: Cell[];
}

export interface Board {
  /** Newest first. */
  branches: string[];
  /** The last release of each that has had one. */
  releases: Record<string, string>;
  /** The needed ones, then the others that are still to be decided, each the likeliest first. Then the rest by date. */
  rows: BoardRow[];
  isComplete: boolean;
  /** Why the forge's labels and requests may be missing or out of date. */
  forgeProblem?: string;
}

export const isNeeded = ({ cells }: BoardRow): boolean => cells.some(({ state }) => state === 'needed');

/** A backport that was released without a part has been settled so. */
export const isFlagged = ({ state, flag, missing, isEarlier }: Cell): boolean =>
  !!missing || (!!flag && !(state === 'there' && isEarlier));

/** Higher comes first. */
export function rankOf({ state, likelihood }: Cell): number {
  if (likelihood === undefined) return 0;
  return (state === 'needed' ? 2 : 1) + likelihood;
}

/** Rows of the same rank keep their order. */
export function inOrderOfNeed(rows: BoardRow[]): BoardRow[] {
  const ranked = rows.map((row) => ({ row, rank: Math.max(...row.cells.map(rankOf)) }));
  return ranked.sort((a, b) => b.rank - a.rank).map(({ row }) => row);
}

export const scoreOf = (cells: Cell[]): number => Math.max(0, ...cells.flatMap(({ likelihood }) => likelihood ?? []));
