import { onCaught } from '../git/caught';
import { explainToUser, isKind, outputOf } from '../git/errors';
import { Git } from '../git/git';
import { requireRecentGit } from '../git/repository';
import { errorJson } from '../json/error';
import { tokensOf, unknownCommand, usageError } from './arguments';
import { isCommand, type CommandName } from './commands';
import { overview, showHelp } from './help';
import { endProgress, print, printJson, useJson, wantsJson, warn, type ExitCode } from './terminal';
import { traceError } from './trace';

type RunCommand = (args: string[]) => Promise<ExitCode>;

// Loaded on demand, so that a hook pays only for its own command.
const LOADERS: Record<CommandName, () => Promise<RunCommand>> = {
  status: async () => (await import('./status')).status,
  check: async () => (await import('./check')).check,
  learn: async () => (await import('./learn')).learnCommand,
  backports: async () => (await import('./backports')).backports,
  'merge-up': async () => (await import('./operate')).mergeUp,
  'pick-down': async () => (await import('./backport')).backport,
  release: async () => (await import('./release')).release,
  'sync-fork': async () => (await import('./fork')).syncFork,
  audit: async () => (await import('./audit')).audit,
  report: async () => (await import('./audit')).report,
  hook: async () => (await import('./hook')).hook,
  demo: async () => (await import('./demo')).demo,
  undo: async () => (await import('./operate')).undo,
  resolve: async () => (await import('./resolve')).resolve,
  continue: async () => (await import('./stopped')).resume,
  skip: async () => (await import('./stopped')).skip,
  abort: async () => (await import('./stopped')).abort,
};

/** --branches and --json may also stand before the command. */
function commandIndex(args: string[]): number {
  let index = 0;
  while (/^--(json|branches(=.*)?)$/s.test(args[index] ?? '')) index += args[index] === '--branches' ? 2 : 1;
  return index;
}

async function main(all: string[]): Promise<ExitCode> {
  const index = commandIndex(all);
  const [word, ...rest] = all.slice(index);
  const args = [...rest, ...all.slice(0, index)];
  const name = word !== undefined && isCommand(word) ? word : undefined;
  const flags = tokensOf(name, args).map(({ flag }) => flag);
  if (flags.includes('json')) useJson();
  if (name) return flags.includes('help') ? showHelp(name) : (await LOADERS[name]())(args);
  if (word === undefined) {
    if (!wantsJson()) warn(`${overview()}\n`);
    throw usageError('No command was given.');
  }
  if (word === '--version') {
    const { version } = await import('../../package.json');
    print(version);
    printJson({ version });
    return 0;
  }
  if (!['help', '--help', '-h'].includes(word)) throw unknownCommand(word);
  const topic = rest.find((arg) => !arg.startsWith('-') && arg !== 'help');
  if (topic === undefined || isCommand(topic)) return showHelp(topic);
  throw unknownCommand(topic);
}

// A closed pipe, as after `| head`, is no error.
process.stdout.on('error', () => undefined);

/** Exits as soon as the output is written, and not when the last of simple-git's timers has run out. */
function exit(code: ExitCode): void {
  process.exitCode = code;
  endProgress();
  process.stdout.write('', () => process.stderr.write('', () => process.exit()));
}

onCaught(traceError);
main(process.argv.slice(2)).then(exit, async (failure: unknown) => {
  // An old Git fails with complaints about options, which do not name the cause.
  const error = isKind(failure, 'git-failed')
    ? await requireRecentGit(new Git(process.cwd())).then(
        () => failure,
        (old: unknown) => old,
      )
    : failure;
  warn(`error: ${explainToUser(error)}\n${outputOf(error)}`.trim());
  traceError(failure);
  printJson(errorJson(error));
  exit(2);
});
