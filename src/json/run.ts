// An operation that has run, to its end or to a stop.
import { omit } from 'es-toolkit/object';
import { isSafelyUsual } from '../conflicts/proposals/proposal';
import { asksForReport } from '../git/errors';
import type { Repository } from '../git/repository';
import { isOpen, type Entry, type OpenEntry } from '../operations/engine/entry';
import { CHOOSE_WORKTREE, isHookStop, type Stop } from '../operations/engine/stop';
import { isDoneInPart, leftOutBy, unsentRequests } from '../operations/engine/summary';
import type { PushStep, Step } from '../operations/plan/plan';
import { notesOn } from '../operations/plan/preview';
import { isUndoable } from '../operations/undo';
import { stoppedInOperation } from './conflicts';
import { ABORT, CONTINUE, mergeUpFrom } from './error';
import { requestsJson } from './plan';
import type { FailureJson, NextJson, RunJson, StopJson } from './types';

const continueWith = (does: string, ...flags: string[]): NextJson => ({ args: ['continue', ...flags], does });

function waysOn({ reason, hook, commitMessage, conflicts }: StopJson, step?: Step): NextJson[] {
  if (hook)
    return [
      continueWith('Tries again, once the cause is fixed'),
      ...(commitMessage === undefined ? [] : [continueWith('Commits with another message', '--message=MESSAGE')]),
      continueWith('Skips hooks for the rest of the operation', '--no-verify'),
    ];
  switch (reason) {
    case 'conflict':
      return [
        ...(conflicts.some(({ proposal }) => proposal?.sure)
          ? [continueWith('Takes the sure proposals', '--accept-proposals')]
          : []),
        ...(step?.proposals?.some(isSafelyUsual)
          ? [continueWith('Keeps the newer side where that is usual', '--keep-newer')]
          : []),
        ...(conflicts.some(({ proposal }) => proposal && !proposal.sure)
          ? [{ args: ['resolve'], does: 'Shows the proposals, to check and take them' }]
          : []),
        continueWith('Goes on, once the files are resolved and staged'),
      ];
    case CHOOSE_WORKTREE:
      return [
        continueWith('Resolves it in a separate worktree', '--worktree'),
        continueWith('Resolves it here, with the uncommitted changes set aside', '--stash'),
      ];
    case 'unstaged':
      return [
        continueWith('Commits the unstaged edits too', '--include-unstaged'),
        continueWith('Leaves them out', '--leave-unstaged'),
      ];
    case 'markers':
      return [
        continueWith('Goes on, once they are taken out and the files staged'),
        continueWith('Commits the markers', '--allow-markers'),
      ];
    case 'unintended':
      return [
        continueWith('Goes on, once the files are put right and staged'),
        continueWith('Commits them as they are', '--anyway'),
      ];
    default:
      return [CONTINUE];
  }
}

/** Without a stop, the operation was interrupted. */
export function nextAfterStop(entry: OpenEntry, stop: StopJson | null): NextJson[] {
  const canSkip = entry.status !== 'aborting' && entry.plan.steps[entry.next]?.kind !== 'commit';
  const skip = canSkip ? [{ args: ['skip'], does: 'Leaves this step out' }] : [];
  return [...(stop ? waysOn(stop, entry.plan.steps[entry.next]) : [CONTINUE]), ...skip, ABORT];
}

function nextAfterEnd(entry: Entry): NextJson[] {
  const { status, effects, plan } = entry;
  if (status !== 'done') return [];
  return [
    ...(plan.thenMergeUp ? [mergeUpFrom(plan.thenMergeUp)] : []),
    ...(plan.mergesLeftOut ?? []).map(({ from, into }) => mergeUpFrom(from, into)),
    ...(isUndoable(entry) && effects.length ? [{ args: ['undo'], does: 'Takes it back' }] : []),
  ];
}

const withoutButtons = (stop: Stop): Stop => (stop.reason === 'failed' ? omit(stop, ['nextSteps']) : stop);

