// The commands that change the repository.
import { BranchwiseError, explain, isKind } from '../git/errors';
import { requireCommit, shortOid } from '../git/refs';
import { requireRecentGit, type Repository } from '../git/repository';
import { planPickDown, type PickOptions } from '../operations/backports/pickDown';
import { commitsNamed } from '../operations/backports/ranges';
import { REQUEST_FORMS } from '../operations/backports/requestForm';
import { Runner } from '../operations/engine/runner';
import { planMergeUp } from '../operations/mergeUp/mergeUp';
import { withMessages } from '../operations/mergeUp/review';
import { withChecks } from '../operations/plan/checks';
import type { Check, Plan, RequestForm } from '../operations/plan/plan';
import { describePlan, planAsJson } from '../operations/plan/preview';
import { planMergeUpRequest } from '../operations/pullRequests/mergeUp';
import { lastUndoable, planUndo } from '../operations/undo';
import { parse, usageError } from './arguments';
import { open, readForPlan, readLayout, readSnapshot } from './repository';
import { conclude, describeLeftOut, RUN_FLAGS, runOptions, type RunFlags } from './stopped';
import { ask, print, printJson, warn, type ExitCode } from './terminal';

export const CONSENT = { ...RUN_FLAGS, 'dry-run': { type: 'boolean', short: 'n' } } as const;
type Consent = RunFlags & { 'dry-run'?: boolean; json?: boolean; anyway?: boolean };

const PLAN_FLAGS = {
  'pull-request': { type: 'boolean' },
  json: { type: 'boolean' },
  'accept-proposals': { type: 'boolean' },
  exec: { type: 'string' },
  pause: { type: 'boolean' },
} as const;

const PICK_ANYWAY = 'To pick what is left out, add --anyway.';

const canAsk = (flags: Consent): boolean => !flags.yes && !flags['dry-run'] && !!process.stdin.isTTY;
const says = async (question: string): Promise<boolean> => /^y(es)?$/i.test((await ask(question)) ?? '');

const names = (values: string[] = []): string[] => values.flatMap((value) => value.split(',')).filter(Boolean);

function checkIn({ exec, pause }: { exec?: string; pause?: boolean }): Check | undefined {
  if (exec?.trim() === '') throw usageError('--exec needs a command.');
  if (exec && pause) throw usageError('Give only one of --exec and --pause.');
  return exec || pause ? { command: exec } : undefined;
}

function formIn(word?: string): RequestForm | undefined {
  const form = REQUEST_FORMS.find((each) => each === word);
  if (word !== undefined && !form) throw usageError(`--as takes one of: ${REQUEST_FORMS.join(', ')}.`);
  return form;
}

/** What a user of the command line can do about what the plan has found. */
function hintsFor({ skipsPicks, prerequisites = [] }: Plan): string[] {
  const earlier = [...new Set(prerequisites.map(({ commit }) => shortOid(commit)))];
  return [
    ...(skipsPicks ? [PICK_ANYWAY] : []),
    ...(earlier.length ? [`To bring what it needs, name ${earlier.join(' ')} too.`] : []),
  ];
}

/** The answer replaces the first line, and the rest stays. */
async function askForSubject(message: string): Promise<string> {
  const [subject, ...rest] = message.split('\n');
  return [(await ask(`Message [${subject}]:`)) || subject, ...rest].join('\n');
}

export async function mergeUp(args: string[]): Promise<ExitCode> {
  const options = {
    ...CONSENT,
    ...PLAN_FLAGS,
    from: { type: 'string' },
    to: { type: 'string' },
    ours: { type: 'string', multiple: true },
    edit: { type: 'boolean' },
    anyway: { type: 'boolean' },
  } as const;
  const { values, positionals } = parse(args, options, 1);
  const check = checkIn(values);
  const layout = await readForPlan(readLayout, values);
  const ours = await Promise.all(names(values.ours).map((rev) => requireCommit(layout.repository.git, rev)));
  const make = values['pull-request'] ? planMergeUpRequest : planMergeUp;
  return perform(layout.repository, values, async () => {
    let plan = await make(layout, { from: values.from ?? positionals[0], to: values.to, ours });
    if (values.edit) plan = await withMessages(plan, (_step, usual) => askForSubject(usual));
    return withChecks(plan, check);
  });
}

