// Every command with its flags. The parser and the help both read this.

export interface Flag {
  type: 'boolean' | 'string';
  short?: string;
  multiple?: boolean;
  /** What the help calls its value. */
  value?: string;
  help: string;
}

export interface CommandSpec {
  summary: string;
  /** What may follow the command's name. */
  usage: readonly string[];
  mostArguments?: number;
  flags: Record<string, Flag>;
  /** Its own flags are taken so that a script can pass the same ones to every command, and do nothing. */
  ignoresFlags?: boolean;
  example: string;
}

export const COMMON_FLAGS = {
  json: { type: 'boolean', help: 'Print one JSON object, also for a stop or an error' },
  branches: {
    type: 'string',
    value: 'OLDEST,...,NEWEST',
    help: 'The integration branches, in place of the detected ones',
  },
  help: { type: 'boolean', short: 'h', help: 'Show this help' },
} as const;

const RUN_FLAGS = {
  yes: { type: 'boolean', short: 'y', help: 'Do not ask. With uncommitted changes, this implies --worktree' },
  stash: { type: 'boolean', help: 'Resolve conflicts here, with your uncommitted changes set aside' },
  worktree: { type: 'boolean', help: 'Resolve conflicts in a separate worktree' },
  'no-verify': { type: 'boolean', help: 'Skip hooks as git’s --no-verify does, for the rest of the operation' },
} as const;

const PLAN_FLAGS = {
  'dry-run': { type: 'boolean', short: 'n', help: 'Only print the steps' },
  ...RUN_FLAGS,
} as const;

const ACCEPT_FLAG = {
  'accept-proposals': { type: 'boolean', help: 'Take the sure proposals, and stop on the conflicts that are left' },
} as const;

const BRANCH_FLAGS = {
  'pull-request': {
    type: 'boolean',
    help: 'Push a branch and print its request’s address, and leave the target as it is',
  },
  open: { type: 'boolean', help: 'With --pull-request, also open the request on the forge, or update it' },
  exec: { type: 'string', value: 'COMMAND', help: 'Run this on each changed branch, and stop if it fails' },
  pause: { type: 'boolean', help: 'Stop on each changed branch, to look, test and amend' },
  'move-entries': { type: 'boolean', help: 'Move changelog entries that would land under a past release' },
  ...ACCEPT_FLAG,
} as const;

