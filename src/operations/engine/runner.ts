import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { BranchwiseError, explain, isKind, outputOf } from '../../git/errors';
import { emptyTree, standInCommit } from '../../git/objects';
import { HEADS, listRefs, resolveRev, updateRef } from '../../git/refs';
import { requireRecentGit, type Repository } from '../../git/repository';
import { actionAt } from '../../git/worktrees';
import type { Plan } from '../plan';
import { rollBack, settleRunning } from './abort';
import { skipWithinApply, visitResult } from './apply';
import { execute } from './execute';
import { isOpen, Journal, JOURNAL_VERSION, type Entry, type Stop } from './journal';
import { withLock } from './lock';
import { movedError, Run, type RunOptions } from './run';
import { endVisit, returnHome } from './visit';

const MOST_ENTRIES = 50;
const keepRef = ({ id }: Pick<Entry, 'id'>): string => `refs/branchwise/keep/${id}`;

/** Runs one Plan at a time for a repository. Each call returns the journal entry, whose `stop` says why it ended early. */
export class Runner {
  readonly journal: Journal;

  constructor(
    private readonly repository: Repository,
    report?: (message: string) => void,
  ) {
    this.journal = new Journal(repository, report);
  }

  /** Refuses while another operation waits for Continue or Abort. */
  requireIdle(): void {
    const open = this.journal.open();
    if (open) throw new BranchwiseError('busy', `“${open.plan.title}” is not finished.`, 'Continue or abort it first.');
  }

  start(plan: Plan, options: RunOptions = {}): Promise<Entry> {
    const { git, root } = this.repository;
    return withLock(this.repository, async () => {
      this.requireIdle();
      await requireRecentGit(git);
      const refs = await listRefs(git);
      const moved = Object.keys(plan.expect).find((ref) => (refs.get(ref) ?? null) !== plan.expect[ref]);
      if (moved) throw movedError(moved);
      // Ids sort in the order of the operations, even if the clock goes back.
      const stamp = Math.max(Date.now(), parseInt(this.journal.entries()[0]?.id ?? '0') + 1);
      const entry: Entry = {
        version: JOURNAL_VERSION,
        id: `${stamp}-${randomBytes(2).toString('hex')}`,
        time: Math.floor(Date.now() / 1000),
        status: 'active',
        home: root,
        plan,
        next: 0,
        skipped: [],
        expected: { ...plan.expect },
        effects: [],
        notes: [],
        absorb: plan.absorb,
      };
      this.journal.save(entry);
      const run = new Run(this.repository, this.journal, entry, options);
      await this.drive(run, async () => {
        if (!plan.keep?.length) return;
        const holder = await standInCommit(
          git,
          await emptyTree(git),
          [...new Set(plan.keep)],
          `Kept for undoing “${plan.title}”`,
        );
        await updateRef(git, keepRef(entry), null, holder, plan.title);
      });
      // With nothing changed, there is nothing to continue or abort.
      const { stop, effects, visit } = entry;
      if (stop && stop.reason !== 'needs-room' && !effects.length && !visit) {
        await this.forget(entry);
        throw new BranchwiseError(
          stop.reason === 'paused' ? 'cancelled' : 'refused',
          stop.message.replace(/[,;] then continue\./, ', then try again.'),
          'Nothing was changed.',
          stop.output,
        );
      }
      return entry;
    });
  }

  resume(options: RunOptions = {}): Promise<Entry> {
    return this.withOpen(options, (run) =>
      run.entry.status === 'aborting' ? this.rollBack(run) : this.drive(run, () => adoptMoves(run)),
    );
  }

  skip(options: RunOptions = {}): Promise<Entry> {
    return this.withOpen(options, (run) => {
      const { entry } = run;
      if (entry.status === 'aborting') return this.rollBack(run);
      const step = entry.plan.steps[entry.next];
      if (step?.kind === 'apply' && step.essential) {
        throw new BranchwiseError(
          'refused',
          'Skipping this step would leave your change on no branch.',
          'Resolve it, or abort to get the change back.',
        );
      }
      return this.drive(run, async () => {
        if (!step || (step.kind === 'apply' && (await skipWithinApply(run, step)))) return;
        await settleRunning(run);
        entry.skipped.push(entry.next++);
        // The change will not arrive after all, so the work tree must not be treated as if it would.
        entry.absorb = undefined;
        await adoptMoves(run);
      });
    });
  }

