import type { Oid } from '../git/git';
import type { PushUpdate } from '../git/remote';
import type { GitAction } from '../git/state';

export interface CommitSummary {
  oid: Oid;
  subject: string;
}

interface Described {
  sentence: string;
  /** What a person would type after `git` to do the same. */
  commands: string[][];
  /** The first few of `commitCount`. */
  commits?: CommitSummary[];
  commitCount?: number;
  /** The files that a trial run found in conflict. */
  conflicts?: string[];
}

/** Adds commits to a branch, or rewrites it, with one git command that may stop on a conflict. */
export interface ApplyStep extends Described {
  kind: 'apply';
  branch: string;
  action: GitAction;
  args: string[];
  /** Tried instead of `args` while no conflict is known, where that runs more of the user's hooks. */
  first?: string[][];
  /** Commit without stopping when rerere resolves every conflict. */
  reuse?: boolean;
  /** It holds the only copy of a change that earlier steps have taken away, so it cannot be skipped. */
  essential?: boolean;
}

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
}

export interface PushStep extends Described {
  kind: 'push';
  remote: string;
  updates: PushUpdate[];
  /** Undo pushes the leased values back. */
  reversible?: boolean;
}

/** Teaches rerere how the conflicts of earlier merges were resolved. */
export interface LearnStep extends Described {
  kind: 'learn';
  merges: Oid[];
}

export type Step = ApplyStep | RefStep | SwitchStep | FilesStep | RunStep | PushStep | LearnStep;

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
  /** A branch whose work tree already holds a change that the steps will bring to it. */
  absorb?: { ref: string; base: Oid };
  /** The journal entry that this takes back. */
  undoes?: string;
  /** A branch to offer merging upwards from, afterwards. */
  thenMergeUp?: string;
  /** A text for the user to send, afterwards. */
  announcement?: string;
}
