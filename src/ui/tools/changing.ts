// The tools that run, continue and abort a plan. Each asks first, and goes through the journal.
import { uniqBy } from 'es-toolkit/array';
import type { Kept } from '../../conflicts/door';
import { describeAccepted } from '../../conflicts/proposals/accept';
import { markResolved } from '../../conflicts/resolve';
import { badInput, refusal } from '../../git/errors';
import { runJson } from '../../json/run';
import { stopOf, type OpenEntry } from '../../operations/engine/entry';
import type { RunOptions } from '../../operations/engine/operation';
import { reverse } from '../../operations/engine/reverse';
import type { RunResult } from '../../operations/engine/runner';
import { CHOOSE_WORKTREE } from '../../operations/engine/stop';
import { describePlan } from '../../operations/plan/preview';
import { FEW, listed } from '../../util/words';
import { act, type Inside } from '../conflicts/door';
import { COPY_IS_KEPT } from '../conflicts/edits';
import { closeMergeEditors } from '../conflicts/mergeTabs';
import { reportDone } from '../operations/outcome';
import { drive, saveBeforeCheckout } from '../operations/perform';
import { droppedByGivingUp, isAtConflicts } from '../operations/stopped';
import { withToolsNext } from './next';
import { forgetPlan, plannedAs } from './planning';
import type { Tool, ToolCall } from './tool';

const TAKES_PROPOSALS = 'Conflicts that have a sure proposal are settled with it.';

type ToolRun = (title: string, work: (options: RunOptions) => Promise<RunResult>) => Promise<RunResult>;

/** An agent cannot be asked where to resolve, so a conflict goes where none of the user's work has to move. */
async function runToStop({ repo, signal }: ToolCall, begin: (run: ToolRun) => Promise<RunResult>): Promise<object> {
  const notes: string[] = [];
  const run: ToolRun = (title, work) =>
    drive(repo, title, ({ onStep, signal: fromUser }) =>
      work({
        onStep,
        signal: AbortSignal.any([signal, ...(fromUser ? [fromUser] : [])]),
        onAccepted: (proposal) => notes.push(describeAccepted(proposal)),
      }),
    );
  const first = await begin(run);
  const inSeparate = ({ runner }: Inside): Promise<RunResult> =>
    run(first.plan.title, (options) => runner.resume({ ...options, resolveIn: 'separate' }));
  const entry = stopOf(first)?.reason === CHOOSE_WORKTREE ? await act(repo, 'continuing', {}, inSeparate) : first;
  if (entry.status === 'done') reportDone(repo, entry);
  const json = await runJson(repo.repository, entry);
  return withToolsNext({ ...json, notes: [...json.notes, ...notes] });
}

export const runTool: Tool = {
  doing: 'Running the plan',
  async consent({ repo, input }) {
    const plan = plannedAs(input.requiredText('plan'), repo);
    const remarks = [
      input.flag('acceptProposals') && TAKES_PROPOSALS,
      input.flag('stash') && 'For a conflict, your uncommitted changes are set aside, and put back at the end.',
    ];
    return { title: 'Run this Branchwise plan?', plan: [describePlan(plan), ...remarks].filter(Boolean).join('\n\n') };
  },
  async run(call) {
    const { repo, input } = call;
    const id = input.requiredText('plan');
    const plan = plannedAs(id, repo);
    const answers: RunOptions = {
      acceptProposals: input.flag('acceptProposals'),
      resolveIn: input.flag('stash') ? 'own' : undefined,
    };
    await saveBeforeCheckout(repo, plan);
    forgetPlan(id);
    return runToStop(call, (run) => run(plan.title, (options) => repo.runner.start(plan, { ...options, ...answers })));
  },
};

/** The id ties the user's consent to one operation. */
function waitingOperation({ repo, input }: ToolCall): OpenEntry {
  const entry = repo.runner.journal.open();
  if (entry?.id === input.requiredText('operation')) return entry;
  throw badInput('That operation is not waiting.', 'branchwise_status names the one that is.');
}

function continuable(call: ToolCall): OpenEntry {
  const entry = waitingOperation(call);
  const command = entry.plan.steps.slice(entry.next).find(({ kind }) => kind === 'check' || kind === 'run');
  if (!command) return entry;
  throw refusal(`“${command.sentence}” is not a step for a tool to take.`, 'Ask the user to press Continue.');
}

function answersIn({ input }: ToolCall): RunOptions {
  return { acceptProposals: input.flag('acceptProposals'), unstaged: input.oneOf('unstaged', ['include', 'leave']) };
}

async function markNamed(kept: Kept, { repo, input }: ToolCall): Promise<void> {
  const paths = input.texts('resolved');
  const conflicts = isAtConflicts(repo) ? repo.conflicts : undefined;
  const stray = paths.find((path) => !conflicts?.files.some((file) => file.path === path));
  if (stray !== undefined) throw badInput(`${stray} is not among the conflicts.`, 'branchwise_conflicts lists them.');
  if (!conflicts) return;
  await closeMergeEditors(kept, paths);
  for (const conflict of conflicts.files.filter(({ path }) => paths.includes(path)))
    await markResolved({ kept, git: kept.git, situation: conflicts.situation, conflict });
}

export const continueTool: Tool = {
  doing: 'Continuing the operation',
  async consent(call) {
    const { plan, next } = continuable(call);
    const [resolved, { acceptProposals, unstaged }] = [call.input.texts('resolved'), answersIn(call)];
    const parts = [
      describePlan({ ...plan, steps: plan.steps.slice(next) }),
      resolved.length && `These files count as resolved, as they are now:\n${resolved.join('\n')}`,
      acceptProposals && TAKES_PROPOSALS,
      unstaged === 'include' && 'Edits that are not staged go into the commit too.',
    ];
    return { title: 'Continue with the remaining steps?', plan: parts.filter(Boolean).join('\n\n') };
  },
  async run(call) {
    const { repo } = call;
    const [entry, answers] = [continuable(call), answersIn(call)];
    return runToStop(call, (run) =>
      act(repo, 'continuing', {}, async ({ kept, runner }) => {
        await markNamed(kept, call);
        return run(entry.plan.title, (options) => runner.resume({ ...options, ...answers }));
      }),
    );
  },
};

export const abortTool: Tool = {
  doing: 'Taking the operation back',
  async consent(call) {
    const { plan, effects } = waitingOperation(call);
    await call.repo.refresh('files');
    const edited = await droppedByGivingUp(call.repo, true);
    // A branch goes back to where its first move began.
    const firsts = uniqBy(effects, (effect) => (effect.kind === 'ref' ? effect.ref : effect));
    const steps = firsts.filter(({ kind }) => kind !== 'push').map((effect) => reverse(effect).sentence);
    const parts = [
      `Abort “${plan.title}”`,
      ['Give up the step that has stopped', ...steps.toReversed()]
        .map((sentence, i) => `${i + 1}. ${sentence}`)
        .join('\n'),
      edited.length && `The edits to ${listed(edited, FEW)} are dropped. ${COPY_IS_KEPT}`,
    ];
    return { title: 'Abort this Branchwise operation?', plan: parts.filter(Boolean).join('\n\n') };
  },
  async run(call) {
    const { plan } = waitingOperation(call);
    return runToStop(call, (run) =>
      act(call.repo, 'aborting', { halfMerged: true }, async ({ kept, runner }) => {
        if (isAtConflicts(call.repo)) await closeMergeEditors(kept);
        return run(`Aborting: ${plan.title}`, () => runner.abort());
      }),
    );
  },
};
