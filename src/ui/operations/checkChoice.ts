// Asks what to run, or whether to pause, after a plan's merges or backports.
import { basename } from 'node:path';
import type * as vscode from 'vscode';
import type { Check } from '../../operations/plan/plan';
import { ask, pickOne, type PickItem } from '../common/questions';
import type { OpenRepository } from '../repositories/openRepository';
import { folderOf, tasksFor } from './checkTasks';

const LAST_CHECK = 'lastCheck';

export class CheckChoice {
  check?: Check;

  /** `each` is what is checked, such as "merge". */
  constructor(
    private readonly repo: OpenRepository,
    private readonly memory: vscode.Memento,
    private readonly each: string,
  ) {}

  get description(): string | undefined {
    const { check } = this;
    const what = check?.command ?? check?.task;
    return check && (what ? `runs “${what}”` : 'pauses');
  }

  /** Returns true if the user takes the `other` row in place of a check. */
  async ask(other?: { label: string; icon: string }): Promise<boolean> {
    const last = this.memory.get<Check>(LAST_CHECK);
    const answer = await pickOne<Check | 'other' | 'command' | 'none'>(`For each ${this.each}`, [
      {
        label: `Pause after each ${this.each}`,
        description: 'to look, test and amend',
        icon: 'debug-pause',
        value: {},
      },
      ...(other ? [{ ...other, value: 'other' as const }] : []),
      ...(this.check ? [{ label: 'Do not pause or check', icon: 'close', value: 'none' as const }] : []),
      { heading: 'run after each, and stop if it fails' },
      ...(await this.taskRows(last)),
      { label: 'A command…', description: last?.command, icon: 'terminal', value: 'command', active: !!last?.command },
    ]);
    if (answer === 'other') return true;
    if (answer === 'command')
      this.check = { command: await ask(`Run after each ${this.each}`, 'A shell command', last?.command) };
    else this.check = answer === 'none' ? undefined : answer;
    if (this.check) await this.memory.update(LAST_CHECK, this.check);
    return false;
  }

  private async taskRows(last?: Check): Promise<PickItem<Check>[]> {
    const tasks = await tasksFor(this.repo);
    const hasSeveralFolders = new Set(tasks.map(folderOf)).size > 1;
    return tasks.map((task) => {
      const taskFolder = folderOf(task);
      return {
        label: task.name,
        description: hasSeveralFolders && taskFolder ? `${task.source}, in ${basename(taskFolder)}` : task.source,
        icon: 'tools',
        value: { task: task.name, taskFolder },
        active: task.name === last?.task && (last.taskFolder ?? taskFolder) === taskFolder,
      };
    });
  }
}