  abort(): Promise<Entry> {
    return this.withOpen({}, (run) => this.rollBack(run));
  }

  /** Whether the user has finished the conflicted step with a commit of their own. */
  async finishedByHand(entry: Entry): Promise<boolean> {
    const step = entry.plan.steps[entry.next];
    if (entry.stop?.reason !== 'conflict' || step?.kind !== 'apply' || !entry.running?.visiting) return false;
    const { git } = this.repository;
    return (
      existsSync(entry.visit!.path) &&
      !(await actionAt(git.at(entry.visit!.path))) &&
      !!(await visitResult({ entry, git }, step))
    );
  }

  private withOpen(options: RunOptions, work: (run: Run) => Promise<void>): Promise<Entry> {
    return withLock(this.repository, async () => {
      const entry = this.journal.open();
      if (!entry)
        throw new BranchwiseError(
          'bad-input',
          'No Branchwise operation is waiting.',
          'There is nothing to continue or abort.',
        );
      // The caller may stand in the separate worktree, which is about to go.
      const root = existsSync(entry.home) ? entry.home : this.repository.root;
      await work(
        new Run({ ...this.repository, root, git: this.repository.git.at(root) }, this.journal, entry, options),
      );
      return entry;
    });
  }

  private async drive(run: Run, prepare: () => Promise<void>): Promise<void> {
    const { entry, options } = run;
    const { steps } = entry.plan;
    entry.stop = undefined;
    try {
      await prepare();
      while (entry.next < steps.length && !entry.stop) {
        options.onStep?.(steps[entry.next]!, entry.next, steps.length);
        entry.stop = options.signal?.aborted ? PAUSED : await execute(run, steps[entry.next]!);
        if (entry.stop) break;
        entry.running = undefined;
        entry.next++;
        run.save();
      }
      await run.scratch.remove();
      if (!entry.stop) await this.finish(run);
    } catch (error) {
      entry.stop = { reason: 'failed', message: explain(error), output: outputOf(error) };
      await run.scratch.remove();
    }
    if (entry.stop) run.save();
  }

  private async finish(run: Run): Promise<void> {
    const { entry } = run;
    await returnHome(run);
    await endVisit(run);
    const past = this.journal.entries().filter((other) => !isOpen(other));
    const undone = past.find(({ id }) => id === entry.plan.undoes);
    if (undone) {
      this.journal.save({ ...undone, status: 'undone' });
      await this.release(undone);
    }
    entry.status = 'done';
    if (entry.effects.length) run.save();
    else await this.forget(entry);
    for (const old of past.slice(MOST_ENTRIES)) await this.forget(old);
  }

  private async rollBack(run: Run): Promise<void> {
    try {
      await run.scratch.remove();
      await rollBack(run);
    } catch (error) {
      if (isKind(error, 'refused'))
        throw new BranchwiseError(
          'refused',
          error.message,
          error.hint.replace('continue', 'abort again'),
          error.output,
        );
      throw error;
    }
    Object.assign(run.entry, { status: 'undone', stop: undefined });
    await this.forget(run.entry);
  }

  private async release(entry: Entry): Promise<void> {
    const git = this.repository.git.at(this.repository.commonDir);
    await updateRef(git, keepRef(entry), (await resolveRev(git, keepRef(entry))) ?? null, null, 'no longer needed');
  }

  private async forget(entry: Entry): Promise<void> {
    await this.release(entry);
    this.journal.remove(entry);
  }
}

const PAUSED: Stop = { reason: 'paused', message: 'Cancelled between two steps.' };

/** While it was stopped, the user may have added commits. Steps that only add more can build on those. */
async function adoptMoves(run: Run): Promise<void> {
  const { plan, next, expected } = run.entry;
  const later = plan.steps.slice(next);
  for (const step of later) {
    if (step.kind !== 'apply' || step.action === 'rebase') continue;
    const ref = HEADS + step.branch;
    if (!later.some((other) => other.kind === 'ref' && other.ref === ref)) expected[ref] = await run.read(ref);
  }
}
