// The commands that change the repository.
import { createInterface } from 'node:readline/promises';
import { BranchwiseError, isKind } from '../git/errors';
import { requireCommit, shortRef } from '../git/refs';
import { requireRecentGit, type Repository } from '../git/repository';
import type { Entry } from '../operations/engine/journal';
import type { RunOptions } from '../operations/engine/run';
import { Runner } from '../operations/engine/runner';
import { planMergeUp } from '../operations/mergeUp';
import { planPickDown } from '../operations/pickDown';
import type { Plan } from '../operations/plan';
import { describePlan, shellWord } from '../operations/preview';
import { changedRefs } from '../operations/push';
import { lastUndoable, planUndo } from '../operations/undo';
import { listed } from '../workflow/words';
import { open, parse, print, readSnapshot, usageError, warn, type ExitCode } from './context';

const ROOM = {
  stash: { type: 'boolean' },
  worktree: { type: 'boolean' },
  yes: { type: 'boolean', short: 'y' },
} as const;
export const CONSENT = { ...ROOM, 'dry-run': { type: 'boolean', short: 'n' } } as const;
type Consent = { [flag in keyof typeof CONSENT]?: boolean };

const names = (values: string[] = []): string[] => values.flatMap((value) => value.split(',')).filter(Boolean);

export async function mergeUp(args: string[]): Promise<ExitCode> {
  const options = {
    ...CONSENT,
    from: { type: 'string' },
    to: { type: 'string' },
    ours: { type: 'string', multiple: true },
  } as const;
  const { values, positionals } = parse(args, options, 1);
  const snapshot = await readSnapshot(values.branches);
  const ours = await Promise.all(names(values.ours).map((rev) => requireCommit(snapshot.repository.git, rev)));
  return perform(snapshot.repository, values, () =>
    planMergeUp(snapshot, { from: values.from ?? positionals[0], to: values.to, ours }),
  );
}

export async function pickDown(args: string[]): Promise<ExitCode> {
  const { values, positionals } = parse(args, { ...CONSENT, to: { type: 'string', multiple: true } }, Infinity);
  if (!positionals.length || !values.to) throw usageError('pick-down needs commits and --to BRANCH.');
  const snapshot = await readSnapshot(values.branches);
  const commits = await Promise.all(positionals.map((rev) => requireCommit(snapshot.repository.git, rev)));
  return perform(snapshot.repository, values, () => planPickDown(snapshot, commits, names(values.to)));
}

export async function undo(args: string[]): Promise<ExitCode> {
  const { values } = parse(args, CONSENT);
  const repository = await open();
  return perform(repository, values, (runner) => planUndo(repository, lastUndoable(runner.journal.entries())));
}

export function stopped(verb: 'resume' | 'skip' | 'abort'): (args: string[]) => Promise<ExitCode> {
  return async (args) => {
    const { values } = parse(args, ROOM);
    const runner = new Runner(await open(), warn);
    return report(await settle(runner, await runner[verb](runOptions(values))));
  };
}

function runOptions({ stash, worktree }: Consent): RunOptions {
  const interrupt = new AbortController();
  process.once('SIGINT', () => interrupt.abort());
  return {
    signal: interrupt.signal,
    room: stash ? 'stash' : worktree ? 'worktree' : undefined,
    onStep: ({ sentence }, index, total) => print(`[${index + 1}/${total}] ${sentence}`),
  };
}

export async function perform(
  repository: Repository,
  flags: Consent,
  make: (runner: Runner) => Promise<Plan>,
): Promise<ExitCode> {
  const runner = new Runner(repository, warn);
  await requireRecentGit(repository.git);
  if (!flags['dry-run']) runner.requireIdle();
  let plan: Plan;
  try {
    plan = await make(runner);
  } catch (error) {
    if (!isKind(error, 'nothing-to-do')) throw error;
    print(error.message);
    return 0;
  }
  print(`${describePlan(plan)}\n`);
  if (flags['dry-run']) return 0;
  if (!flags.yes && !(await agrees())) {
    print('Nothing was changed.');
    return 0;
  }
  return report(await settle(runner, await runner.start(plan, runOptions(flags))));
}

async function agrees(): Promise<boolean> {
  process.stdout.write('Run these steps? [y/N] ');
  const input = createInterface({ input: process.stdin });
  for await (const answer of input) {
    input.close();
    return /^y(es)?$/i.test(answer.trim());
  }
  print('');
  throw new BranchwiseError(
    'bad-input',
    'No answer came, so nothing was changed.',
    'Use --yes to run without asking, or --dry-run.',
  );
}

/** Uncommitted changes are only stashed on request; otherwise the conflict gets a worktree of its own. */
const settle = (runner: Runner, entry: Entry): Promise<Entry> | Entry =>
  entry.stop?.reason === 'needs-room' ? runner.resume({ room: 'worktree' }) : entry;

function report(entry: Entry): ExitCode {
  const { stop, plan, visit } = entry;
  const next = 'Then run "git branchwise continue". Or run "git branchwise abort" to take everything back.';
  if (stop?.reason === 'conflict') {
    print(
      `${stop.message}\nResolve the conflicts${visit!.separate ? ` in the separate worktree ${visit!.path}` : ''} and "git add" the files. ${next}`,
    );
    return 1;
  }
  if (stop)
    throw new BranchwiseError(
      'refused',
      stop.message,
      `The operation is waiting: mend the cause. ${next}`,
      stop.output,
    );
  entry.notes.forEach(print);
  print(`${entry.status === 'undone' ? 'Aborted' : 'Done'}: ${plan.title}.`);
  if (entry.status === 'undone') return 0;
  if (plan.thenMergeUp) print(`Next: git branchwise merge-up --from ${shellWord(plan.thenMergeUp)}`);
  const changed = changedRefs(entry).map(shortRef);
  if (changed.length && !plan.steps.some(({ kind }) => kind === 'push'))
    print(`Nothing was pushed. Changed here: ${listed(changed, 12)}.`);
  return 0;
}
