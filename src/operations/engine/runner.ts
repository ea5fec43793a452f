import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { NO_ANSWERS } from '../../conflicts/beforeCommit';
import { goOnWith, reportCaught } from '../../git/caught';
import { badInput, BranchwiseError, refusal } from '../../git/errors';
import { emptyTree, standInCommit } from '../../git/objects';
import { withOpenObjects } from '../../git/openObjects';
import { HEADS, listRefs, resolveRev, updateRef } from '../../git/refs';
import { openRepository, requireRecentGit, type Repository } from '../../git/repository';
import { actionAt } from '../../git/worktrees';
import { nowInSeconds } from '../../util/time';
import { isBranchStep, type Plan, type Step } from '../plan/plan';
import { addConflictsToRequest } from '../pullRequests/conflicts';
import { announcementOf } from '../releases/announcement';
import { leaveCheckout } from './checkout';
import { passOnCommit, skipStep } from './dependents';
import { findOmitted } from './dropped';
import {
  ended,
  isOpen,
  stopOf,
  type EndedEntry,
  type EntryBase,
  type EntryProgress,
  type OpenEntry,
  type StoppedEntry,
} from './entry';
import { finishedCommit } from './inCheckout';
import { Journal } from './journal';
import { endInterruptedMove, reportKept, retryKept } from './keptWork';
import { withLock } from './lock';
import { movedError, Operation, type RunOptions } from './operation';
import { predictAgain } from './predict';
import { meetConflicts } from './proposals';
import { abortStep, rollBack } from './rollBack';
import { removeOldScratch } from './separateWorktree';
import { kindOf } from './steps';
import { CHOOSE_WORKTREE, errorFor, isBehind, isHookStop, isObjection, stopFor, type Stop } from './stop';

const MOST_ENTRIES = 50;
const PAUSED: Stop = { reason: 'paused', message: 'Cancelled between two steps.' };
const keepRef = ({ id }: EntryBase): string => `refs/branchwise/keep/${id}`;

export type RunResult = EndedEntry | StoppedEntry;

/** Runs one Plan at a time for a repository. Each call returns the journal entry, as ended or as stopped. */
export class Runner {
  readonly journal: Journal;

  constructor(
    readonly repository: Repository,
    report?: (message: string) => void,
  ) {
    this.journal = new Journal(repository, report);
  }

  /** Refuses while another operation waits for Continue or Abort. */
  requireIdle(): void {
    const open = this.journal.open();
    if (open)
      throw new BranchwiseError(
        'busy',
        `“${open.plan.title}” is not finished.`,
        'Continue or abort it first.',
      ).offering('continue', 'abort');
  }

  start(plan: Plan, options: RunOptions = {}): Promise<RunResult> {
    const { git } = this.repository;
    return withLock(this.repository, async (requireLock) => {
      this.requireIdle();
      const operation = new Operation(this.repository, this.journal, this.newEntry(plan), { ...options }, requireLock);
      const [refs] = await Promise.all([listRefs(git), operation.config(), requireRecentGit(git)]);
      const moved = Object.keys(plan.expect).find((ref) => (refs.get(ref) ?? null) !== plan.expect[ref]);
      if (moved) throw movedError(moved);
      await operation.save();
      operation.standIns = new Map();
      const result = await this.runUntilStop(operation, () => holdCommits(operation));
      if (result.status !== 'stopped' || isWorthWaiting(result)) return result;
      await this.forget(result);
      throw errorFor(result.stop);
    });
  }

  resume(options: RunOptions = {}): Promise<RunResult> {
    return this.withOpen(options, (operation) => {
      if (operation.rollingBack) return this.rollBack(operation);
      if (options.message !== undefined) requireWaitingCommit(operation.entry);
      return this.runUntilStop(operation, () => adoptMoves(operation));
    });
  }

  skip(options: RunOptions = {}): Promise<RunResult> {
    return this.withOpen(options, (operation) => {
      const { entry } = operation;
      if (operation.rollingBack) return this.rollBack(operation);
      const step = entry.plan.steps[entry.next];
      if (step?.kind === 'commit')
        throw refusal(
          'Skipping this step would leave your change on no branch.',
          'Resolve it, or abort to get the change back.',
        ).offering('showConflicts', 'abort');
      return this.runUntilStop(operation, async () => {
        if (!step || (await kindOf(step).skipCommit?.(operation, step))) return;
        await abortStep(operation);
        skipStep(entry);
        // The change will not arrive after all, so the work tree must not be treated as if it would.
        entry.stagedChange = undefined;
        await adoptMoves(operation);
      });
    });
  }

