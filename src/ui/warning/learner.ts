import * as vscode from 'vscode';
import { learn } from '../../placement/habits/learn';
import { BackgroundJob } from '../../util/backgroundJob';
import { Log } from '../common/log';
import type { PendingChange } from './pending';

const QUIET_MS = 1500;
/** Catching up on fewer commits is too quick to be worth showing. */
const WORTH_PROGRESS = 200;

/** Keeps one repository's habits up to date in the background. Nothing ever waits for it. */
export class Learner implements vscode.Disposable {
  private readonly runs = new BackgroundJob((signal) => this.learn(signal), {
    quietMs: QUIET_MS,
    longestWaitMs: Infinity,
  });

  constructor(
    private readonly pending: PendingChange,
    private readonly log: Log,
  ) {}

  request(): void {
    this.runs.request();
  }

  private async learn(signal: AbortSignal): Promise<void> {
    const { snapshot, git, busy } = this.pending.repo;
    if (!snapshot) return;
    if (busy) return this.request();
    let status: vscode.Disposable | undefined;
    const progress = (done: number, total: number): void => {
      if (total < WORTH_PROGRESS) return;
      status?.dispose();
      const percent = Math.round((100 * done) / total);
      status = vscode.window.setStatusBarMessage(`$(loading~spin) Branchwise: learning from the history, ${percent}%`);
    };
    try {
      await learn(snapshot, progress, git.with({ signal }));
      this.pending.relearn();
    } catch (error) {
      this.log.failure(error);
    } finally {
      status?.dispose();
    }
  }

  dispose(): void {
    this.runs.dispose();
  }
}
