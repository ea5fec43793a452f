// What the command line prints and asks. With --json, standard output gets the one object and nothing else.
import type { Output } from '../json/types';

/** 0: done or nothing to report. 1: a warning, findings or a conflict. 2: an error. */
export type ExitCode = 0 | 1 | 2;

const DEFAULT_COLUMNS = 80;
const CLEAR_LINE = '\r\x1b[K';

let isJson = false;
let showsProgress = false;

export function useJson(): void {
  isJson = true;
}

export const wantsJson = (): boolean => isJson;

/** Text from a repository must not steer the terminal. */
const printable = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, '');

export function endProgress(): void {
  if (showsProgress) process.stderr.write(CLEAR_LINE);
  showsProgress = false;
}

/** One line that the next output replaces. A pipe gets none. */
export function progress(text: string): void {
  const { stderr, env } = process;
  if (!stderr.isTTY || env.TERM === 'dumb') return;
  const line = printable(text).replace(/\s/g, ' ');
  stderr.write(CLEAR_LINE + line.slice(0, (stderr.columns || DEFAULT_COLUMNS) - 1));
  showsProgress = true;
}

function write(stream: NodeJS.WriteStream, text: string): void {
  endProgress();
  stream.write(text);
}

/** Does nothing with --json. */
export function print(text: string): void {
  if (!isJson) write(process.stdout, `${printable(text)}\n`);
}

/** Does nothing without --json. */
export function printJson(value: Output): void {
  if (isJson) write(process.stdout, `${JSON.stringify(value, null, 2)}\n`);
}

export function warn(text: string): void {
  write(process.stderr, `${printable(text)}\n`);
}

/** A line that stays on a terminal, as git and the hooks may print after it. A pipe gets none. */
export function announce(text: string): void {
  if (process.stderr.isTTY) warn(text);
}

/** Undefined when the input ends without an answer. */
export async function ask(question: string): Promise<string | undefined> {
  const stream = isJson ? process.stderr : process.stdout;
  write(stream, `${printable(question)} `);
  // Loaded here, so that a check does not pay for it.
  const input = (await import('node:readline/promises')).createInterface({ input: process.stdin });
  for await (const answer of input) {
    input.close();
    return answer.trim();
  }
  write(stream, '\n');
  return undefined;
}