  abort(): Promise<EndedEntry> {
    return this.withOpen({}, (operation) => this.rollBack(operation));
  }

  /** Whether the user has finished the stopped step with a commit of their own. */
  async finishedByHand(entry: OpenEntry): Promise<boolean> {
    const { running, checkout } = entry;
    const stop = stopOf(entry);
    const step = entry.plan.steps[entry.next];
    const awaitsCommit = stop?.reason === 'conflict' || isObjection(stop) || isHookStop(stop);
    if (!awaitsCommit || !isBranchStep(step) || !running?.started || !checkout || !existsSync(checkout.path))
      return false;
    const { git } = this.repository;
    return !(await actionAt(git.at(checkout.path))) && !!(await finishedCommit(entry, git, step));
  }

  private newEntry(plan: Plan): OpenEntry {
    // Ids sort in the order of the operations, even if the clock goes back.
    const stamp = Math.max(Date.now(), parseInt(this.journal.entries()[0]?.id ?? '0') + 1);
    return {
      id: `${stamp}-${randomBytes(2).toString('hex')}`,
      time: Math.floor(nowInSeconds()),
      status: 'running',
      worktree: this.repository.root,
      plan,
      next: 0,
      skipped: [],
      expected: { ...plan.expect },
      effects: [],
      notes: [],
      kept: [],
      stagedChange: plan.stagedChange,
      noVerify: plan.noVerify,
    };
  }

  private withOpen<T>(options: RunOptions, work: (operation: Operation) => Promise<T>): Promise<T> {
    return withLock(this.repository, async (requireLock) => {
      const entry = this.journal.open();
      if (!entry) throw badInput('No Branchwise operation is waiting.', 'There is nothing to continue or abort.');
      // The caller may stand in another worktree, or in the separate one, which is about to go.
      const { root, git } = this.repository;
      const isElsewhere = entry.worktree !== root && existsSync(entry.worktree);
      const repository = isElsewhere ? await openRepository(entry.worktree, git.options) : this.repository;
      const operation = new Operation(repository, this.journal, entry, { ...options }, requireLock);
      await removeOldScratch(operation);
      await endInterruptedMove(operation);
      await leaveIdleCheckout(operation);
      return work(operation);
    });
  }

  private async runUntilStop(operation: Operation, prepare: () => Promise<void>): Promise<RunResult> {
    const { entry, options } = operation;
    operation.state = { status: 'running' };
    entry.resolveIn = options.resolveIn ?? entry.resolveIn;
    entry.noVerify ||= options.noVerify;
    entry.acceptsProposals ||= options.acceptProposals;
    let stop: Stop | undefined;
    try {
      await prepare();
      // Where git works in a checkout, it may want to repack, and an open pack cannot be deleted on Windows.
      const isInMemory = entry.plan.steps.every((step) => !isBranchStep(step) || ('trial' in step && !step.checkout));
      const steps = (): Promise<Stop | undefined> => runSteps(operation);
      stop = await (isInMemory ? withOpenObjects(await operation.context(), steps) : steps());
      if (!stop) return await this.finish(operation);
      await predictAgain(operation, stop).catch(goOnWith(undefined));
    } catch (error) {
      reportCaught(error);
      stop = stopFor(error);
    }
    operation.state = { status: 'stopped', stop };
    await leaveIdleCheckout(operation);
    await operation.save();
    return { ...entry, status: 'stopped', stop };
  }

  private async finish(operation: Operation): Promise<EndedEntry> {
    const { entry } = operation;
    await leaveCheckout(operation);
    const past = this.journal.entries().filter((other) => !isOpen(other));
    const undone = past.find(({ id }) => id === entry.plan.undoes);
    if (undone) {
      await retryKept(operation, undone.kept);
      await operation.save(ended(undone, 'undone'));
      await this.release(undone);
    }
    await reportKept(operation);
    if (entry.plan.rebuilt) entry.plan.announcement = await announcementOf(operation.git, entry.plan.rebuilt);
    const done = ended(entry, 'done');
    await (entry.effects.length ? operation.save(done) : this.forget(done));
    // The work is done, whatever becomes of the tidying.
    for (const old of past.slice(MOST_ENTRIES)) await this.forget(old).catch(reportCaught);
    return done;
  }

