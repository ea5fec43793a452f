import * as vscode from 'vscode';
import { explainInFull, isExpected, isKind } from '../../git/errors';

const MOST_RECENT = 200;
const MOST_ERRORS = 10;

/** The output channel. It cannot be read back, so the last records are kept for Report a Problem. */
export class Log implements vscode.Disposable {
  private readonly channel = vscode.window.createOutputChannel('Branchwise', { log: true });
  readonly recent: string[] = [];
  // Errors are kept apart too, since a few refreshes would push them out.
  readonly expected: string[] = [];
  readonly unexpected: string[] = [];

  info(text: string): void {
    this.channel.info(text);
    keep(this.recent, text, MOST_RECENT);
  }

  failure(error: unknown): void {
    if (isKind(error, 'cancelled')) return;
    const text = explainInFull(error);
    this.channel.error(text);
    keep(this.recent, text, MOST_RECENT);
    keep(isExpected(error) ? this.expected : this.unexpected, text, MOST_ERRORS);
  }

  /** For an error that the work has outlived. */
  caught(error: unknown): void {
    if (isExpected(error)) this.info(explainInFull(error));
    else this.failure(error);
  }

  show(): void {
    this.channel.show();
  }

  dispose(): void {
    this.channel.dispose();
  }
}

function keep(records: string[], text: string, most: number): void {
  records.push(`${new Date().toISOString()} ${text}`);
  if (records.length > most) records.shift();
}
