// Continue, skip and abort, and what the command line says when an operation ends or stops.
import { readConflicts } from '../conflicts/conflicts';
import { describeAccepted } from '../conflicts/proposals/accept';
import { keepNewer } from '../conflicts/resolve';
import { droppedLines } from '../conflicts/usual/dropped';
import { usualForStopped } from '../conflicts/usual/stopped';
import { BranchwiseError } from '../git/errors';
import type { Git } from '../git/git';
import { shortRef } from '../git/refs';
import type { Repository } from '../git/repository';
import { runInShell } from '../git/shell';
import { unmergedPaths } from '../git/staging';
import { gitDirOf } from '../git/worktrees';
import { CHOOSE_WORKTREE, type Entry, type Stop } from '../operations/engine/entry';
import type { RunOptions } from '../operations/engine/operation';
import { Runner } from '../operations/engine/runner';
import { describeEnd } from '../operations/engine/summary';
import type { Plan, PullRequest } from '../operations/plan/plan';
import { describeDropped, droppedFor, willConflict } from '../operations/plan/preview';
import { changedRefs } from '../operations/pushes/push';
import { savedFile } from '../uncommitted/saved';
import { shellWord } from '../util/shellWord';
import { FEW, listed, MANY } from '../util/words';
import { FORGE_KINDS } from '../workflow/policy/policy';
import { parse, usageError } from './arguments';
import { continueGit, describeProposals } from './proposals';
import { open } from './repository';
import { ask, print, warn, type ExitCode } from './terminal';

export const RUN_FLAGS = {
  stash: { type: 'boolean' },
  worktree: { type: 'boolean' },
  'no-verify': { type: 'boolean' },
  yes: { type: 'boolean', short: 'y' },
} as const;
export type RunFlags = { [flag in keyof typeof RUN_FLAGS | 'accept-proposals']?: boolean };

const CONTINUE_FLAGS = {
  ...RUN_FLAGS,
  message: { type: 'string', short: 'm', multiple: true },
  'include-unstaged': { type: 'boolean' },
  'leave-unstaged': { type: 'boolean' },
  'keep-newer': { type: 'boolean' },
  'allow-markers': { type: 'boolean' },
  'accept-proposals': { type: 'boolean' },
} as const;

const OR_ABORT = 'Or run "git branchwise abort" to take everything back.';
const THEN_CONTINUE = `Then run "git branchwise continue". ${OR_ABORT}`;

export function runOptions(flags: RunFlags): RunOptions {
  const interrupt = new AbortController();
  process.once('SIGINT', () => interrupt.abort());
  const options: RunOptions = {
    signal: interrupt.signal,
    noVerify: flags['no-verify'],
    acceptProposals: flags['accept-proposals'],
    onAccepted: (proposal) => print(describeAccepted(proposal)),
    runCheck: async ({ command }, folder) => (command ? runInShell(command, folder) : undefined),
    onStep: ({ sentence }, index, total) => print(`[${index + 1}/${total}] ${sentence}`),
  };
  if (flags.stash) options.resolveIn = 'own';
  else if (flags.worktree) options.resolveIn = 'separate';
  return options;
}

export async function resume(args: string[]): Promise<ExitCode> {
  const { values } = parse(args, CONTINUE_FLAGS);
  if (values['include-unstaged'] && values['leave-unstaged'])
    throw usageError('Give only one of --include-unstaged and --leave-unstaged.');
  const message = values.message?.join('\n\n');
  if (message !== undefined && !message.trim()) throw usageError('The message is empty.');
  const repository = await open();
  const runner = new Runner(repository, warn);
  if (values['accept-proposals'] && !runner.journal.open())
    return continueGit(values.branches, { message, noVerify: values['no-verify'] });
  if (values['keep-newer']) await keepUsual(repository, runner.journal.open());
  const options = runOptions(values);
  const answers: RunOptions = { message, allowMarkers: values['allow-markers'] };
  if (values['include-unstaged']) answers.unstaged = 'include';
  if (values['leave-unstaged']) answers.unstaged = 'leave';
  return conclude(runner, await runner.resume({ ...options, ...answers }), options, values);
}

/** Settles the stopped merge's files in which the project usually keeps the newer side. */
async function keepUsual(repository: Repository, entry?: Entry): Promise<void> {
  const step = entry?.plan.steps[entry.next];
  const git = repository.git.at(entry?.checkout?.path ?? repository.root);
  const conflicts = await readConflicts(git, await gitDirOf(git));
  const branch = step?.kind === 'merge' && step.upwardsInto;
  // Asked again, as the branches may have moved since the plan was made.
  const usual = conflicts && branch ? await usualForStopped(repository, git, conflicts, branch) : undefined;
  if (!conflicts || !usual?.size)
    throw new BranchwiseError('bad-input', 'No waiting conflict has a usual resolution.', 'Resolve it by hand.');
  for (const conflict of conflicts.files.filter(({ path, resolved }) => !resolved && usual.has(path))) {
    const saved = await keepNewer({ git, situation: conflicts.situation, conflict });
    print(
      `Kept the newer side in ${conflict.path}.${saved ? ` Your edits are in ${savedFile(saved, conflict.path)}.` : ''}`,
    );
    describeDropped(await droppedLines(git, conflict.stages), Infinity).forEach(print);
  }
}

export async function skip(args: string[]): Promise<ExitCode> {
  const { values } = parse(args, RUN_FLAGS);
  const runner = new Runner(await open(), warn);
  const options = runOptions(values);
  return conclude(runner, await runner.skip(options), options, values);
}