  private async rollBack(operation: Operation): Promise<EndedEntry> {
    await rollBack(operation);
    await reportKept(operation);
    await this.forget(operation.entry);
    return ended(operation.entry, 'undone');
  }

  private async release(entry: EntryBase): Promise<void> {
    if (!entry.plan.keep?.length) return;
    const git = this.repository.git.at(this.repository.commonDir);
    await updateRef(git, keepRef(entry), (await resolveRev(git, keepRef(entry))) ?? null, null, 'no longer needed');
  }

  private async forget(entry: EntryBase): Promise<void> {
    await this.release(entry);
    await this.journal.remove(entry);
  }
}

/** With nothing changed and nothing to choose, there is nothing to continue or abort. */
function isWorthWaiting({ stop, effects, checkout, moving, kept }: StoppedEntry): boolean {
  const hasChoice = stop.reason === CHOOSE_WORKTREE || isHookStop(stop) || isBehind(stop);
  return hasChoice || effects.length > 0 || !!checkout || !!moving || kept.length > 0;
}

function requireWaitingCommit({ plan, next, running }: EntryProgress): void {
  const kind = plan.steps[next]?.kind;
  if (running?.started && kind !== 'rebase' && kind !== 'am' && kind !== 'check') return;
  throw badInput('No single commit is waiting for a message.', 'Continue without one.');
}

async function runStep(operation: Operation, step: Step): Promise<Stop | undefined> {
  const { entry, options } = operation;
  const kind = kindOf(step);
  // A conflict that the user has met may have had its proposal taken back.
  const accepts = !!(entry.running?.started ? options.acceptProposals : entry.acceptsProposals);
  let stop = await (entry.running ? kind.continue(operation, step) : kind.run(operation, step));
  while (stop?.reason === 'conflict' && isBranchStep(step) && (await meetConflicts(operation, step, accepts)))
    stop = await kind.continue(operation, step);
  return stop;
}

async function runSteps(operation: Operation): Promise<Stop | undefined> {
  const { entry, options } = operation;
  const { steps } = entry.plan;
  // A push may change the steps that follow it.
  for (let step = steps[entry.next]; step; step = steps[entry.next]) {
    options.onStep?.(step, entry.next, steps.length);
    if (options.signal?.aborted) return PAUSED;
    if (step.kind === 'merge' && step.awaits) {
      skipStep(entry);
      continue;
    }
    const effectsBefore = entry.effects.length;
    const stop = await runStep(operation, step);
    if (stop) return stop;
    passOnCommit(entry, step, entry.effects[effectsBefore]);
    if (isBranchStep(step)) {
      step.omitted = await findOmitted(operation, step).catch(goOnWith(undefined));
      await addConflictsToRequest(operation.git, entry.plan, step);
    }
    // These answers were for the step that had stopped.
    Object.assign(options, NO_ANSWERS, { amend: undefined });
    entry.running = undefined;
    entry.resolution = undefined;
    entry.next++;
    await operation.save();
  }
  return undefined;
}

/** If something is in the way, the end of the operation tries again and names it. */
async function leaveIdleCheckout(operation: Operation): Promise<void> {
  if (!operation.entry.running?.started) await leaveCheckout(operation).catch(reportCaught);
}

/** Keeps the commits that only undo needs from garbage collection. */
async function holdCommits({ git, entry }: Operation): Promise<void> {
  const { keep, title } = entry.plan;
  if (!keep?.length) return;
  const holder = await standInCommit(git, await emptyTree(git), [...new Set(keep)], `Kept for undoing “${title}”`);
  await updateRef(git, keepRef(entry), null, holder, title);
}

/** While it was stopped, the user may have added commits. Steps that only add more can build on those. */
async function adoptMoves(operation: Operation): Promise<void> {
  const { plan, next, expected } = operation.entry;
  const later = plan.steps.slice(next);
  for (const step of later) {
    if (!isBranchStep(step) || step.kind === 'rebase') continue;
    const ref = HEADS + step.branch;
    if (!later.some((other) => other.kind === 'ref' && other.ref === ref)) expected[ref] = await operation.read(ref);
  }
}
