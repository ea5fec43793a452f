// Reads the journal entries that version 0.1.0 wrote.
import type { GitAction } from '../../git/state';
import { required } from '../../util/required';
import type { BranchStep, Plan, StagedChange, Step } from '../plan/plan';
import { type Checkout, type Running } from './entry';
import { JOURNAL_VERSION, type StoredEntry } from './version2';

/** It stood for every kind of branch step, and kept the details as git's arguments. */
interface ApplyStep extends Pick<BranchStep, 'sentence' | 'commands' | 'branch'> {
  kind: 'apply';
  action: GitAction;
  args: string[];
  first?: string[][];
  reuse?: boolean;
  essential?: boolean;
}

interface Version1 extends Omit<StoredEntry, 'plan' | 'running' | 'worktree' | 'kept'> {
  home: string;
  plan: Omit<Plan, 'steps'> & { steps: (Step | ApplyStep)[]; absorb?: StagedChange };
  absorb?: StagedChange;
  running?: Running & { visiting?: boolean };
  visit?: Omit<Checkout, 'setAside'>;
}

function branchStep({ action, args, first, essential, reuse, ...rest }: ApplyStep): BranchStep {
  const last = required(args.at(-1), 'the step’s commit');
  const has = (flag: string): boolean => args.includes(flag);
  const valueOf = (flag: string): string | undefined => (has(flag) ? args[args.indexOf(flag) + 1] : undefined);
  switch (action) {
    case 'merge':
      return {
        ...rest,
        kind: 'merge',
        source: last,
        message: valueOf('-m'),
        noFastForward: has('--no-ff'),
        ours: valueOf('-s') === 'ours',
        allowUnrelated: has('--allow-unrelated-histories'),
        reuse,
      };
    case 'cherry-pick':
      if (essential || first) return { ...rest, kind: 'commit', commit: last };
      return { ...rest, kind: 'cherry-pick', commit: last, isMerge: has('-m'), trailer: has('-x') };
    case 'revert':
      return { ...rest, kind: 'revert', commit: last, isMerge: has('-m') };
    case 'rebase':
      return {
        ...rest,
        kind: 'rebase',
        onto: required(valueOf('--onto'), 'the new base'),
        upstream: last,
        reapplyCopies: has('--reapply-cherry-picks'),
        force: has('--force-rebase'),
      };
    case 'am':
      return { ...rest, kind: 'am', mailboxes: args.slice(1).filter((arg) => !arg.startsWith('-')) };
  }
}

export function fromVersion1({ home, plan, absorb, running, visit, ...rest }: Version1): StoredEntry {
  const steps = plan.steps.map((step) => (step.kind === 'apply' ? branchStep(step) : step));
  const entry: StoredEntry = {
    ...rest,
    version: JOURNAL_VERSION,
    worktree: home,
    plan: { ...plan, steps, stagedChange: plan.absorb },
    kept: [],
    stagedChange: absorb,
    running: running && { before: running.before, started: running.visiting, mergeHead: running.mergeHead },
  };
  if (!visit) return entry;
  // Its stash carries the entry's id in its message.
  entry.checkout = { ...visit, setAside: visit.stashed ? [entry.id] : [] };
  if (visit.separate) entry.resolveIn = 'separate';
  else if (visit.stashed) entry.resolveIn = 'own';
  return entry;
}
