// What each kind of step that makes commits has to provide. branchStep.ts does the rest.
import type { HandLines } from '../../conflicts/unintended';
import type { Config } from '../../git/config';
import type { Git, Oid } from '../../git/git';
import type { DrivenFile } from '../../git/mergeDrivers';
import type { ContinueOptions } from '../../git/sequencer';
import type { ReplayedSeries } from '../../git/series';
import type { GitResult } from '../../git/simpleGit';
import type { Stages } from '../../git/staging';
import type { GitAction } from '../../git/state';
import type { Incoming } from '../../uncommitted/obstacles';
import type { BranchStep } from '../plan/plan';
import type { StepEffect } from './checkoutReason';
import type { Running } from './entry';
import type { RefMove } from './moveRef';
import type { StepContext } from './operation';

/** A step tried in memory. No commit has been made, so nothing has been signed in vain. */
export interface Attempt extends Omit<StepEffect, 'tip'> {
  conflicts: string[];
  driven?: DrivenFile[];
  isFastForward?: boolean;
  /** The conflicts that an earlier resolution has settled in `tree`. */
  reused?: string[];
  /** The files that `tree` has otherwise than git makes them: as in an earlier merge, or with a changelog entry moved. */
  carried?: string[];
  /** The stages of those among them that conflict again. */
  carriedStages?: Map<string, Stages>;
  /** The edits that those have beside their conflicts. */
  handLines?: HandLines;
  /** The edits that could not be carried. */
  lost?: HandLines;
  /** The conflicts that the policy has settled there. */
  settled?: string[];
  /** What the index would hold for each conflict, settled or not. */
  stages?: Map<string, Stages>;
  /** Whatever git's own command may write on its way to `tree`. */
  passing?: () => Promise<Incoming[]>;
  /** Makes the commits and gives the new tip. Missing when the branch needs no change. */
  commit?: () => Promise<Oid>;
}

/** Whether its tree is only a guess. */
export const isUnsure = ({ conflicts, driven = [] }: Attempt): boolean =>
  conflicts.length > 0 || driven.some(({ keepsOurs }) => !keepsOurs);

/** The checkout, as a kind of step sees it. */
export interface StepCheckout extends ContinueOptions {
  git: Git;
  running: Running;
}

export interface BranchKind<S extends BranchStep> {
  /** What git calls it while it is stopped. */
  action: GitAction;
  /** It replays several commits, and can stop at each. */
  isSeries?: boolean;
  /** Those commits, for a branch that stood at `tip`. */
  series?(git: Git, step: S, tip: Oid): Promise<ReplayedSeries>;
  /** For the work trees that follow the branch. */
  afterHook?: RefMove['hook'];
  attempt(context: StepContext, step: S, tip: Oid): Promise<Attempt>;
  /** For a kind that must not run the merge drivers as they are. */
  withDrivers?(git: Git, config: Config): Git;
  /** Runs git's own command. */
  start(checkout: StepCheckout, step: S, attempt: Attempt): Promise<GitResult>;
  continue(checkout: StepCheckout, step: S): Promise<GitResult>;
  /** Makes a command that was cut short look stopped, where git leaves no mark of it. */
  markStopped?(git: Git, step: S, tip: Oid): Promise<void>;
}

export const runGit = ({ git }: StepCheckout, args: string[]): Promise<GitResult> =>
  git.run(args, { plain: true, ok: 'any' });

export const noVerifyFlag = ({ noVerify }: StepCheckout): string[] => (noVerify ? ['--no-verify'] : []);