export async function pickDown(args: string[]): Promise<ExitCode> {
  const options = {
    ...CONSENT,
    ...PLAN_FLAGS,
    to: { type: 'string', multiple: true },
    signoff: { type: 'boolean', short: 's' },
    as: { type: 'string' },
    'request-per-change': { type: 'boolean' },
    anyway: { type: 'boolean' },
  } as const;
  const { values, positionals } = parse(args, options, Infinity);
  if (!positionals.length || !values.to) throw usageError('pick-down needs commits and --to BRANCH.');
  if (values['request-per-change'] && !values['pull-request'])
    throw usageError('--request-per-change goes with --pull-request.');
  const [check, form] = [checkIn(values), formIn(values.as)];
  const snapshot = await readForPlan(readSnapshot, values);
  const { commits, leftOut } = await commitsNamed(snapshot, positionals);
  const choices: PickOptions = {
    byRequest: values['pull-request'],
    requestPerChange: values['request-per-change'],
    form,
    signOff: values.signoff,
    anyway: values.anyway,
    confirm: canAsk(values) ? ({ why }) => says(`${why}\nPick it all the same? [y/N]`) : undefined,
    leftOut,
  };
  return perform(snapshot.repository, values, async () => {
    const plan = await planPickDown(snapshot, commits, names(values.to), choices).catch((error: unknown) => {
      throw isKind(error, 'nothing-to-do') ? new BranchwiseError(error.kind, error.message, PICK_ANYWAY) : error;
    });
    return withChecks({ ...plan, warnings: [...plan.warnings, ...hintsFor(plan)] }, check);
  });
}

export async function undo(args: string[]): Promise<ExitCode> {
  const { values } = parse(args, CONSENT);
  const repository = await open();
  return perform(repository, values, (runner) => planUndo(repository, lastUndoable(runner.journal.entries())));
}

export async function perform(
  repository: Repository,
  flags: Consent,
  make: (runner: Runner) => Promise<Plan>,
): Promise<ExitCode> {
  if (flags.json && !flags['dry-run']) throw usageError('--json goes with --dry-run.');
  const runner = new Runner(repository, warn);
  await requireRecentGit(repository.git);
  if (!flags['dry-run']) runner.requireIdle();
  let plan: Plan;
  try {
    plan = { ...(await make(runner)), noVerify: flags['no-verify'] };
  } catch (error) {
    if (!isKind(error, 'nothing-to-do')) throw error;
    if (flags.json) printJson(planAsJson({ title: error.message, warnings: [], expect: {}, steps: [] }));
    else print(explain(error));
    return 0;
  }
  if (flags.json) printJson(planAsJson(plan));
  else print(`${describePlan(plan)}\n`);
  if (flags['dry-run'] || (!plan.steps.length && !plan.requests)) {
    if (!flags.json) describeLeftOut(plan).forEach(print);
    return 0;
  }
  if (!(await confirms(plan, flags)) || (!flags.yes && !(await agrees()))) {
    print('Nothing was changed.');
    return 0;
  }
  const options = runOptions(flags);
  return conclude(runner, await runner.start(plan, options), options, flags);
}

/** Neither --yes nor a piped answer counts, since a script would give those to any plan. */
async function confirms({ confirmation }: Plan, flags: Consent): Promise<boolean> {
  if (!confirmation || flags.anyway) return true;
  if (canAsk(flags)) return says(`${confirmation.facts}\n${confirmation.question} [y/N]`);
  throw new BranchwiseError(
    'refused',
    confirmation.facts,
    'Nothing was changed. To go ahead all the same, add --anyway.',
  );
}

async function agrees(): Promise<boolean> {
  const answer = await ask('Run these steps? [y/N]');
  if (answer !== undefined) return /^y(es)?$/i.test(answer);
  throw new BranchwiseError(
    'bad-input',
    'No answer came, so nothing was changed.',
    'Use --yes to run without asking, or --dry-run.',
  );
}