export async function abort(args: string[]): Promise<ExitCode> {
  parse(args, RUN_FLAGS);
  const runner = new Runner(await open(), warn);
  return report(await runner.abort(), runner);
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
export async function conclude(runner: Runner, entry: Entry, options: RunOptions, flags: RunFlags): Promise<ExitCode> {
  const answer = await answerTo(entry.stop, !flags.yes && !!process.stdin.isTTY);
  return answer
    ? conclude(runner, await runner.resume({ ...options, ...answer }), options, flags)
    : report(entry, runner);
}

function waysPastHook({ commitMessage }: Stop): string {
  return [
    '\nThe operation is waiting. You can:',
    '  git branchwise continue               try again, once the cause is fixed',
    ...(commitMessage === undefined ? [] : ['  git branchwise continue -m MESSAGE    commit with another message']),
    '  git branchwise continue --no-verify   skip hooks for the rest of the operation',
    '  git branchwise abort                  take everything back',
  ].join('\n');
}

function outlook({ plan, next, stop }: Entry): string {
  const step = plan.steps[next];
  const usual = stop?.reason === 'conflict' ? (step?.usual ?? []) : [];
  const dropped = (path: string): string[] => (step ? describeDropped(droppedFor(step, path)) : []);
  const later = plan.steps.slice(next + 1).filter(({ conflicts }) => conflicts?.length);
  return [
    ...usual.map(([path, evidence]) => [`\n  ${path}: ${evidence}.`, ...dropped(path)].join('\n')),
    ...(usual.length ? ['\n"git branchwise continue --keep-newer" does the same in those files.'] : []),
    ...later.map(
      (each) => `\nLater, “${each.sentence}” ${willConflict(each)} in ${listed(each.conflicts ?? [], FEW)}.`,
    ),
  ].join('');
}

async function reportStop(entry: Entry, stop: Stop, git: Git): Promise<ExitCode> {
  const { checkout, plan, next } = entry;
  const open = stop.reason === 'conflict' && checkout ? await unmergedPaths(git.at(checkout.path)) : [];
  const proposals = describeProposals(plan.steps[next]?.proposals ?? [], open);
  const aside = checkout?.stashed ? '\nYour uncommitted changes are set aside, and come back at the end.' : '';
  const where = checkout?.separate ? ` in the separate worktree ${checkout.path}` : '';
  if (stop.hook)
    throw new BranchwiseError('hook-refused', stop.message, '', `${stop.output}\n${waysPastHook(stop)}${aside}`);
  if (stop.isBehind) throw new BranchwiseError('refused', stop.message, `Run "git branchwise continue". ${OR_ABORT}`);
  if (stop.reason === 'failed' || stop.reason === 'paused')
    throw new BranchwiseError(
      'refused',
      stop.message,
      `The operation is waiting: fix the cause. ${THEN_CONTINUE}`,
      stop.output,
    );
  const advice = {
    conflict: `Resolve the conflicts${where} and "git add" the files. ${THEN_CONTINUE}`,
    markers: `Take them out${where} and "git add" the files. Then run "git branchwise continue", with --allow-markers if they belong there. ${OR_ABORT}`,
    unstaged: `Run "git branchwise continue" with --include-unstaged to commit them too, or with --leave-unstaged. ${OR_ABORT}`,
    [CHOOSE_WORKTREE]: `Run "git branchwise continue" with --stash or --worktree. ${OR_ABORT}`,
    check: `Commit or amend what it needs${where}. ${THEN_CONTINUE}`,
  };
  print(`${stop.message}${proposals}${outlook(entry)}\n${advice[stop.reason]}${aside}`);
  return 1;
}

function describeRequest({ head, base, url, rest, isUpdate, forge }: PullRequest): string {
  const what = isUpdate
    ? `${head} is up to date on the server, and so is its pull request into ${base}. If it has none yet, open one`
    : `Open a pull request from ${head} into ${base}`;
  if (url)
    return `${what}:\n${url}${rest && !isUpdate ? `\nThe address has no room for this text, so paste it:\n\n${rest}\n` : ''}`;
  const setting = forge?.alias
    ? `"git config branchwise.forgeUrl https://HOST" with the site that ${forge.alias} stands for`
    : `"git config branchwise.forge KIND" with one of: ${FORGE_KINDS.join(', ')}`;
  return `${what}. To get its address here, set "forge" in .branchwise.json, or run ${setting}.`;
}

export const describeLeftOut = ({ mergesLeftOut = [] }: Plan): string[] =>
  mergesLeftOut.map(
    ({ from, into }) =>
      `${from} is not merged into ${into}. If it should be: git branchwise merge-up --from ${shellWord(from)} --to ${shellWord(into)}`,
  );

async function report(entry: Entry, { repository }: Runner): Promise<ExitCode> {
  const { stop, plan } = entry;
  if (stop) return reportStop(entry, stop, repository.git);
  entry.notes.forEach(print);
  print(entry.status === 'undone' ? `Aborted: ${plan.title}.` : describeEnd(entry));
  if (entry.status === 'undone') return 0;
  for (const request of plan.requests ?? []) print(describeRequest(request));
  if (plan.afterwards) print(plan.afterwards);
  describeLeftOut(plan).forEach(print);
  if (plan.thenMergeUp) print(`Next: git branchwise merge-up --from ${shellWord(plan.thenMergeUp)}`);
  const changed = changedRefs(entry).map(shortRef);
  if (changed.length && !plan.steps.some(({ kind }) => kind === 'push'))
    print(`Nothing was pushed. Changed here: ${listed(changed, MANY)}.`);
  return 0;
}
