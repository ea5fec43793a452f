// Lets the user have a say in each merge upwards: pause after it, run a task, or edit its message.
import * as vscode from 'vscode';
import { BranchwiseError } from '../../git/errors';
import { withChecks, withMessages } from '../../operations/mergeUp/review';
import type { Check, Plan } from '../../operations/plan/plan';
import { ask, pickOne, type Row } from '../common/questions';
import type { OpenRepository } from '../repositories/openRepository';
import type { Adjustment } from './preview';

const LAST_CHECK = 'lastCheck';

export const reviewAdjustment = (plan: Plan, memory: vscode.Memento): Adjustment => ({
  label: 'Check each merge, or edit its message…',
  icon: 'checklist',
  async apply() {
    const last = memory.get<Check>(LAST_CHECK);
    const tasks = await vscode.tasks.fetchTasks();
    const rows: Row<Check | 'messages' | 'command'>[] = [
      { label: 'Pause after each merge', description: 'to look, test and amend', icon: 'debug-pause', value: {} },
      { label: 'Edit each message', icon: 'edit', value: 'messages' },
      { heading: 'run after each, and stop if it fails' },
      ...tasks.map(({ name, source }) => ({
        label: name,
        description: source,
        icon: 'tools',
        value: { task: name },
        active: name === last?.task,
      })),
      { label: 'A command…', description: last?.command, icon: 'terminal', value: 'command', active: !!last?.command },
    ];
    const answer = await pickOne('For each merge', rows);
    if (answer === 'messages')
      return withMessages(plan, (step, usual) =>
        usual.includes('\n') ? Promise.resolve(usual) : ask(step.sentence, 'The message of the merge', usual),
      );
    const check =
      answer === 'command' ? { command: await ask('Run after each merge', 'A shell command', last?.command) } : answer;
    await memory.update(LAST_CHECK, check);
    return withChecks(plan, check);
  },
});

/** Runs the check as a task, in a terminal that the user can watch. */
export async function runCheck(
  { root }: OpenRepository,
  { command, task: name }: Check,
  folder: string,
): Promise<boolean | undefined> {
  // A task would test the workspace's files, and not those of a separate worktree.
  if (!command && folder !== root) return undefined;
  const task = command
    ? new vscode.Task(
        { type: 'shell' },
        vscode.TaskScope.Workspace,
        'Check the merge',
        'Branchwise',
        new vscode.ShellExecution(command, { cwd: folder }),
      )
    : (await vscode.tasks.fetchTasks()).find((each) => each.name === name);
  if (!task)
    throw new BranchwiseError('bad-input', `There is no task “${name}” on this branch.`, 'Skip the step, or abort.');
  const subscriptions: vscode.Disposable[] = [];
  try {
    return await new Promise<boolean>((resolve, reject) => {
      // A task that only depends on others has no process of its own, and theirs decide.
      let hasFailed = false;
      subscriptions.push(
        vscode.tasks.onDidEndTaskProcess(({ exitCode, execution }) => {
          if (execution.task.name === task.name) resolve(exitCode === 0);
          else hasFailed ||= exitCode !== 0 && !task.execution;
          if (hasFailed) resolve(false);
        }),
        vscode.tasks.onDidEndTask(
          ({ execution }) => execution.task.name === task.name && resolve(!task.execution && !hasFailed),
        ),
      );
      vscode.tasks.executeTask(task).then(undefined, reject);
    });
  } finally {
    vscode.Disposable.from(...subscriptions).dispose();
  }
}
