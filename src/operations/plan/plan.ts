import type { BranchAt } from '../../conflicts/proposals/adaptedCopy';
import type { Proposal } from '../../conflicts/proposals/proposal';
import type { VersionLines } from '../../conflicts/usual/keepNewer';
import type { Oid } from '../../git/git';
import type { DrivenFile } from '../../git/mergeDrivers';
import type { PushUpdate } from '../../git/remote';
import type { Omission } from '../../placement/presence/omissions';
import type { NamedChange } from '../backports/changeNames';
import type { Forge } from '../pullRequests/forge';

export interface CommitSummary {
  oid: Oid;
  subject: string;
}

/** Something else that is wrong with the result of a step. */
export interface Breakage {
  /** A phrase that follows the name of the change. */
  what: string;
  /** The commit that made the two sides differ in this. */
  see?: CommitSummary;
  /** It is about a changelog entry, which can be moved to the unreleased changes. */
  isMovable?: boolean;
}

/** What a cherry-pick or a merge lacks on its target. */
export interface Needs {
  /** The names, imports and files that a cherry-pick's lines use. */
  lacking: { what: string; addedBy?: CommitSummary }[];
  breaks?: Breakage[];
  /** The commits with which it applies or gets those, oldest first. Each has been tried. */
  earlier: CommitSummary[];
}

export interface Prerequisite {
  branch: string;
  /** The change that was asked for, and needs it. */
  of: Oid;
  commit: Oid;
  /** It came later, and repairs that. */
  isCorrection?: boolean;
}

/** How a merged pull request is backported: commit by commit, squashed, or as one commit under its merge's subject. */
export type RequestForm = 'commits' | 'squash' | 'merge';

interface Described {
  sentence: string;
  /** What a person would type after `git` to do the same. */
  commands: string[][];
  /** The first few of `commitCount`. */
  commits?: CommitSummary[];
  commitCount?: number;
  /** The files that a trial run found in conflict. */
  conflicts?: string[];
  proposals?: Proposal[];
  needs?: Needs;
  /** For a commit that Branchwise writes: the first new lines of each file. */
  edits?: [path: string, lines: string[]][];
  /** The files that did conflict when it ran. */
  conflicted?: string[];
  /** What their resolution has left out of the change. */
  omitted?: Omission[];
  /** Those were settled as in an earlier step. */
  wasReused?: boolean;
  /** The files that go through a merge driver, which a trial does not run. */
  driven?: DrivenFile[];
  /** The trial had to assume what an earlier step's conflicts or drivers come to. */
  isGuess?: boolean;
  /** The conflicts that are usually settled by keeping the newer side, each with the evidence. */
  usual?: [path: string, evidence: string][];
  /** Those that the policy or a release settles that way. They are not among `conflicts`. */
  settled?: string[];
  /** For the usual and the settled ones: the lines that keeping the newer side leaves out. */
  dropped?: [path: string, lines: string[]][];
}

/** Why a step that has no conflict cannot be made without its files. */
export interface CheckoutReason {
  hooks: string[];
  /** A setting that only git's own command can honour. */
  setting?: string;
  /** The user's own work tree is busy, or there is none. */
  separate?: boolean;
}

/** Adds commits to a branch, or rewrites it, and may stop on a conflict. */
interface OnBranch extends Described {
  branch: string;
  /** For the preview. The runner looks again when the step's turn comes. */
  checkout?: CheckoutReason;
  /** Changelog entries that git would put under a past release go to the unreleased changes. */
  movesEntries?: boolean;
  /** What stood for its commit in the trial, where a later merge may have to name that. */
  standIn?: Oid;
}