export async function stopJson(repository: Repository, entry: Entry): Promise<StopJson | null> {
  if (entry.status !== 'stopped') return null;
  const { worktree, incoming, conflicts } = await stoppedInOperation(repository, entry);
  return { ...withoutButtons(entry.stop), worktree, setAside: !!entry.checkout?.stashed, incoming, conflicts };
}

/** Undefined for a stop that is a part of the work, as a conflict is. */
export function failureCode(stop: Stop): FailureJson['code'] | undefined {
  if (isHookStop(stop)) return 'hook-refused';
  if (stop.reason !== 'failed') return stop.reason === 'paused' ? 'refused' : undefined;
  if (asksForReport(stop.nextSteps)) return 'internal';
  return stop.isPushRefused ? 'push-refused' : 'refused';
}

function stateOf({ status, next, skipped }: Entry, index: number): RunJson['steps'][number]['state'] {
  if (status === 'undone') return 'taken-back';
  if (skipped.includes(index)) return 'skipped';
  if (index === next) return 'stopped';
  return index < next ? 'done' : 'waiting';
}

function statusOf(entry: Entry): RunJson['status'] {
  const { status } = entry;
  if (status === 'done') return isDoneInPart(entry) ? 'done-in-part' : 'done';
  return status === 'undone' ? 'aborted' : 'stopped';
}

function changedJson({ effects }: Entry): RunJson['changed'] {
  const changed = new Map<string, RunJson['changed'][number]>();
  for (const { ref, from, to } of effects.filter((effect) => effect.kind === 'ref')) {
    const earlier = changed.get(ref);
    changed.set(ref, { ref, from: earlier ? earlier.from : from, to });
  }
  return [...changed.values()].filter(({ from, to }) => from !== to);
}

function unsentJson({ status, plan }: Entry): FailureJson | null {
  const message = status === 'done' && unsentRequests(plan).join(' ');
  return message ? { code: 'forge-failed', message, hint: 'Run it again, or open the address.', output: '' } : null;
}

export async function runJson(repository: Repository, entry: Entry): Promise<RunJson> {
  const { id, plan, next, skipped, status } = entry;
  const stop = await stopJson(repository, entry);
  const code = entry.status === 'stopped' && failureCode(entry.stop);
  const pushes = plan.steps
    .slice(0, next)
    .filter((step, i): step is PushStep => step.kind === 'push' && !skipped.includes(i));
  return {
    status: statusOf(entry),
    id,
    title: plan.title,
    notes: [
      ...notesOn(plan),
      ...entry.notes,
      ...leftOutBy(entry),
      ...(status === 'done' && plan.afterwards ? [plan.afterwards] : []),
    ],
    steps: plan.steps.map(({ sentence }, i) => ({ sentence, state: stateOf(entry, i) })),
    changed: changedJson(entry),
    pushed: pushes.flatMap(({ remote, updates }) => updates.map(({ ref }) => ({ remote, ref }))),
    requests: status === 'done' ? requestsJson(plan) : [],
    leftOut: plan.mergesLeftOut ?? [],
    stop,
    error: stop && code ? { code, message: stop.message, hint: '', output: stop.output ?? '' } : unsentJson(entry),
    next: isOpen(entry) ? nextAfterStop(entry, stop) : nextAfterEnd(entry),
  };
}

/** The same for what git itself started. Without a `stop`, that has ended. */
export function gitRunJson(title: string, notes: string[], stop: StopJson | null, lacking: string[] = []): RunJson {
  const nothing = { id: null, steps: [], changed: [], pushed: [], requests: [], leftOut: [], error: null };
  const run = { ...nothing, title, notes: [...notes, ...lacking], stop };
  if (!stop) return { ...run, status: lacking.length ? 'done-in-part' : 'done', next: [] };
  const afterConflict = continueWith('Goes on, once the files are resolved and staged', '--accept-proposals');
  const isQuestion = stop.reason !== 'conflict' && stop.reason !== 'paused';
  return { ...run, status: 'stopped', next: isQuestion ? waysOn(stop) : [afterConflict] };
}
