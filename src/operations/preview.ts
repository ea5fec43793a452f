import { shortOid } from '../git/refs';
import { count } from '../workflow/words';
import type { Plan, Step } from './plan';

/** Quotes for a POSIX shell. */
export function shellWord(word: string): string {
  if (/^[\w@%+=:,./^-]+$/.test(word)) return word;
  return /^[^"$`\\!]*'[^"$`\\!]*$/.test(word) ? `"${word}"` : `'${word.replaceAll("'", `'\\''`)}'`;
}

export const commandLine = (args: readonly string[]): string =>
  ['git', ...args.map((arg) => shellWord(arg.replace(/\b([0-9a-f]{12})(?:[0-9a-f]{28}|[0-9a-f]{52})\b/g, '$1')))].join(
    ' ',
  );

function describeStep(step: Step, number: number): string[] {
  const { commits = [], commitCount = 0, conflicts = [] } = step;
  return [
    `${number}. ${step.sentence}`,
    ...commits.map(({ oid, subject }) => `     ${shortOid(oid)} ${subject}`),
    ...(commitCount > commits.length ? [`     and ${count(commitCount - commits.length, 'more commit')}`] : []),
    ...step.commands.map((args) => `   $ ${commandLine(args)}`),
    ...conflicts.map((path) => `   ! will conflict: ${path}`),
  ];
}

export function describePlan({ title, warnings, steps }: Plan): string {
  const blocks = [
    [title],
    warnings.map((warning) => `Note: ${warning}`),
    ...steps.map((step, i) => describeStep(step, i + 1)),
  ];
  return blocks
    .filter((lines) => lines.length)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