export interface MergeStep extends OnBranch {
  kind: 'merge';
  /** A commit id, or a branch to be read when the step runs. */
  source: string;
  /** Needed where git would not word it well from `source`. */
  message?: string;
  noFastForward?: boolean;
  /** Record the source as merged without taking its changes. */
  ours?: boolean;
  allowUnrelated?: boolean;
  /** The source is an early part of a branch, or one commit of it to record. The next merge builds on this one. */
  isPart?: boolean;
  /** The stand-in that `source` names, until an earlier step has made the real commit. Without that it is skipped. */
  awaits?: Oid;
  /** Commit without stopping when rerere resolves every conflict. */
  reuse?: boolean;
  /** Earlier merges, oldest first, whose resolutions are reused where rerere has none. */
  reuseFrom?: Oid[];
  /** An earlier merge that this one replaces. What was settled by hand there is settled in the same way. */
  redoes?: Oid;
  /** For a merge upwards: the newer branch, for which `branch` may be a pull request's stand-in. */
  upwardsInto?: string;
  /** The older branch, unless only an early part of it is merged. */
  upwardsFrom?: string;
  /** Globs for the files in which the newer side is kept unasked. */
  keepNewer?: string[];
  /** The older branch's version, which the newer one does not take. */
  versionLines?: VersionLines;
  trial?: MergeTrial;
}

/** How a merge or a pick went when it was planned, to spare the runner a second one. The commits may be stand-ins. */
export interface MergeTrial {
  tip: Oid;
  source: Oid;
  /** A stand-in for the commit. */
  result: Oid;
  tree: Oid;
}

export interface CherryPickStep extends OnBranch {
  kind: 'cherry-pick';
  /** A commit id, or a full ref name to be read when the step runs. */
  commit: string;
  isMerge?: boolean;
  /** Add the "cherry picked from" line. */
  trailer?: boolean;
  signOff?: boolean;
  /** Make the copy even though it changes no file. */
  keepEmpty?: boolean;
  /** Goes before the subject, such as `[3.13] `. */
  tag?: string;
  /** The integration branch, for which `branch` may be a pull request's stand-in. */
  target?: string;
  /** The branches between that and the mainline, which may have an adapted copy. */
  between?: BranchAt[];
  /** The branches on which earlier steps adapt the same commit, the nearest first. */
  adaptedOn?: string[];
  trial?: Omit<MergeTrial, 'source'>;
}

/** Commits the user's own change. Earlier steps may have taken its only other copy away, so it cannot be skipped. */
export interface CommitStep extends OnBranch {
  kind: 'commit';
  /** Has the change, the author and the message. */
  commit: Oid;
}

export interface RevertStep extends OnBranch {
  kind: 'revert';
  commit: Oid;
  isMerge?: boolean;
}

export interface RebaseStep extends OnBranch {
  kind: 'rebase';
  onto: Oid;
  upstream: Oid;
  /** Also replay the commits of which `upstream` has a copy. */
  reapplyCopies?: boolean;
  /** Also make anew the commits that could stay as they are. */
  force?: boolean;
}

export interface AmStep extends OnBranch {
  kind: 'am';
  /** Files of mail, or Maildirs. */
  mailboxes: string[];
}

export type BranchStep = MergeStep | CherryPickStep | CommitStep | RevertStep | RebaseStep | AmStep;

/** Creates, moves or deletes a ref. */
export interface RefStep extends Described {
  kind: 'ref';
  ref: string;
  /** A commit id, or a ref to be read when the step runs. Null deletes. */
  to: string | null;
  /** Configuration that comes and goes with the branch. */
  config?: [string, string][];
  /** Leave work trees as they are, like `reset --soft`. */
  soft?: boolean;
  /** The state to bring work trees to, when that is not `to`. */
  files?: Oid;
}

export interface SwitchStep extends Described {
  kind: 'switch';
  worktree: string;
  /** A full branch name, or a commit id to detach at. */
  to: string;
}

/** Takes the index, and the work tree unless `indexOnly`, from one tree to another, keeping other edits. */
export interface FilesStep extends Described {
  kind: 'files';
  worktree: string;
  from: Oid;
  to: Oid;
  indexOnly?: boolean;
  /** Paths that are marked as by `git add -N` on the side that lacks them. */
  intentToAdd?: string[];
}

