// What the command line says when an operation ends or stops.
import type { Objection } from '../conflicts/beforeCommit';
import { isSafelyUsual } from '../conflicts/proposals/proposal';
import { Git } from '../git/git';
import { shortRef } from '../git/refs';
import { unmergedPaths } from '../git/staging';
import { failureCode, runJson } from '../json/run';
import type { StoppedEntry } from '../operations/engine/entry';
import { Runner, type RunResult } from '../operations/engine/runner';
import {
  CHOOSE_WORKTREE,
  isBehind,
  isHookStop,
  isObjection,
  printedAt,
  type HookStop,
} from '../operations/engine/stop';
import { describeEnd, unsentRequests } from '../operations/engine/summary';
import type { Plan, PullRequest } from '../operations/plan/plan';
import { describeDropped, droppedFor, willConflict } from '../operations/plan/preview';
import { changedRefs } from '../operations/pushes/push';
import { shellWord } from '../util/shellWord';
import { FEW, listed, MANY } from '../util/words';
import { FORGE_KINDS } from '../workflow/policy/policy';
import { describeProposals } from './proposals';
import { print, printJson, wantsJson, warn, type ExitCode } from './terminal';

const OR_ABORT = 'Or run "git branchwise abort" to take everything back.';
const THEN_CONTINUE = `Then run "git branchwise continue". ${OR_ABORT}`;

function waysPastHook({ commitMessage }: HookStop): string {
  return [
    '\nThe operation is waiting. You can:',
    '  git branchwise continue               try again, once the cause is fixed',
    ...(commitMessage === undefined ? [] : ['  git branchwise continue -m MESSAGE    commit with another message']),
    '  git branchwise continue --no-verify   skip hooks for the rest of the operation',
    '  git branchwise abort                  take everything back',
  ].join('\n');
}

export function waysPastObjection({ reason }: Objection, where = ''): string {
  return {
    markers: `Take them out${where} and "git add" the files. Then run "git branchwise continue", with --allow-markers if they belong there.`,
    unstaged: 'Run "git branchwise continue" with --include-unstaged to commit them too, or with --leave-unstaged.',
    unintended: `Put that right${where} and "git add" the files. Then run "git branchwise continue", with --anyway if it is meant.`,
  }[reason];
}

function outlook({ plan, next, stop }: StoppedEntry): string {
  const step = plan.steps[next];
  const safe = stop.reason === 'conflict' ? step?.proposals?.filter(isSafelyUsual) : undefined;
  const usual = step?.usual?.filter(([path]) => safe?.some((proposal) => proposal.path === path)) ?? [];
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

async function describeStop(entry: StoppedEntry, git: Git): Promise<string> {
  const { checkout, plan, next, stop } = entry;
  const open = stop.reason === 'conflict' && checkout ? await unmergedPaths(git.at(checkout.path)) : [];
  const proposals = describeProposals(plan.steps[next]?.proposals ?? [], open);
  const aside = checkout?.stashed ? '\nYour uncommitted changes are set aside, and come back at the end.' : '';
  const where = checkout?.separate ? ` in the separate worktree ${checkout.path}` : '';
  const output = printedAt(stop) && `\n${printedAt(stop)}`;
  if (isHookStop(stop)) return `${stop.message}${output}\n${waysPastHook(stop)}${aside}`;
  if (isBehind(stop)) return `${stop.message} Run "git branchwise continue". ${OR_ABORT}`;
  if (isObjection(stop)) return `${stop.message}\n${waysPastObjection(stop, where)} ${OR_ABORT}${aside}`;
  if (stop.reason === 'failed' || stop.reason === 'paused')
    return `${stop.message} The operation is waiting: fix the cause. ${THEN_CONTINUE}${output}`;
  const advice = {
    conflict: `Resolve the conflicts${where} and "git add" the files. ${THEN_CONTINUE}`,
    [CHOOSE_WORKTREE]: `Run "git branchwise continue" with --stash or --worktree. ${OR_ABORT}`,
    check: `Commit or amend what it needs${where}. ${THEN_CONTINUE}`,
  };
  return `${stop.message}${proposals}${outlook(entry)}\n${advice[stop.reason]}${aside}`;
}

export function describeRequest({ id, head, base, url, rest, isUpdate, forge, failure }: PullRequest): string {
  if (id) return `The pull request ${id} into ${base} ${isUpdate ? 'is open' : 'has been opened'}:\n${url}`;
  const what =
    isUpdate && !failure
      ? `${head} is up to date on the server, and so is its pull request into ${base}. If it has none yet, open one`
      : `Open a pull request from ${head} into ${base}`;
  if (url)
    return `${what}:\n${url}${rest && (failure || !isUpdate) ? `\nThe address has no room for this text, so paste it:\n\n${rest}\n` : ''}`;
  const setting = forge?.alias
    ? `"git config branchwise.forgeUrl https://HOST" with the site that ${forge.alias} stands for`
    : `"git config branchwise.forge KIND" with one of: ${FORGE_KINDS.join(', ')}`;
  return `${what}. To get its address here, set "forge" in .branchwise.json, or run ${setting}.`;
}

const mergeCommand = ({ from, into }: { from: string; into: string }): string =>
  `git branchwise merge-up --from ${shellWord(from)} --to ${shellWord(into)}`;

export const describeLeftOut = ({ mergesLeftOut = [] }: Plan): string[] =>
  mergesLeftOut.map(
    (merge) => `${merge.from} is not merged into ${merge.into}. If it should be: ${mergeCommand(merge)}`,
  );

export async function reportOutcome(entry: RunResult, { repository }: Runner): Promise<ExitCode> {
  const { plan } = entry;
  if (wantsJson()) printJson(await runJson(repository, entry));
  if (entry.status === 'stopped') {
    const [text, isError] = [await describeStop(entry, repository.git), !!failureCode(entry.stop)];
    if (isError) warn(`error: ${text}`);
    else print(text);
    return isError ? 2 : 1;
  }
  entry.notes.forEach(print);
  print(entry.status === 'undone' ? `Aborted: ${plan.title}.` : describeEnd(entry));
  if (entry.status === 'undone') return 0;
  for (const request of plan.requests ?? []) print(describeRequest(request));
  if (plan.afterwards) print(plan.afterwards);
  describeLeftOut(plan).forEach(print);
  if (plan.thenMergeUp) print(`Next: git branchwise merge-up --from ${shellWord(plan.thenMergeUp)}`);
  if (plan.release?.url) print(`The draft is at ${plan.release.url}`);
  if (plan.thenMergeBack) print(`This project merges its releases back: ${mergeCommand(plan.thenMergeBack)}`);
  const changed = changedRefs(entry).map(shortRef);
  if (changed.length && !plan.steps.some(({ kind }) => kind === 'push'))
    print(`Nothing was pushed. Changed here: ${listed(changed, MANY)}.`);
  return unsentRequests(plan).length ? 2 : 0;
}
