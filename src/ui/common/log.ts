import * as vscode from 'vscode';
import { explainInFull, isExpected, isKind } from '../../git/errors';

const MOST_RECENT = 200;
const MOST_BUGS = 10;

/** The output channel. It cannot be read back, so the last records are kept for Report a Problem. */
export class Log implements vscode.Disposable {
  private readonly channel = vscode.window.createOutputChannel('Branchwise', { log: true });
  readonly recent: string[] = [];
  /** The unexpected errors are kept apart too, since one refresh after another would push them out. */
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
    if (!isExpected(error)) keep(this.unexpected, text, MOST_BUGS);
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
