import { explain, isKind, outputOf } from '../git/errors';
import { Git } from '../git/git';
import { requireRecentGit } from '../git/repository';
import { usageError } from './arguments';
import { print, warn, type ExitCode } from './terminal';

type Command = (args: string[]) => Promise<ExitCode>;

// Loaded on demand, so that a hook pays only for its own command.
const COMMANDS: Record<string, () => Promise<Command>> = {
  status: async () => (await import('./status')).status,
  check: async () => (await import('./check')).check,
  learn: async () => (await import('./learn')).learnCommand,
  backports: async () => (await import('./backports')).backports,
  'merge-up': async () => (await import('./operate')).mergeUp,
  'pick-down': async () => (await import('./operate')).pickDown,
  'sync-fork': async () => (await import('./fork')).syncFork,
  audit: async () => (await import('./audit')).audit,
  report: async () => (await import('./audit')).report,
  hook: async () => (await import('./hook')).hook,
  demo: async () => (await import('./demo')).demo,
  undo: async () => (await import('./operate')).undo,
  continue: async () => (await import('./stopped')).resume,
  skip: async () => (await import('./stopped')).skip,
  abort: async () => (await import('./stopped')).abort,
};

const USAGE = `usage: git branchwise COMMAND [--branches OLDEST,...,NEWEST]

  status [--json] [--deep]                   integration branches, topics and conflicts
  check [--json] [-m MESSAGE | -F FILE]      does the staged fix belong on an older branch?
  check [--json] [--target BRANCH] COMMIT | FROM..TO
  learn [--json]                             read from the history which changes go to older branches
  backports [--json | --try]                 the changes that maintained branches still need
  backports --decline COMMIT [--to BRANCH] [--share]
  audit [--json] [--dismiss ID]              what goes against the workflow's rules
  report                                     the status of every topic

  merge-up [--from BRANCH] [--to BRANCH] [--ours COMMIT]... [--pull-request]
           [--exec COMMAND | --pause] [--edit] [--anyway] [--accept-proposals]
  pick-down (COMMIT | FROM..TO | '#123' | ADDRESS)... --to BRANCH... [--signoff] [--anyway]
           [--as commits|squash|merge] [--pull-request [--request-per-change]]
           [--exec COMMAND | --pause] [--accept-proposals]
  sync-fork [BRANCH...] [--local]
  undo
      These print their steps and ask. --dry-run only prints, also as --json;
      --yes does not ask.
      With uncommitted changes, --stash resolves a conflict here and --worktree in a separate
      worktree; --yes alone means --worktree. --no-verify passes by hooks, as in git.
      --pull-request pushes a new branch in place of moving the target, and prints an address.
      --as sets the form of a merged pull request, in place of the branch's usual one.
      --anyway picks what a branch seems to have, or confirms a merge that is unusual here.
      --accept-proposals settles each conflict that has a sure proposal, and stops on the rest.
  continue [-m MESSAGE] [--no-verify] [--keep-newer] [--allow-markers]
           [--include-unstaged | --leave-unstaged] [--accept-proposals]
  skip | abort                               for an operation that has stopped

  hook install [--block] | hook uninstall    the warning for git commit
  demo FOLDER                                create a repository to try things in

Exit code 0: done, or nothing to report. 1: a warning, findings or a conflict. 2: an error.`;

/** --branches may also stand before the command, as one word or two. */
function leadingOptionLength([first]: string[]): number {
  if (first === '--branches') return 2;
  return first?.startsWith('--branches=') ? 1 : 0;
}

async function main(all: string[]): Promise<ExitCode> {
  const lead = leadingOptionLength(all);
  const [name, ...rest] = all.slice(lead);
  if (name === undefined) throw usageError(`No command was given.\n\n${USAGE}\n\n`);
  const load = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  if (['help', '--help', '-h'].includes(name) || ['--help', '-h'].includes(rest[0] ?? '')) print(USAGE);
  else if (name === '--version') print((await import('../../package.json')).version);
  else if (load) return (await load())([...rest, ...all.slice(0, lead)]);
  else throw usageError(`"${name}" is not a command.`);
  return 0;
}

// A closed pipe, as after `| head`, is no error.
process.stdout.on('error', () => undefined);

/** Exits as soon as the output is written, and not when the last of simple-git's timers has run out. */
function exit(code: ExitCode): void {
  process.exitCode = code;
  process.stdout.write('', () => process.stderr.write('', () => process.exit()));
}

main(process.argv.slice(2)).then(exit, async (failure: unknown) => {
  // An old Git fails with complaints about options, which do not name the cause.
  const error = isKind(failure, 'git-failed')
    ? await requireRecentGit(new Git(process.cwd())).then(
        () => failure,
        (old: unknown) => old,
      )
    : failure;
  warn(`error: ${explain(error)}\n${outputOf(error)}`.trim());
  exit(2);
});
