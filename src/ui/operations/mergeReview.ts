// Lets the user have a say in each merge upwards: pause after it, run a task, or edit its message.
import { basename } from 'node:path';
import type * as vscode from 'vscode';
import { withChecks, withMessages } from '../../operations/mergeUp/review';
import type { Check, MergeStep, Plan } from '../../operations/plan/plan';
import { ask, pickOne, type Row } from '../common/questions';
import type { OpenRepository } from '../repositories/openRepository';
import { folderOf, tasksFor } from './checkTasks';
import type { Adjustment } from './preview';

const LAST_CHECK = 'lastCheck';

/** The same whether the merge is made directly or on a pull request's branch. */
const keyOf = ({ upwardsFrom, source, upwardsInto }: MergeStep): string => `${upwardsFrom ?? source} ${upwardsInto}`;

/** Keeps the user's choices apart from the plan, which is made anew for the preview's other options. */
export class MergeReview {
  private check?: Check;
  private readonly messages = new Map<string, string>();

  constructor(
    private readonly repo: OpenRepository,
    private readonly memory: vscode.Memento,
  ) {}

  async applyTo(plan: Plan): Promise<Plan> {
    const worded = await withMessages(plan, async (step, usual) => this.messages.get(keyOf(step)) ?? usual);
    return withChecks(worded, this.check);
  }

  adjustment(plan: Plan): Adjustment {
    const { check } = this;
    const what = check?.command ?? check?.task;
    const choices = [
      ...(check ? [what ? `runs “${what}”` : 'pauses'] : []),
      ...(this.messages.size ? ['with your messages'] : []),
    ];
    return {
      label: 'Check each merge, or edit its message…',
      description: choices.join(', ') || undefined,
      icon: 'checklist',
      apply: () => this.adjust(plan),
    };
  }

  private async adjust(plan: Plan): Promise<Plan> {
    const last = this.memory.get<Check>(LAST_CHECK);
    const answer = await pickOne('For each merge', await this.rows(last));
    if (answer === 'messages') return withMessages(plan, (step, usual) => this.editMessage(step, usual));
    if (answer === 'command')
      this.check = { command: await ask('Run after each merge', 'A shell command', last?.command) };
    else this.check = answer === 'none' ? undefined : answer;
    if (this.check) await this.memory.update(LAST_CHECK, this.check);
    return withChecks(plan, this.check);
  }

  private async editMessage(step: MergeStep, usual: string): Promise<string> {
    const message = usual.includes('\n') ? usual : await ask(step.sentence, 'The message of the merge', usual);
    if (message !== usual) this.messages.set(keyOf(step), message);
    return message;
  }

  private async rows(last?: Check): Promise<Row<Check | 'messages' | 'command' | 'none'>[]> {
    const tasks = await tasksFor(this.repo);
    const hasSeveralFolders = new Set(tasks.map(folderOf)).size > 1;
    return [
      { label: 'Pause after each merge', description: 'to look, test and amend', icon: 'debug-pause', value: {} },
      { label: 'Edit each message', icon: 'edit', value: 'messages' },
      ...(this.check ? [{ label: 'Do not pause or check', icon: 'close', value: 'none' as const }] : []),
      { heading: 'run after each, and stop if it fails' },
      ...tasks.map((task) => {
        const taskFolder = folderOf(task);
        return {
          label: task.name,
          description: hasSeveralFolders && taskFolder ? `${task.source}, in ${basename(taskFolder)}` : task.source,
          icon: 'tools',
          value: { task: task.name, taskFolder },
          active: task.name === last?.task && (last.taskFolder ?? taskFolder) === taskFolder,
        };
      }),
      { label: 'A command…', description: last?.command, icon: 'terminal', value: 'command', active: !!last?.command },
    ];
  }
}
