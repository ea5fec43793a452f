// Takes a plan from its preview to its end, and tells the user how it went.
import { BranchwiseError, cancelled } from '../../git/errors';
import { requireRecentGit } from '../../git/repository';
import { stopOf, type Entry } from '../../operations/engine/entry';
import type { RunOptions } from '../../operations/engine/operation';
import type { RunResult } from '../../operations/engine/runner';
import { CHOOSE_WORKTREE, isObjection } from '../../operations/engine/stop';
import { fetchFirst } from '../../operations/fetchFirst';
import { isBranchStep, type Plan } from '../../operations/plan/plan';
import { projectRemote } from '../../operations/pushes/destination';
import type { Snapshot } from '../../workflow/snapshot';
import type { App } from '../app';
import { confirm, whileBusy, withProgress, type Buttons } from '../common/messages';
import { act } from '../conflicts/door';
import { closeMergeEditors } from '../conflicts/mergeTabs';
import type { OpenRepository } from '../repositories/openRepository';
import { saveEditors } from '../repositories/saving';
import { runCheck } from './checkTasks';
import { reportOutcome } from './outcome';
import { preview } from './preview';
import { answerObjection, askWhereToResolve } from './stopQuestions';

/** A fresh snapshot, once it is clear that an operation could start. */
export async function prepare(repo: OpenRepository): Promise<Snapshot> {
  await requireRecentGit(repo.git);
  repo.runner.requireIdle();
  return repo.fresh();
}

/** The same for a plan that touches shared branches: it fetches them first. */
export async function prepareShared(repo: OpenRepository): Promise<Snapshot> {
  const before = await prepare(repo);
  const remote = projectRemote(before);
  if (!remote) return before;
  const fetchProblem = await withProgress(`Fetching ${remote}. Cancel to plan from the last fetch`, (signal) =>
    fetchFirst(before, remote, repo.git.with({ signal })),
  );
  return repo.connected({ ...(await repo.fresh()), fetchProblem, isOffline: !!fetchProblem });
}

export async function previewAndRun(
  app: App,
  repo: OpenRepository,
  make: () => Promise<Plan> | Plan,
  buttons?: Buttons,
): Promise<RunResult> {
  const plan = await whileBusy('Trying the steps in memory', make);
  await preview(app, plan);
  return runPlan(app, repo, plan, buttons);
}

/** An unsaved editor would otherwise be saved later, over the file of another branch. */
export async function saveBeforeCheckout({ root }: OpenRepository, { steps }: Plan): Promise<void> {
  if (steps.some((step) => step.kind === 'check' || (isBranchStep(step) && (step.checkout || step.conflicts?.length))))
    await saveEditors(root);
}

export async function runPlan(app: App, repo: OpenRepository, plan: Plan, buttons?: Buttons): Promise<RunResult> {
  const { confirmation } = plan;
  if (confirmation && !(await confirm(confirmation.question, confirmation.facts, confirmation.button)))
    throw cancelled();
  await saveBeforeCheckout(repo, plan);
  return followRun(app, repo, await drive(repo, plan.title, (options) => repo.runner.start(plan, options)), buttons);
}

/** Runs the engine up to its next stop, and brings the views up to date. It asks and reports nothing. */
export async function drive(
  repo: OpenRepository,
  title: string,
  work: (options: RunOptions) => Promise<RunResult>,
): Promise<RunResult> {
  if (repo.busy) throw new BranchwiseError('busy', 'An operation is running.', 'Wait for it to finish.');
  repo.busy = true;
  try {
    return await withProgress(title, (signal, report) =>
      work({
        signal,
        forge: repo.forge,
        runCheck: (check, folder) => runCheck(repo, check, folder),
        onStep: ({ sentence }, index, total) => report(sentence, index ? 100 / total : 0),
      }),
    );
  } finally {
    await repo.refresh();
    repo.busy = false;
    await repo.refresh('files');
    void repo.scm.status();
  }
}

/** Asks the question that a stop stands for and goes on, or tells the user how it has ended. */
export async function followRun(
  app: App,
  repo: OpenRepository,
  entry: RunResult,
  buttons?: Buttons,
): Promise<RunResult> {
  const stop = stopOf(entry);
  if (isObjection(stop)) {
    const answers = await answerObjection(repo, stop);
    return answers ? resume(app, repo, entry, answers, buttons) : entry;
  }
  if (stop?.reason === CHOOSE_WORKTREE) {
    const place = await askWhereToResolve(stop);
    if (place !== 'abort') return resume(app, repo, entry, { resolveIn: place }, buttons);
    const aborted = await act(repo, 'aborting', {}, ({ runner }) =>
      drive(repo, entry.plan.title, () => runner.abort()),
    );
    return followRun(app, repo, aborted);
  }
  await reportOutcome(app, repo, entry, buttons);
  return entry;
}

export async function resume(
  app: App,
  repo: OpenRepository,
  { plan, id }: Entry,
  answers: RunOptions = {},
  buttons?: Buttons,
): Promise<RunResult> {
  const entry = await act(repo, 'continuing', {}, async ({ kept, runner }) => {
    // The question may have been open for long.
    if (repo.operation?.id !== id) throw cancelled();
    if (repo.operation.checkout) await closeMergeEditors(kept);
    return drive(repo, plan.title, (options) => runner.resume({ ...options, ...answers }));
  });
  return followRun(app, repo, entry, buttons);
}
