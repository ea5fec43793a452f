import type { HelpJson } from '../json/types';
import { COMMANDS, COMMON_FLAGS, flagsOf, isCommand, specOf, type CommandName, type Flag } from './commands';
import { print, printJson, type ExitCode } from './terminal';

const EXIT_CODES = 'Exit code 0: done, or nothing to report. 1: a warning, findings or a conflict. 2: an error.';

type CommandHelp = HelpJson['commands'][number];

const shownFlags = (name: CommandName): [string, Flag][] =>
  Object.entries(specOf(name).ignoresFlags ? COMMON_FLAGS : flagsOf(name));

function helpOn(name: CommandName): CommandHelp {
  const { summary, usage, example } = specOf(name);
  return {
    name,
    summary,
    usage: usage.map((rest) => `git branchwise ${name} ${rest}`.trim()),
    flags: shownFlags(name).map(([flag, { value = null, help }]) => ({ name: `--${flag}`, value, help })),
    example: `git branchwise ${example}`,
  };
}

function table(rows: [string, string][]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join('\n');
}

const allNames = (): CommandName[] => Object.keys(COMMANDS).filter(isCommand);

export const overview = (): string =>
  [
    'usage: git branchwise COMMAND [--json] [--branches OLDEST,...,NEWEST]',
    table(allNames().map((name) => [name, specOf(name).summary])),
    '"git branchwise help COMMAND" gives its flags and an example.',
    EXIT_CODES,
  ].join('\n\n');

function describeCommand(name: CommandName): string {
  const { summary, usage, example } = helpOn(name);
  const rows = shownFlags(name).map(([flag, { short, value, help }]): [string, string] => [
    `${short ? `-${short}, ` : ''}--${flag}${value ? ` ${value}` : ''}`,
    help,
  ]);
  return [`usage: ${usage.join('\n   or: ')}`, `${summary}.`, table(rows), `Example:\n  ${example}`, EXIT_CODES].join(
    '\n\n',
  );
}

export function showHelp(name?: CommandName): ExitCode {
  print(name ? describeCommand(name) : overview());
  printJson({ commands: (name ? [name] : allNames()).map(helpOn) });
  return 0;
}