export const COMMANDS = {
  status: {
    summary: 'Show the integration branches, the topics, and what waits',
    usage: [''],
    flags: { deep: { type: 'boolean', help: 'Read all history, and look for squashed and rebased topics' } },
    example: 'status --json',
  },
  check: {
    summary: 'Say whether a fix belongs on an older branch',
    usage: ['[-m MESSAGE | -F FILE]', '[--target BRANCH] (COMMIT | FROM..TO)'],
    mostArguments: 1,
    flags: {
      message: {
        type: 'string',
        short: 'm',
        multiple: true,
        value: 'MESSAGE',
        help: 'The message for the staged change',
      },
      file: { type: 'string', short: 'F', value: 'FILE', help: 'Read that from a file, or with - from standard input' },
      target: { type: 'string', value: 'BRANCH', help: 'Judge the change as if it were made on this branch' },
    },
    example: 'check -m "Fix the total of an empty cart"',
  },
  learn: {
    summary: 'Read from the history which changes go to older branches',
    usage: [''],
    flags: {},
    example: 'learn',
  },
  backports: {
    summary: 'List the changes that maintained branches still need',
    usage: ['[--all] [--try]', '--decline COMMIT [--to BRANCH] [--share]'],
    flags: {
      all: { type: 'boolean', help: 'Also list the less likely and the passed-over changes' },
      try: { type: 'boolean', help: 'Also say whether each would apply cleanly' },
      decline: { type: 'string', multiple: true, value: 'COMMIT', help: 'Take this change off the list' },
      to: { type: 'string', multiple: true, value: 'BRANCH', help: 'Decline it for this branch only' },
      share: { type: 'boolean', help: 'Write that to .branchwise.json, for the team' },
    },
    example: 'backports --try',
  },
  audit: {
    summary: 'List what goes against the workflow’s rules',
    usage: [''],
    flags: { dismiss: { type: 'string', multiple: true, value: 'ID', help: 'Hide this finding from now on' } },
    example: 'audit',
  },
  report: { summary: 'Write the status of every topic, ready to be mailed', usage: [''], flags: {}, example: 'report' },
  'merge-up': {
    summary: 'Merge older branches into the newer ones',
    usage: ['[--from BRANCH] [--to BRANCH]'],
    mostArguments: 1,
    flags: {
      from: { type: 'string', value: 'BRANCH', help: 'Start with this branch' },
      to: { type: 'string', value: 'BRANCH', help: 'Go no further than this branch' },
      ours: { type: 'string', multiple: true, value: 'COMMIT', help: 'Record it as merged, without its changes' },
      'with-reverts': { type: 'boolean', help: 'Let the revert of a merge downwards take those commits out above too' },
      edit: { type: 'boolean', help: 'Ask for the first line of each merge’s message' },
      anyway: { type: 'boolean', help: 'Confirm the unusual merge that --from and --to name' },
      ...BRANCH_FLAGS,
      ...PLAN_FLAGS,
    },
    example: 'merge-up --from maint --dry-run',
  },
  'pick-down': {
    summary: 'Backport changes: cherry-pick them onto older branches',
    usage: [
      "(COMMIT | FROM..TO | '#123' | ADDRESS)... --to BRANCH...",
      "('#123' | ADDRESS | COMMIT | FROM..TO)... --labelled",
    ],
    mostArguments: Infinity,
    flags: {
      to: { type: 'string', multiple: true, value: 'BRANCH', help: 'A branch to get them, or several with commas' },
      labelled: {
        type: 'boolean',
        help: 'Take each request to the branches that its labels name, as with --keep-going',
      },
      signoff: { type: 'boolean', short: 's', help: 'Add a Signed-off-by line' },
      as: {
        type: 'string',
        value: 'commits|squash|merge',
        help: 'The form of a merged pull request, in place of the usual one',
      },
      without: { type: 'string', multiple: true, value: 'COMMIT', help: 'A commit of a pull request to leave out' },
      anyway: { type: 'boolean', help: 'Also pick what a branch seems to have' },
      'keep-going': { type: 'boolean', help: 'Take back a branch that conflicts or fails, and go on with the others' },
      'request-per-change': { type: 'boolean', help: 'With --pull-request, make one for each change' },
      ...BRANCH_FLAGS,
      ...PLAN_FLAGS,
    },
    example: 'pick-down fix-receipt --to maint --dry-run',
  },
  release: {
    summary: 'Make a patch release as the last ones were made',
    usage: ['--branch BRANCH [--version X.Y.Z] [--push]'],
    flags: {
      branch: { type: 'string', value: 'BRANCH', help: 'The branch to release' },
      version: { type: 'string', value: 'X.Y.Z', help: 'In place of the next patch version' },
      notes: { type: 'string', value: 'FILE', help: 'Take the notes from this file, in place of the draft' },
      push: { type: 'boolean', help: 'Push the branches and the tag, together or not at all' },
      draft: { type: 'boolean', help: 'With --push, also draft a release on the forge' },
      'no-sign': { type: 'boolean', help: 'Do not sign the tag, although the earlier ones are' },
      'pull-request': {
        type: 'boolean',
        help: 'Ask for the version commit. After its merge, run this again for the tag',
      },
      open: BRANCH_FLAGS.open,
      pause: { type: 'boolean', help: 'Stop after the version commit, to look, test and amend' },
      ...ACCEPT_FLAG,
      ...PLAN_FLAGS,
    },
    example: 'release --branch maint --dry-run',
  },
  'sync-fork': {
    summary: 'Fetch, and bring your fork up to upstream',
    usage: ['[BRANCH...]'],
    mostArguments: Infinity,
    flags: { local: { type: 'boolean', help: 'Fast-forward your local branches too' }, ...PLAN_FLAGS },
    example: 'sync-fork maint --local --dry-run',
  },
  undo: { summary: 'Take back the last operation', usage: [''], flags: PLAN_FLAGS, example: 'undo --dry-run' },
  resolve: {
    summary: 'Show the proposals for the waiting conflicts as diffs, or take some',
    usage: ['[PATH...]', '--accept PATH...'],
    mostArguments: Infinity,
    flags: { accept: { type: 'boolean', help: 'Take the proposals for these paths, sure or not' } },
    example: 'resolve',
  },
  continue: {
    summary: 'Go on with the operation that has stopped',
    usage: [''],
    flags: {
      ...ACCEPT_FLAG,
      'keep-newer': { type: 'boolean', help: 'First keep the newer side where that is usual, and loses no fix' },
      message: { type: 'string', short: 'm', multiple: true, value: 'MESSAGE', help: 'For the commit that waits' },
      'include-unstaged': { type: 'boolean', help: 'Put unstaged edits into that commit' },
      'leave-unstaged': { type: 'boolean', help: 'Keep them out of it' },
      'allow-markers': { type: 'boolean', help: 'Commit although conflict markers are staged' },
      anyway: { type: 'boolean', help: 'Commit although a rejected proposal is staged, or your earlier edits are not' },
      ...RUN_FLAGS,
    },
    example: 'continue --accept-proposals',
  },
  skip: { summary: 'Leave out the step that has stopped, and go on', usage: [''], flags: RUN_FLAGS, example: 'skip' },
  abort: {
    summary: 'Take back the operation that has stopped',
    usage: [''],
    flags: RUN_FLAGS,
    ignoresFlags: true,
    example: 'abort',
  },
  hook: {
    summary: 'Install or uninstall the warning for git commit',
    usage: ['install [--block]', 'uninstall', 'run FILE'],
    mostArguments: 1,
    flags: { block: { type: 'boolean', help: 'Stop the commit, and do not only warn' } },
    example: 'hook install',
  },
  demo: {
    summary: 'Create a repository to try things in',
    usage: ['FOLDER'],
    mostArguments: 1,
    flags: {},
    example: 'demo ../corner-shop-2',
  },
} as const satisfies Record<string, CommandSpec>;

export type CommandName = keyof typeof COMMANDS;

export const isCommand = (name: string): name is CommandName => Object.hasOwn(COMMANDS, name);

export const specOf = (name: CommandName): CommandSpec => COMMANDS[name];

export const flagsOf = (name: CommandName): Record<string, Flag> => ({ ...specOf(name).flags, ...COMMON_FLAGS });