/** Any other git command. Changes to refs under `watch` are recorded for undo. */
export interface RunStep extends Described {
  kind: 'run';
  args: string[];
  input?: string;
  watch?: string[];
  ok?: number[];
  /** A new file that takes the command's output. */
  output?: string;
  /** The commits that a bisection will check out, as revisions for `rev-list`. */
  startsBisect?: string[];
  endsBisect?: boolean;
}

export interface PushStep extends Described {
  kind: 'push';
  remote: string;
  /** In place of a commit id, an update may name a local branch to be read when the step runs. */
  updates: PushUpdate[];
  /** Undo pushes the leased values back. */
  reversible?: boolean;
  /** For a pull request. What is pushed is settled when the step runs. */
  request?: RequestBranch;
}

/** A pull request's local branch, and its base's tip. */
export interface RequestBranch {
  branch: string;
  base: Oid;
}

/** Teaches rerere how the conflicts of earlier merges were resolved. */
export interface LearnStep extends Described {
  kind: 'learn';
  merges: Oid[];
}

/** What to run on a branch after a merge or its cherry-picks. With neither, the operation waits for the user. */
export interface Check {
  /** For a shell. It is the user's own, and never comes from the repository. */
  command?: string;
  /** The label of one of the editor's tasks. */
  task?: string;
  /** The workspace folder that defines the task, as several may have one of that label. */
  taskFolder?: string;
}

/** Checks a branch out, and runs something there or waits. The user may amend its last commit meanwhile. */
export interface CheckStep extends Described, Check {
  kind: 'check';
  name: string;
  /** The command is a release tool. What it leaves uncommitted gets this message, and it may make the tag itself. */
  prepares?: { tag: string; message: string };
}

/** The values of `branch.NAME.remote` and `branch.NAME.merge`. */
export interface Upstream {
  remote: string;
  merge: string;
}

/** Sets the branch that a local one follows, or with null lets it follow none. */
export interface TrackStep extends Described {
  kind: 'track';
  name: string;
  upstream: Upstream | null;
}

/** Opens the plan's pull request for a local branch, or brings the open one up to date. */
export interface RequestStep extends Described {
  kind: 'request';
  name: string;
}

/** Puts the notes of a pushed tag on the forge, for a person to publish. */
export interface DraftStep extends Described {
  kind: 'draft';
  forge: Forge;
  tag: string;
  notes: string;
}

export type Step =
  | BranchStep
  | DraftStep
  | RefStep
  | SwitchStep
  | FilesStep
  | RunStep
  | PushStep
  | RequestStep
  | LearnStep
  | TrackStep
  | CheckStep;

export const isBranchStep = (step?: Step): step is BranchStep => !!step && 'branch' in step;

export const isMergeUp = (step: Step): step is MergeStep => step.kind === 'merge' && !!step.upwardsInto;

export const keepsVersionIn = (step: Step, path: string): boolean =>
  step.kind === 'merge' && !!step.versionLines?.some(([each]) => each === path);

/** A change that is staged on the branch `ref`, and that the steps will bring to it as a commit. */
export interface StagedChange {
  ref: string;
  /** The branch's files with the change. */
  base: Oid;
}

export interface PickedChange extends NamedChange {
  /** The commits of its cherry-pick steps. */
  picks?: string[];
}

