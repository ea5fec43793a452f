// Teaches rerere how the conflicts of earlier merges were resolved.
import { readCommit } from '../../../git/log';
import { trialMerge } from '../../../git/mergeTree';
import { teachRerere } from '../../../git/rerere';
import type { LearnStep } from '../../plan/plan';
import type { Operation, Outcome, StepKind } from '../operation';

async function run({ git }: Operation, { merges }: LearnStep): Promise<Outcome> {
  for (const oid of merges) {
    const [ours, theirs] = (await readCommit(git, oid)).parents;
    if (ours && theirs) await teachRerere(git, await trialMerge(git, ours, theirs), oid);
  }
  return undefined;
}

/** What rerere has learnt is true whatever becomes of the operation, so an abort leaves it. */
export const learn: StepKind<LearnStep> = { run, continue: run, abort: () => Promise.resolve() };
