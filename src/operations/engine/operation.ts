import { omit } from 'es-toolkit/object';
import type { CommitAnswers } from '../../conflicts/beforeCommit';
import type { Proposal } from '../../conflicts/proposals/proposal';
import type { ForgeAccess } from '../../forge/connect';
import { readConfig, type Config } from '../../git/config';
import { BranchwiseError, refusal } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { resolveRev, shortRef } from '../../git/refs';
import type { Repository } from '../../git/repository';
import type { Check, Step } from '../plan/plan';
import type { Effect, Entry, EntryProgress, OpenEntry, OpenState, WorktreeChoice } from './entry';
import type { Journal } from './journal';
import type { Stop } from './stop';

export interface RunOptions extends CommitAnswers {
  /** Takes effect between steps. */
  signal?: AbortSignal;
  onStep?: (step: Step, index: number, total: number) => void;
  /** Where to resolve conflicts, for the rest of the operation. Needed when there are uncommitted changes. */
  resolveIn?: WorktreeChoice;
  /** Pass by the hooks that can refuse, for the rest of the operation. */
  noVerify?: boolean;
  /** Take the sure proposals, now and at the conflicts to come. */
  acceptProposals?: boolean;
  onAccepted?: (proposal: Proposal) => void;
  /** Add the edits to the last commit before the waiting check is run again. */
  amend?: boolean;
  /** For the steps that open pull requests. */
  forge?: ForgeAccess;
  /** Says whether a check passed in that folder. Undefined where it cannot be run, and then the operation waits. */
  runCheck?: (check: Check, folder: string) => Promise<boolean | undefined>;
}

/** Undefined when the step is done. */
export type StepResult = Stop | undefined;

/** What each kind of step can do. Any of these may be cut short by a crash, and then be called again. */
export interface StepKind<S extends Step> {
  run(operation: Operation, step: S): Promise<StepResult>;
  /** Takes over from a run that has stopped or crashed. */
  continue(operation: Operation, step: S): Promise<StepResult>;
  /** Ends such a run, and records what it has changed so that it can be taken back. */
  abort(operation: Operation, step: S): Promise<void>;
  /** Leaves out one commit of a step that has several. False when the whole step has to go. */
  skipCommit?(operation: Operation, step: S): Promise<boolean>;
}

/** One journal entry while it is being worked on. */
export class Operation {
  readonly git: Git;
  /** Abort has been asked for, even if the stopped step is still being ended. */
  isAborting = false;
  /** Set while a plan runs straight after its preview. */
  standIns?: Map<Oid, Oid>;
  readonly entry: EntryProgress;
  state: OpenState;
  private configuration?: Promise<Config>;

  constructor(
    readonly repository: Repository,
    private readonly journal: Journal,
    entry: OpenEntry,
    readonly options: RunOptions,
    private readonly requireLock: () => void,
  ) {
    this.entry = progressOf(entry);
    this.state = entry.status === 'stopped' ? { status: 'stopped', stop: entry.stop } : { status: entry.status };
    this.git = repository.git.with({ online: true, guard: requireLock });
  }

  /** Steps that run now are the reverse of earlier ones. */
  get rollingBack(): boolean {
    return this.state.status === 'aborting';
  }

  config(): Promise<Config> {
    this.configuration ??= readConfig(this.git);
    return this.configuration;
  }

  async context(): Promise<StepContext> {
    const { repository, git, standIns } = this;
    return { repository, git, standIns, config: await this.config() };
  }

  async save(entry: Entry = { ...this.entry, ...this.state }): Promise<void> {
    this.requireLock();
    await this.journal.save(entry);
  }

  async read(ref: string): Promise<Oid | null> {
    return (await resolveRev(this.git, ref)) ?? null;
  }

  async begin(before: Record<string, Oid | null> = {}): Promise<void> {
    this.entry.running = { before };
    await this.save();
  }

  /** It reaches the disk with the end of the step; until then `running` stands for it. */
  record(effect: Effect): void {
    if (!this.rollingBack) this.entry.effects.push(effect);
  }

  note(text: string): void {
    if (text && !this.entry.notes.includes(text)) this.entry.notes.push(text);
  }
}

export function movedError(ref: string): BranchwiseError {
  return refusal(`${shortRef(ref)} has moved since the preview.`, 'Start again to see a new preview.').offering(
    'retry',
  );
}

export interface StepContext {
  repository: Repository;
  git: Git;
  config: Config;
  /** For each commit made as it was planned, its stand-in. Missing once the plan may be out of date. */
  standIns?: Map<Oid, Oid>;
}

function progressOf(entry: OpenEntry): EntryProgress {
  return entry.status === 'stopped' ? omit(entry, ['status', 'stop']) : omit(entry, ['status']);
}
