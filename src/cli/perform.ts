// Takes a plan from its preview, through the user's consent, to its end.
import { badInput, explain, isKind, refusal } from '../git/errors';
import { requireRecentGit, type Repository } from '../git/repository';
import { nothingToDoJson, planJson } from '../json/plan';
import { Runner } from '../operations/engine/runner';
import { isEmptyPlan, type Check, type Plan } from '../operations/plan/plan';
import { describePlan } from '../operations/plan/preview';
import { usageError } from './arguments';
import { describeLeftOut } from './outcome';
import { conclude, runOptions, type RunFlags } from './stopped';
import { ask, print, printJson, progress, wantsJson, warn, type ExitCode } from './terminal';

type ConsentFlags = RunFlags & { 'dry-run'?: boolean; anyway?: boolean };

export const canAsk = (flags: ConsentFlags): boolean => !flags.yes && !flags['dry-run'] && !!process.stdin.isTTY;
export const says = async (question: string): Promise<boolean> => /^y(es)?$/i.test((await ask(question)) ?? '');

export function checkIn({ exec, pause }: { exec?: string; pause?: boolean }): Check | undefined {
  if (exec?.trim() === '') throw usageError('--exec needs a command.');
  if (exec && pause) throw usageError('Give only one of --exec and --pause.');
  return exec || pause ? { command: exec } : undefined;
}

export async function perform(
  repository: Repository,
  flags: ConsentFlags,
  make: (runner: Runner) => Promise<Plan>,
): Promise<ExitCode> {
  const runner = new Runner(repository, warn);
  await requireRecentGit(repository.git);
  if (!flags['dry-run']) runner.requireIdle();
  let plan: Plan;
  try {
    progress('Trying the steps in memory');
    plan = { ...(await make(runner)), noVerify: flags['no-verify'] };
  } catch (error) {
    if (!isKind(error, 'nothing-to-do')) throw error;
    print(explain(error));
    printJson(nothingToDoJson(error.message));
    return 0;
  }
  print(`${describePlan(plan)}\n`);
  if (flags['dry-run'] || isEmptyPlan(plan)) {
    describeLeftOut(plan).forEach(print);
    printJson(planJson(plan));
    return 0;
  }
  if (!(await consents(plan, flags))) {
    print('Nothing was changed.');
    printJson({ ...planJson(plan), status: 'declined' });
    return 0;
  }
  const options = runOptions(flags);
  return conclude(runner, await runner.start(plan, options), options, flags);
}

export async function consents(plan: Plan, flags: ConsentFlags): Promise<boolean> {
  // Whoever is asked has to see the steps, also where a program takes the output.
  if (wantsJson() && !flags.yes) warn(`${describePlan(plan)}\n`);
  return (await confirms(plan, flags)) && (!!flags.yes || (await agrees()));
}

/** Neither --yes nor a piped answer counts, since a script would give those to any plan. */
async function confirms({ confirmation }: Plan, flags: ConsentFlags): Promise<boolean> {
  if (!confirmation || flags.anyway) return true;
  if (canAsk(flags)) return says(`${confirmation.facts}\n${confirmation.question} [y/N]`);
  throw refusal(confirmation.facts, 'Nothing was changed. To go ahead all the same, add --anyway.');
}

async function agrees(): Promise<boolean> {
  const answer = await ask('Run these steps? [y/N]');
  if (answer !== undefined) return /^y(es)?$/i.test(answer);
  throw badInput('No answer came, so nothing was changed.', 'Use --yes to run without asking, or --dry-run.');
}
