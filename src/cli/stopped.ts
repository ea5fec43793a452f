// Continue, skip and abort.
import type { CommitAnswers } from '../conflicts/beforeCommit';
import { changeWorkTree } from '../conflicts/door';
import { describeAccepted } from '../conflicts/proposals/accept';
import { isSafelyUsual } from '../conflicts/proposals/proposal';
import { keepNewer } from '../conflicts/resolve';
import { droppedLines } from '../conflicts/usual/dropped';
import { badInput } from '../git/errors';
import type { Repository } from '../git/repository';
import { runInShell } from '../git/shell';
import { stopOf } from '../operations/engine/entry';
import type { RunOptions } from '../operations/engine/operation';
import { Runner, type RunResult } from '../operations/engine/runner';
import { CHOOSE_WORKTREE, type Stop } from '../operations/engine/stop';
import { describeDropped } from '../operations/plan/preview';
import { savedFile } from '../uncommitted/saved';
import { parse, usageError, type Flags } from './arguments';
import { FORGE_ACCESS } from './connection';
import { continueGit } from './gitStopped';
import { reportOutcome } from './outcome';
import { open, readLayout } from './repository';
import { announce, ask, print, wantsJson, warn, type ExitCode } from './terminal';
import { readWaiting } from './waiting';

export type RunFlags = Pick<Flags<'continue'>, 'yes' | 'stash' | 'worktree' | 'no-verify' | 'accept-proposals'>;

export function runOptions(flags: RunFlags): RunOptions {
  const interrupt = new AbortController();
  process.once('SIGINT', () => interrupt.abort());
  const options: RunOptions = {
    signal: interrupt.signal,
    noVerify: flags['no-verify'],
    acceptProposals: flags['accept-proposals'],
    onAccepted: (proposal) => print(describeAccepted(proposal)),
    runCheck: async ({ command }, folder) => (command ? runInShell(command, folder, wantsJson()) : undefined),
    forge: FORGE_ACCESS,
    onStep: ({ sentence }, index, total) => announce(`[${index + 1}/${total}] ${sentence}`),
  };
  if (flags.stash) options.resolveIn = 'own';
  else if (flags.worktree) options.resolveIn = 'separate';
  return options;
}

export async function resume(args: string[]): Promise<ExitCode> {
  const { values } = parse('continue', args);
  if (values['include-unstaged'] && values['leave-unstaged'])
    throw usageError('Give only one of --include-unstaged and --leave-unstaged.');
  const message = values.message?.join('\n\n');
  if (message !== undefined && !message.trim()) throw usageError('The message is empty.');
  const repository = await open();
  const runner = new Runner(repository, warn);
  const answers: CommitAnswers = { message, allowMarkers: values['allow-markers'], anyway: values.anyway };
  if (values['include-unstaged']) answers.unstaged = 'include';
  if (values['leave-unstaged']) answers.unstaged = 'leave';
  const options = runOptions(values);
  if (values['keep-newer']) await keepUsual(repository, values.branches);
  if (!runner.journal.open()) {
    const { noVerify, acceptProposals } = options;
    return continueGit(await readLayout(values.branches), { ...answers, noVerify, acceptProposals });
  }
  return conclude(runner, await runner.resume({ ...options, ...answers }), options, values);
}

/** Settles the stopped merge's files in which the project usually keeps the newer side, unless that loses a fix. */
async function keepUsual(repository: Repository, branches?: string): Promise<void> {
  const { git, conflicts, proposals } = await readWaiting(repository, branches);
  const usual = proposals.filter(({ kind }) => kind === 'usual');
  if (!usual.length) throw badInput('No waiting conflict has a usual resolution.', 'Resolve it by hand.');
  const safe = new Set(usual.filter(isSafelyUsual).map(({ path }) => path));
  await changeWorkTree(git, 'keeping the newer side', async (kept) => {
    for (const conflict of conflicts.files.filter(({ path, resolved }) => !resolved && safe.has(path))) {
      await keepNewer({ kept, git, situation: conflicts.situation, conflict });
      const saved = kept.copyOf(conflict.path);
      const copy = saved ? ` Your edits are in ${savedFile(saved, conflict.path)}.` : '';
      print(`Kept the newer side in ${conflict.path}.${copy}`);
      describeDropped(await droppedLines(git, conflict.stages), Infinity).forEach(print);
    }
  });
}

export async function skip(args: string[]): Promise<ExitCode> {
  const { values } = parse('skip', args);
  const runner = new Runner(await open(), warn);
  const options = runOptions(values);
  return conclude(runner, await runner.skip(options), options, values);
}

export async function abort(args: string[]): Promise<ExitCode> {
  parse('abort', args);
  const runner = new Runner(await open(), warn);
  return reportOutcome(await runner.abort(), runner);
}

/** The answer to the question that a stop stands for, if there is one. */
async function answerTo(stop: Stop | undefined, canAsk: boolean): Promise<RunOptions | undefined> {
  if (stop?.reason === CHOOSE_WORKTREE) {
    // Scripts have always got a separate worktree, as nothing of the user's moves for it.
    if (!canAsk) return { resolveIn: 'separate' };
    const answer = await ask(
      `${stop.message}\nYou have uncommitted changes. Resolve it here with them stashed, or in a separate worktree? [H/w]`,
    );
    return answer === undefined ? undefined : { resolveIn: /^w/i.test(answer) ? 'separate' : 'own' };
  }
  if (stop?.reason !== 'unstaged' || !canAsk) return undefined;
  const answer = (await ask(`${stop.message}\nInclude them in the commit? [y/n]`)) ?? '';
  if (/^y(es)?$/i.test(answer)) return { unstaged: 'include' };
  return /^no?$/i.test(answer) ? { unstaged: 'leave' } : undefined;
}

/** Asks the questions that come up, where somebody can answer, and reports the end. */
export async function conclude(
  runner: Runner,
  entry: RunResult,
  options: RunOptions,
  flags: RunFlags,
): Promise<ExitCode> {
  const answer = await answerTo(stopOf(entry), !flags.yes && !!process.stdin.isTTY);
  return answer
    ? conclude(runner, await runner.resume({ ...options, ...answer }), options, flags)
    : reportOutcome(entry, runner);
}
