import { addConfig, unsetConfig } from '../../git/config';
import { BranchwiseError } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { resolveRev, shortRef, updateRef } from '../../git/refs';
import type { Repository } from '../../git/repository';
import { trialThreeWay } from '../../git/trial';
import type { RefStep, Step } from '../plan';
import { holdersOf, shift } from './carry';
import type { Entry, Journal, Stop } from './journal';
import { Scratch } from './scratch';

export interface RunOptions {
  /** Takes effect between steps. */
  signal?: AbortSignal;
  onStep?: (step: Step, index: number, total: number) => void;
  /** How to make room for a conflict when there are uncommitted changes. */
  room?: 'stash' | 'worktree';
}

export type Outcome = Stop | undefined;

/** What the code for each kind of step shares while one journal entry is being worked on. */
export class Run {
  readonly git: Git;
  readonly scratch: Scratch;

  constructor(
    readonly repository: Repository,
    private readonly journal: Pick<Journal, 'save'>,
    readonly entry: Entry,
    readonly options: RunOptions,
  ) {
    this.git = repository.git.with({ online: true });
    this.scratch = new Scratch(repository);
  }

  save(): void {
    this.journal.save(this.entry);
  }

  async read(ref: string): Promise<Oid | null> {
    return (await resolveRev(this.git, ref)) ?? null;
  }

  begin(before: Record<string, Oid | null> = {}): void {
    this.entry.running = { before };
    this.save();
  }

  holders(ref: string, except?: string): Promise<string[]> {
    return holdersOf(this.git, ref, [this.scratch.path, except]);
  }

  /**
   * Moves a ref, unless git already has, and takes its work trees along. If they cannot follow, the ref goes back.
   * The effect reaches the disk with the end of the step; until then `running` stands for it.
   */
  async land(
    ref: string,
    from: Oid | null,
    to: Oid | null,
    step: Partial<RefStep> = {},
    except?: string,
  ): Promise<void> {
    if (from === to) return;
    const { git, entry } = this;
    const { soft, config, files } = step;
    // A step of kind `ref` only catches up with a remote; it is a merge or a commit that brings the change.
    const base = !step.kind && entry.absorb?.ref === ref ? entry.absorb.base : undefined;
    const moved = (await this.read(ref)) === to;
    let movedHere = false;
    try {
      const holders = await this.holders(ref, except);
      if (!to && holders[0]) {
        throw new BranchwiseError(
          'refused',
          `${shortRef(ref)} is checked out in ${holders[0]}.`,
          'Switch to another branch there first.',
        );
      }
      if (!moved) await updateRef(git, ref, from, to, entry.plan.title);
      movedHere = !moved;
      for (const path of soft || !from ? [] : holders) await shift(git.at(path), base ?? from!, files ?? to!);
    } catch (error) {
      if (moved || movedHere) await updateRef(git, ref, to, from, 'its work tree could not follow');
      throw error;
    }
    for (const key of new Set(config?.map(([name]) => name))) await unsetConfig(git, key);
    for (const [key, value] of to ? (config ?? []) : []) await addConfig(git, key, value);
    if (base) entry.absorb = undefined;
    else if (entry.absorb?.ref === ref && from && to && !soft) {
      entry.absorb = { ref, base: (await trialThreeWay(git, from, entry.absorb.base, to)).tree };
    }
    entry.expected[ref] = to;
    entry.effects.push({ kind: 'ref', ref, from, to, config, soft, base });
  }
}

export function movedError(ref: string): BranchwiseError {
  return new BranchwiseError(
    'refused',
    `${shortRef(ref)} has moved since the preview.`,
    'Start again to see a fresh one.',
  );
}
