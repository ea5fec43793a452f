// Lets the user have a say in each merge upwards: pause after it, run a task, or edit its message.
import type * as vscode from 'vscode';
import { withMessages } from '../../operations/mergeUp/review';
import { withChecks } from '../../operations/plan/checks';
import type { MergeStep, Plan } from '../../operations/plan/plan';
import type { OpenRepository } from '../repositories/openRepository';
import { CheckChoice } from './checkChoice';
import type { Adjustment } from './preview';
import { askForMessage } from './stopQuestions';

/** The same whether the merge is made directly or on a pull request's branch. */
const keyOf = ({ upwardsFrom, source, upwardsInto }: MergeStep): string =>
  `${upwardsFrom ?? source} ${upwardsInto ?? 'ours'}`;

/** Keeps the user's choices apart from the plan, which is made anew for the preview's other options. */
export class MergeReview {
  private readonly checks: CheckChoice;
  private readonly messages = new Map<string, string>();

  constructor(
    private readonly repo: OpenRepository,
    memory: vscode.Memento,
  ) {
    this.checks = new CheckChoice(repo, memory, 'merge');
  }

  async applyTo(plan: Plan): Promise<Plan> {
    const worded = await withMessages(plan, async (step, usual) => this.messages.get(keyOf(step)) ?? usual);
    return withChecks(worded, this.checks.check);
  }

  adjustment(plan: Plan): Adjustment {
    const choices = [this.checks.description, this.messages.size && 'with your messages'].filter(Boolean);
    return {
      label: 'Check each merge, or edit its message…',
      description: choices.join(', ') || undefined,
      icon: 'checklist',
      apply: () => this.adjust(plan),
    };
  }

  private async adjust(plan: Plan): Promise<Plan> {
    const editsMessages = await this.checks.ask({ label: 'Edit each message', icon: 'edit' });
    if (editsMessages) return withMessages(plan, (step, usual) => this.editMessage(step, usual));
    return withChecks(plan, this.checks.check);
  }

  private async editMessage(step: MergeStep, usual: string): Promise<string> {
    const message = await askForMessage(this.repo, usual, {
      title: step.sentence,
      prompt: 'The message of the merge',
      request: `${step.sentence}: edit its message, then go on.`,
      button: 'Use This Message',
    });
    if (message !== usual) this.messages.set(keyOf(step), message);
    return message;
  }
}
