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
import type { Snapshot } from '../workflow/snapshot';
import type { Flags } from './arguments';
import { describeRequest } from './outcome';
import { readSnapshot } from './repository';
import { runOptions } from './stopped';
import { print, printJson, warn, type ExitCode } from './terminal';

type TargetResult = Pick<TargetJson, 'status' | 'message'> & Partial<TargetJson>;

const NEEDS_NOBODY: TargetJson['status'][] = ['done', 'planned', 'nothing-to-do'];

export async function performEach(
  first: Snapshot,
  branches: string[],
  flags: Flags<'pick-down'>,
  make: (snapshot: Snapshot, branch: string) => Promise<Plan>,
): Promise<ExitCode> {
  const runner = new Runner(first.repository, warn);
  await requireRecentGit(first.repository.git);
  if (!flags['dry-run']) runner.requireIdle();
  const options = runOptions(flags);
  const age = (name: string): number => first.integration.findIndex((branch) => branch.name === name);
  const targets: TargetJson[] = [];
  for (const branch of [...new Set(branches)].sort((a, b) => age(b) - age(a))) {
    const attempt = async (): Promise<TargetResult> => {
      if (options.signal?.aborted) throw cancelled();
      const { isOffline, fetchProblem } = first;
      const snapshot = targets.length ? { ...(await readSnapshot(flags.branches)), isOffline, fetchProblem } : first;
      const plan = await make(snapshot, branch);
      print(`${describePlan(plan)}\n`);
      if (flags['dry-run']) return { status: 'planned', message: plan.title, requests: requestsJson(plan) };
      return runOrTakeBack(runner, plan, options);
    };
    const result = await attempt().catch(resultOfError);
    targets.push({ branch, conflicts: [], requests: [], error: null, ...result });
  }
  for (const { branch, status, message } of targets) print(`${branch}: ${status}. ${message}`);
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
    return { status: 'done', message: [describeEnd(entry), ...entry.notes].join(' '), requests };
  }
  const aborted = await runner.abort();
  const message = [stop.message, 'It was taken back.', ...aborted.notes].join(' ');
  if (error) return { status: 'failed', message, error };
  return { status: stop.reason === 'check' ? 'check-failed' : 'conflict', message, conflicts: stop.conflicts };
}
