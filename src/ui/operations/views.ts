import { shortOid, shortRef } from '../../git/refs';
import { isOpen, stopOf, type Entry } from '../../operations/engine/entry';
import { isLocked } from '../../operations/engine/lock';
import {
  CHOOSE_WORKTREE,
  isBehind,
  isHookStop,
  printedAt,
  type CheckStop,
  type HookStop,
  type Stop,
} from '../../operations/engine/stop';
import type { Step } from '../../operations/plan/plan';
import { commandLine, willConflict } from '../../operations/plan/preview';
import { isUndoable } from '../../operations/undo';
import { ago } from '../../util/time';
import { count, listed } from '../../util/words';
import type { App } from '../app';
import type { OpenRepository } from '../repositories/openRepository';
import { note, type TreeNode } from '../views/tree';
import { canPush } from './outcome';
import { continueAfterCommit } from './stopped';
import { WaitingSign } from './waitingSign';

const MOST_MOVES_LISTED = 20;
const MOST_DONE_SHOWN = 2;
const STOPPED = {
  conflict: ['resolve the conflicts, then Continue', 'warning list.warningForeground'],
  [CHOOSE_WORKTREE]: ['conflicts: Continue to choose where', 'warning list.warningForeground'],
  unstaged: ['unstaged edits: Continue to decide', 'warning list.warningForeground'],
  markers: ['conflict markers are left', 'warning list.warningForeground'],
  unintended: ['not as you chose: Continue to see', 'warning list.warningForeground'],
  failed: ['stopped', 'error list.errorForeground'],
  check: ['look, test, amend, then Continue', 'debug-pause list.warningForeground'],
  paused: ['paused', 'debug-pause'],
} as const;

const way = (label: string, icon: string, answer?: TreeNode['answer']): TreeNode => ({
  label,
  icon,
  answer,
  click: 'continue',
});

function waysPastCheck({ message, hasFailed }: CheckStop): TreeNode[] {
  return [
    hasFailed
      ? { ...note('The check failed', message, 'error list.errorForeground'), description: message }
      : note(message),
    way(hasFailed ? 'Amend with my edits, and retry' : 'Amend with my edits, and continue', 'edit', 'amend'),
    ...(hasFailed ? [way('Run it again', 'debug-restart')] : []),
  ];
}

function waysPastHook({ hook, message, output, commitMessage }: HookStop): TreeNode[] {
  return [
    {
      ...way(`The ${hook} hook refused`, 'output', 'show-output'),
      description: 'show its output',
      tooltip: `${message}\n${output}`,
    },
    ...(commitMessage === undefined ? [] : [way('Edit the message…', 'edit', 'edit-message')]),
    way('Retry', 'debug-restart'),
    { ...way('Skip hooks', 'debug-step-over', 'skip-hooks'), description: 'for the remaining steps' },
  ];
}

function failureNodes(stop?: Stop): TreeNode[] {
  if (stop?.reason === 'check') return waysPastCheck(stop);
  if (isHookStop(stop)) return waysPastHook(stop);
  if (!stop || (stop.reason !== 'failed' && !isBehind(stop))) return [];
  return [note(stop.message, `${stop.message}\n${printedAt(stop)}`.trim())];
}

type StepState = readonly [description: string, icon: string];

function currentStepState(isRunning: boolean, stop?: Stop): StepState {
  if (isRunning) return ['running', 'loading~spin'];
  if (stop?.reason === 'check' && stop.hasFailed) return ['failed', 'error list.errorForeground'];
  return stop ? STOPPED[stop.reason] : ['interrupted: Continue or Abort', 'debug-pause'];
}

function otherStepState({ next, skipped }: Entry, step: Step, index: number): StepState {
  if (skipped.includes(index)) return ['skipped', 'debug-step-over'];
  if (index < next) return ['', 'pass-filled testing.iconPassed'];
  const outlook = step.conflicts?.length ? `${willConflict(step)}: ${listed(step.conflicts, 3)}` : '';
  return [outlook, 'circle-large-outline'];
}

