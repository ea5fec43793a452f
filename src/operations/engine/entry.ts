// What the journal records about one operation.
import type { HandLines } from '../../conflicts/unintended';
import type { Oid } from '../../git/git';
import type { DrivenFile } from '../../git/mergeDrivers';
import { HEADS } from '../../git/refs';
import { required } from '../../util/required';
import type { BranchStep, Plan, StagedChange, Upstream } from '../plan/plan';
import type { Stop } from './stop';

/** One thing that was changed, with what it takes to change it back. */
export type Effect =
  | {
      kind: 'ref';
      ref: string;
      from: Oid | null;
      to: Oid | null;
      config?: [string, string][];
      soft?: boolean;
      /** Set when this move committed the user's staged change: the tree that holds the change, for undo to stage again. */
      base?: Oid;
    }
  | { kind: 'switch'; worktree: string; from: string; to: string }
  | { kind: 'files'; worktree: string; from: Oid; to: Oid; indexOnly?: boolean; intentToAdd?: string[] }
  | { kind: 'push'; remote: string; ref: string; from: Oid | null; to: Oid | null }
  | { kind: 'track'; name: string; from: Upstream | null };

/** The user's own work tree, or a separate one that Branchwise makes. */
export type WorktreeChoice = 'own' | 'separate';

/** A work tree in which the operation has a branch checked out, for a conflict or for hooks. */
export interface Checkout {
  path: string;
  separate: boolean;
  /** The full branch name or commit id that the user had checked out. */
  returnTo?: string;
  /** The user had uncommitted changes. */
  stashed?: boolean;
  /** The ids of the work that has been set aside, oldest first. */
  setAside: string[];
  /** The one among them that holds the staged change. */
  holdsStagedChange?: string;
  /** The new files that the user has left out of a commit. No check may see them. */
  leftOut?: string[];
  /** How many effects there were when it began. */
  effects: number;
}

/** Written before a step touches anything, so that a crash in the middle can be sorted out. */
export interface Running {
  /** The values before the step: of its ref, or of all the refs it watches. */
  before: Record<string, Oid | null>;
  /** Git's own command has been started in the checkout. */
  started?: boolean;
  /** The files that it hands to a merge driver. */
  driven?: DrivenFile[];
  /** What a merge has to contain to count as done. */
  mergeHead?: Oid;
  /** It went through without a conflict, and only a hook or signing held it up. */
  clean?: boolean;
  /** For the commit, in place of the one that git has prepared. */
  message?: string;
  /** For a merge that is made again: what the user wrote the first time, in the files that conflict again. */
  handLines?: HandLines;
  /** At a check: the user wants their edits in the last commit, once its questions are answered. */
  amends?: boolean;
  /** The hook that refused last. */
  refusedBy?: string;
  /** What was untracked when it stopped, to tell those files from the ones made for the resolution. */
  untracked?: string[];
}

/** Conflicts that were settled outside the user's work tree, and wait to be committed in it. */
export interface Resolution {
  /** The commit that it was made on. */
  tip: Oid;
  tree: Oid;
  message?: string;
}

/** What every entry has. */
export interface EntryBase {
  id: string;
  /** In seconds. */
  time: number;
  /** The work tree that it was started from. */
  worktree: string;
  plan: Plan;
  /** The index of the step to run. */
  next: number;
  skipped: number[];
  /** The subjects of the commits that a rebase or a series of patches went on without, after it had stopped. */
  leftOut?: string[];
  /** The value that each ref should have now. */
  expected: Record<string, Oid | null>;
  effects: Effect[];
  /** Things to tell the user at the end. */
  notes: string[];
  /** The ids of work that was set aside and could not go back. Abort and undo try again. */
  kept: string[];
}

/** What an unfinished operation needs to go on. Its steps change this as they run. */
export interface EntryProgress extends EntryBase {
  /** The id of work that is set aside for a moment, while a work tree follows its branch. */
  moving?: string;
  /** The index of the note that says where the copies of dropped edits are. */
  copiesNote?: number;
  /** Set until the change has reached its branch as a commit. */
  stagedChange?: StagedChange;
  /** Where the user has chosen to resolve conflicts. */
  resolveIn?: WorktreeChoice;
  noVerify?: boolean;
  acceptsProposals?: boolean;
  running?: Running;
  resolution?: Resolution;
  checkout?: Checkout;
}

export type OpenState =
  /** With no process at work on it, it was interrupted. */
  | { status: 'running' }
  | { status: 'stopped'; stop: Stop }
  /** Abort has begun, so it can only go backwards. */
  | { status: 'aborting' };

export type OpenEntry = EntryProgress & OpenState;
export type StoppedEntry = Extract<OpenEntry, { status: 'stopped' }>;

/** `undone` is after an undo or an abort. */
export type EndedEntry = EntryBase & ({ status: 'done' } | { status: 'undone' });

export type Entry = OpenEntry | EndedEntry;

export const isOpen = (entry: Entry): entry is OpenEntry => entry.status !== 'done' && entry.status !== 'undone';

export const stopOf = (entry?: Entry): Stop | undefined => (entry?.status === 'stopped' ? entry.stop : undefined);

export function ended(base: EntryBase, status: EndedEntry['status']): EndedEntry {
  const { id, time, worktree, plan, next, skipped, leftOut, expected, effects, notes, kept } = base;
  return { status, id, time, worktree, plan, next, skipped, leftOut, expected, effects, notes, kept };
}

/** For code that runs only while a step does. */
export const runningOf = ({ running }: EntryProgress): Running => required(running, 'the running step');

/** For code that runs only while a branch is checked out. */
export const checkoutOf = ({ checkout }: EntryProgress): Checkout => required(checkout, 'the operation’s checkout');

/** Where the branch was when the running step began. */
export const tipBefore = (entry: EntryProgress, { branch }: BranchStep): Oid =>
  required(runningOf(entry).before[HEADS + branch], `the earlier tip of ${branch}`);
