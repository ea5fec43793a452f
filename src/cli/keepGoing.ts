// For a job that nobody watches: each branch is an operation of its own, and one that stops is taken back.
import { reportCaught } from '../git/caught';
import { cancelled, explain, isKind } from '../git/errors';
import { requireRecentGit } from '../git/repository';
import { failureJson } from '../json/error';
import { requestsJson } from '../json/plan';
import { runJson } from '../json/run';
import type { TargetJson } from '../json/types';
import { stopOf } from '../operations/engine/entry';
import type { RunOptions } from '../operations/engine/operation';
import { Runner } from '../operations/engine/runner';
import { CHOOSE_WORKTREE } from '../operations/engine/stop';
import { describeEnd } from '../operations/engine/summary';
import type { Plan } from '../operations/plan/plan';
import { describePlan } from '../operations/plan/preview';
import { callersPart } from '../workflow/layout';
import type { Snapshot } from '../workflow/snapshot';
import type { Flags } from './arguments';
import { describeRequest } from './outcome';
import { consents } from './perform';
import { readSnapshot } from './repository';
import { runOptions } from './stopped';
import { print, printJson, warn, type ExitCode } from './terminal';

type TargetResult = Pick<TargetJson, 'status' | 'message'> & Partial<TargetJson>;

type MakePlan = (snapshot: Snapshot, branch: string) => Promise<Plan>;

const NEEDS_NOBODY: TargetJson['status'][] = ['done', 'planned', 'nothing-to-do', 'declined'];

export class EachBranch {
  private readonly runner: Runner;
  private readonly options: RunOptions;
  private isFirst = true;

  private constructor(
    private readonly first: Snapshot,
    private readonly flags: Flags<'pick-down'>,
  ) {
    this.runner = new Runner(first.repository, warn);
    this.options = runOptions(flags);
  }

  static async start(snapshot: Snapshot, flags: Flags<'pick-down'>): Promise<EachBranch> {
    const each = new EachBranch(snapshot, flags);
    await requireRecentGit(snapshot.repository.git);
    if (!flags['dry-run']) each.runner.requireIdle();
    return each;
  }

  /** From the newest branch to the oldest. */
  async perform(branches: string[], make: MakePlan): Promise<TargetJson[]> {
    const age = (name: string): number => this.first.integration.findIndex((branch) => branch.name === name);
    const targets: TargetJson[] = [];
    for (const branch of [...new Set(branches)].sort((a, b) => age(b) - age(a))) {
      const result = await this.attempt(branch, make).catch(resultOfError);
      targets.push({ branch, conflicts: [], requests: [], error: null, ...result });
    }
    return targets;
  }

  private async attempt(branch: string, make: MakePlan): Promise<TargetResult> {
    const { first, flags, options, isFirst } = this;
    if (options.signal?.aborted) throw cancelled();
    this.isFirst = false;
    const plan = await make(
      isFirst ? first : { ...(await readSnapshot(flags.branches)), ...callersPart(first) },
      branch,
    );
    print(`${describePlan(plan)}\n`);
    if (flags['dry-run']) return { status: 'planned', message: plan.title, requests: requestsJson(plan) };
    if (!(await consents(plan, flags))) return { status: 'declined', message: 'Nothing was changed.' };
    return runOrTakeBack(this.runner, plan, options);
  }
}

export function reportTargets(targets: TargetJson[]): ExitCode {
  for (const { branch, status, message, error } of targets)
    print(`${branch}: ${status}. ${message}\n${error?.output ?? ''}`.trim());
  printJson({ targets });
  if (targets.some(({ status }) => status === 'failed')) return 2;
  return targets.every(({ status }) => NEEDS_NOBODY.includes(status)) ? 0 : 1;
}

function resultOfError(error: unknown): TargetResult {
  if (isKind(error, 'nothing-to-do')) return { status: 'nothing-to-do', message: error.message };
  reportCaught(error);
  return { status: 'failed', message: explain(error), error: failureJson(error) };
}

async function runOrTakeBack(runner: Runner, plan: Plan, options: RunOptions): Promise<TargetResult> {
  let entry = await runner.start(plan, options);
  if (stopOf(entry)?.reason === CHOOSE_WORKTREE) entry = await runner.resume({ ...options, resolveIn: 'separate' });
  const { stop, error, requests } = await runJson(runner.repository, entry);
  if (!stop) {
    for (const request of entry.plan.requests ?? []) print(describeRequest(request));
    return {
      status: error ? 'failed' : 'done',
      message: [describeEnd(entry), ...entry.notes].join(' '),
      requests,
      error,
    };
  }
  const aborted = await runner.abort();
  const message = [stop.message, 'It was taken back.', ...aborted.notes].join(' ');
  if (error) return { status: 'failed', message, error };
  return { status: stop.reason === 'check' ? 'check-failed' : 'conflict', message, conflicts: stop.conflicts };
}