function operationRoots(repo: OpenRepository): TreeNode[] {
  const entry = repo.operation;
  if (!entry) return [];
  const { plan, next, checkout } = entry;
  const stop = stopOf(entry);
  const running = repo.busy || isLocked(repo.repository);

  const steps = plan.steps.map((step, i): TreeNode => {
    const { sentence, commands } = step;
    const [description, icon] = i === next ? currentStepState(running, stop) : otherStepState(entry, step, i);
    const tooltip = [
      sentence,
      ...commands.map(commandLine),
      ...(i === next && stop ? ['', stop.message, printedAt(stop)] : []),
    ]
      .join('\n')
      .trim();
    return {
      label: sentence,
      key: String(i),
      description,
      icon,
      tooltip,
      context: i === next && !running ? 'step' : undefined,
    };
  });
  const end = checkout?.separate
    ? note('In a separate worktree', checkout.path, 'multiple-windows')
    : checkout &&
      note(
        `Return to ${shortRef(checkout.returnTo ?? '')}${checkout.stashed ? ' and put your changes back' : ''}`,
        undefined,
        'home',
      );
  // The view has room for a few rows, and the step that waits must be among them.
  const earlier = next > MOST_DONE_SHOWN ? steps.splice(0, next - 1) : [];
  const folded = {
    label: count(earlier.length, 'earlier step'),
    key: 'earlier',
    icon: 'history',
    children: () => earlier,
  };
  return [
    ...failureNodes(running ? undefined : stop),
    ...(earlier.length ? [folded] : []),
    ...steps,
    ...(end ? [end] : []),
  ];
}

function entryNode(repo: OpenRepository, entry: Entry): TreeNode {
  const { plan, time, status, id, effects } = entry;
  const side = (oid: string | null): string => (oid ? shortOid(oid) : 'nothing');
  const moves = effects.flatMap((effect) =>
    'ref' in effect
      ? `${shortRef(effect.ref)}${effect.kind === 'push' ? ` on ${effect.remote}` : ''}: ${side(effect.from)} → ${side(effect.to)}`
      : [],
  );
  return {
    label: plan.title,
    key: id,
    id,
    description: `${status === 'undone' ? 'undone, ' : ''}${ago(time)}`,
    tooltip: [plan.title, ...moves.slice(0, MOST_MOVES_LISTED)].join('\n'),
    icon: status === 'undone' || plan.undoes ? 'discard' : 'check',
    context: isUndoable(entry) ? `undoable${canPush(repo, entry) ? ' pushable' : ''}` : undefined,
    children: (limit) => [
      // The notification that told where work was kept does not stay.
      ...[...entry.notes, plan.afterwards ?? []].flat().map((text) => note(text, text)),
      ...(status === 'done' ? (plan.requests ?? []) : [])
        .filter(({ url }) => url)
        .map(({ head, base, title }) => ({
          label: `Open the pull request into ${base}`,
          tooltip: title,
          icon: 'git-pull-request',
          click: 'openRequest' as const,
          id,
          branch: head,
        })),
      ...plan.steps.slice(0, limit).map(({ sentence, commands }, i) => ({
        label: sentence,
        description: entry.skipped.includes(i) ? 'skipped' : '',
        tooltip: commands.map(commandLine).join('\n'),
      })),
    ],
  };
}

const journalRoots = (repo: OpenRepository): TreeNode[] =>
  repo.entries.filter((entry) => !isOpen(entry)).map((entry) => entryNode(repo, entry));

export function registerOperations(app: App): void {
  const { repositories } = app;
  const operation = app.tree('operation', { on: 'files', roots: operationRoots });
  app.tree('journal', {
    on: 'files',
    roots: journalRoots,
    fingerprint: ({ entries }) => entries.map(({ id, status }) => id + status).join(),
  });

  const waitingSign = new WaitingSign(operation.view);

  app.own(
    waitingSign,
    repositories.onDidChange(({ repo, kind }) => {
      const open = repositories.all.flatMap(({ waiting }) => waiting ?? []);
      waitingSign.show(repositories.all);
      operation.view.description = open.length === 1 ? open[0]?.plan.title : undefined;
      if (repo?.operation && kind === 'files') void app.guard(() => continueAfterCommit(app, repo));
    }),
  );
}