/** A request for a step or the user to open, once its branch is pushed. */
export interface PullRequest {
  /** The branch's name on the server. */
  head: string;
  /** Its local name, where that is another. */
  branch?: string;
  base: string;
  title: string;
  body: string;
  labels?: string[];
  /** Such as `#13`, once the forge is known to have it. */
  id?: string;
  /** Its page where it has an `id`, and otherwise the page that starts it. Missing where the forge is unknown. */
  url?: string;
  /** Why it was not opened or updated, though that was asked for. */
  failure?: string;
  /** The part of the text that the address does not hold, for pasting. */
  rest?: string;
  /** It was open before. Without a connection, that is a guess from the server having the branch. */
  isUpdate?: boolean;
  /** Its branch is made anew, from a later version of the change. */
  isRedone?: boolean;
  /** For a backport: what its text is made from, in case a cherry-pick is skipped. */
  backport?: { tag: string; changes: PickedChange[] };
  /** To make the address again when the text changes. */
  forge?: Forge;
  /** For a merge upwards: the older branch, and its tip. */
  mergesUp?: string;
  mergedTip?: Oid;
}

export const localBranchOf = ({ head, branch }: PullRequest): string => branch ?? head;

/** A testing branch that is rebuilt on a release. */
export interface Rebuilt {
  branch: string;
  tag: string;
  oldTip: Oid;
  /** Those that are to be merged again. */
  topics: [name: string, tip: Oid][];
  reverted: string[];
}

export interface PlannedRelease {
  /** Nothing has changed since the last one. */
  isEmpty: boolean;
  /** The changelog is built by a tool that no step runs. */
  lacksNotes: boolean;
  /** The notes before anybody has edited them, and the changelogs and the tag that get them. */
  draft: string;
  notesGoTo: string[];
  versionCommit?: { subject: string; commit: Oid; files: Record<string, Oid> };
  /** Its page on the forge, once it has been drafted there. */
  url?: string;
}

export interface Confirmation {
  question: string;
  facts: string;
  button: string;
}

/** Plain data, so that the preview, the journal and the runner share it. */
export interface Plan {
  title: string;
  /** What the user should know before agreeing. */
  warnings: string[];
  /** The refs that it was made from. Null stands for a ref that must not exist. */
  expect: Record<string, Oid | null>;
  steps: Step[];
  /** Commits that nothing else will hold, kept from garbage collection for undo. */
  keep?: Oid[];
  stagedChange?: StagedChange;
  /** The message under which that change, or any pending one, is committed. */
  commitMessage?: string;
  /** Pass by the hooks that can refuse, as `--no-verify` does. */
  noVerify?: boolean;
  /** The journal entry that this takes back. */
  undoes?: string;
  /** The message of the change that this gives back. */
  restoresMessage?: string;
  /** Some commits are not picked because their branch has them. The user may insist. */
  skipsPicks?: boolean;
  /** The forms in which merged pull requests are picked. */
  requestForms?: RequestForm[];
  /** For each merged request that has several commits: those, to choose among. */
  requestCommits?: Record<string, CommitSummary[]>;
  /** The commits that its cherry-picks need or are corrected by, and that it does not pick. */
  prerequisites?: Prerequisite[];
  /** Something that agreeing to the plan does not cover. It is asked by itself, before the first step. */
  confirmation?: Confirmation;
  /** A revert would take a newer branch's own commits out of it, and is either merged so or only recorded. */
  takesBack?: 'merged' | 'recorded';
  /** The unusual merges that a cascade does not make. */
  mergesLeftOut?: { from: string; into: string }[];
  requests?: PullRequest[];
  /** A branch to offer merging upwards from, afterwards. */
  thenMergeUp?: string;
  /** The same for a project that merges only its releases back. */
  thenMergeBack?: { from: string; into: string };
  release?: PlannedRelease;
  /** Further refs to offer pushing, beside those that it changes. */
  thenPush?: string[];
  /** Something to tell the user once it is done. */
  afterwards?: string;
  /** A text for the user to send, afterwards. */
  announcement?: string;
  /** What that text is about. It is written at the end. */
  rebuilt?: Rebuilt;
}

export const hasMovableEntry = ({ steps }: Plan): boolean =>
  steps.some(({ needs }) => needs?.breaks?.some(({ isMovable }) => isMovable));

export const isEmptyPlan = ({ steps, requests }: Plan): boolean => !steps.length && !requests;
