import {
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { BranchwiseError, explain } from '../../git/errors';
import type { Oid } from '../../git/git';
import type { Repository } from '../../git/repository';
import type { Plan } from '../plan';

export const JOURNAL_VERSION = 1;

/** One thing that was changed, with what it takes to change it back. */
export type Effect =
  | {
      kind: 'ref';
      ref: string;
      from: Oid | null;
      to: Oid | null;
      config?: [string, string][];
      soft?: boolean;
      base?: Oid;
    }
  | { kind: 'switch'; worktree: string; from: string; to: string }
  | { kind: 'files'; worktree: string; from: Oid; to: Oid; indexOnly?: boolean }
  | { kind: 'push'; remote: string; ref: string; from: Oid | null; to: Oid | null };

export interface Stop {
  /** `needs-room`: a step conflicts, and uncommitted changes are in the way of showing it. */
  reason: 'conflict' | 'needs-room' | 'failed' | 'paused';
  message: string;
  /** What git or a hook printed. */
  output?: string;
}

/** The work tree in which the user resolves conflicts, and how to leave it again. */
export interface Visit {
  path: string;
  separate: boolean;
  /** The full branch name or commit id that was checked out. */
  returnTo?: string;
  stashed?: boolean;
  /** How many effects there were when it began. */
  effects: number;
}

/** Written before a step touches anything, so that a crash in the middle can be sorted out. */
export interface Running {
  /** The values before the step: of its ref, or of all the refs it watches. */
  before: Record<string, Oid | null>;
  /** The step has been started in the visited work tree. */
  visiting?: boolean;
  /** What a merge has to contain to count as done. */
  mergeHead?: Oid;
}

export interface Entry {
  version: number;
  id: string;
  /** In seconds. */
  time: number;
  status: 'active' | 'aborting' | 'done' | 'undone';
  /** The work tree that it was started from. */
  home: string;
  plan: Plan;
  /** The index of the step to run. */
  next: number;
  skipped: number[];
  /** The value that each ref should have now. */
  expected: Record<string, Oid | null>;
  effects: Effect[];
  /** Things to tell the user at the end. */
  notes: string[];
  absorb?: Plan['absorb'];
  running?: Running;
  stop?: Stop;
  visit?: Visit;
}

export const stateFolder = (repository: Repository): string => join(repository.commonDir, 'branchwise');
export const isOpen = ({ status }: Entry): boolean => status === 'active' || status === 'aborting';

function isEntry(value: Partial<Entry> | null): value is Entry {
  if (!value?.plan || !value.expected || typeof value.next !== 'number' || typeof value.home !== 'string') return false;
  return [value.plan.steps, value.effects, value.notes, value.skipped].every(Array.isArray) && !!value.status;
}

/** One file for each operation, under the common git directory. */
export class Journal {
  readonly folder: string;

  /** `report` is told when a damaged file is set aside. */
  constructor(
    repository: Repository,
    private readonly report?: (message: string) => void,
  ) {
    this.folder = join(stateFolder(repository), 'journal');
  }

  /** Newest first. */
  entries(): Entry[] {
    let names: string[];
    try {
      names = readdirSync(this.folder);
    } catch {
      return [];
    }
    return names
      .filter((name) => name.endsWith('.json'))
      .sort()
      .reverse()
      .flatMap((name) => this.read(name) ?? []);
  }

  open(): Entry | undefined {
    return this.entries().find(isOpen);
  }

  save(entry: Entry): void {
    const file = join(this.folder, `${entry.id}.json`);
    try {
      mkdirSync(this.folder, { recursive: true });
      const handle = openSync(`${file}.new`, 'w');
      try {
        writeFileSync(handle, JSON.stringify(entry));
        fsyncSync(handle);
      } finally {
        closeSync(handle);
      }
      renameSync(`${file}.new`, file);
    } catch (error) {
      const hint = 'Free some disk space or check the permissions, then try again.';
      throw new BranchwiseError('refused', `The journal cannot be written: ${explain(error)}.`, hint);
    }
  }

  remove(entry: Entry): void {
    rmSync(join(this.folder, `${entry.id}.json`), { force: true });
  }

  private read(name: string): Entry | undefined {
    const file = join(this.folder, name);
    let value: Partial<Entry> | null = null;
    try {
      value = JSON.parse(readFileSync(file, 'utf8'));
    } catch (error) {
      if (!(error instanceof SyntaxError)) return undefined;
    }
    // A later release's file is that release's business.
    if ((value?.version ?? 0) > JOURNAL_VERSION) return undefined;
    if (isEntry(value) && `${value.id}.json` === name) return value;
    if (!this.report) return undefined;
    renameSync(file, `${file}.damaged`);
    this.report(
      `A damaged journal file was set aside as ${file}.damaged. That operation cannot be continued or undone; branches and stashes are untouched.`,
    );
    return undefined;
  }
}
