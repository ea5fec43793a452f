import { parseArgs, type ParseArgsConfig } from 'node:util';
import { BranchwiseError, explain } from '../git/errors';
import { openRepository, requireRecentGit, type Repository } from '../git/repository';
import { requireBranch, type Layout } from '../workflow/layout';
import { LayoutReader } from '../workflow/layoutReader';
import { POLICY_FILE } from '../workflow/policy/file';
import type { Policy } from '../workflow/policy/policy';
import type { Snapshot } from '../workflow/snapshot';
import { SnapshotReader } from '../workflow/snapshotReader';

/** 0: done or nothing to report. 1: a warning, findings or a conflict. 2: an error. */
export type ExitCode = 0 | 1 | 2;

type Options = NonNullable<ParseArgsConfig['options']>;
const COMMON = { branches: { type: 'string' } } as const;
type Parsed<T extends Options> = ReturnType<typeof parseArgs<{ options: T & typeof COMMON; allowPositionals: true }>>;

export const usageError = (message: string): BranchwiseError =>
  new BranchwiseError('bad-input', message, 'See "git branchwise help".');

export function parse<T extends Options>(args: string[], options: T, mostPositionals = 0): Parsed<T> {
  let parsed: Parsed<T>;
  try {
    parsed = parseArgs({ args, options: { ...options, ...COMMON }, allowPositionals: true });
  } catch (error) {
    throw usageError(`${explain(error).split(/\.\s/)[0]}.`);
  }
  const extra = parsed.positionals[mostPositionals];
  if (extra !== undefined) throw usageError(`Unexpected argument "${extra}".`);
  return parsed;
}

export function open(): Promise<Repository> {
  const log = (args: readonly string[], ms: number): void =>
    warn(`${ms.toFixed(0).padStart(5)} ms  git ${args.join(' ')}`);
  return openRepository(process.cwd(), process.env.BRANCHWISE_TRACE ? { log } : {});
}

export function personalPolicy(branches?: string): Policy {
  if (branches === undefined) return {};
  const names = [...new Set(branches.split(',').map((name) => name.trim()))].filter(Boolean);
  if (!names.length) throw usageError('--branches needs branch names, oldest first, such as maint,master.');
  return { branches: names.map((name) => ({ name })), retired: [] };
}

/** A mistake on the command line is an error; one in the team's file is reported while detection carries on. */
export function checkPolicy<T extends Layout>(layout: T, personal: Policy): T {
  for (const { name } of personal.branches ?? []) requireBranch(layout, name);
  for (const { line, column, message } of layout.team.problems)
    warn(`${POLICY_FILE}:${line + 1}:${column + 1}: ${message}`);
  for (const name of layout.missing) warn(`${POLICY_FILE} lists "${name}", which this repository does not have.`);
  return layout;
}

/** Enough for a plan that needs no commit graph, and much quicker. */
export async function readLayout(branches?: string): Promise<Layout> {
  const personal = personalPolicy(branches);
  const repository = await open();
  const [layout] = await Promise.all([new LayoutReader(repository).read(personal), requireRecentGit(repository.git)]);
  return checkPolicy(layout, personal);
}

export async function readSnapshot(branches?: string, deep = false, repository?: Repository): Promise<Snapshot> {
  const personal = personalPolicy(branches);
  return checkPolicy(await new SnapshotReader(repository ?? (await open())).read(personal, { deep }), personal);
}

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
