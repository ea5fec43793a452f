// What the command line prints and asks.

/** 0: done or nothing to report. 1: a warning, findings or a conflict. 2: an error. */
export type ExitCode = 0 | 1 | 2;

/** Text from a repository must not steer the terminal. */
const printable = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, '');

export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function warn(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

/** Undefined when the input ends without an answer. */
export async function ask(question: string): Promise<string | undefined> {
  process.stdout.write(`${printable(question)} `);
  // Loaded here, so that a check does not pay for it.
  const input = (await import('node:readline/promises')).createInterface({ input: process.stdin });
  for await (const answer of input) {
    input.close();
    return answer.trim();
  }
  print('');
  return undefined;
}
