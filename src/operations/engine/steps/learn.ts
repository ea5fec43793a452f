// Teaches rerere how the conflicts of earlier merges were resolved.
import { readCommit } from '../../../git/log';
import { mergerFor } from '../../../git/merger';
import { teachRerere } from '../../../git/rerere';
import type { LearnStep } from '../../plan/plan';
import type { Operation, StepKind, StepResult } from '../operation';

async function run(operation: Operation, { merges }: LearnStep): Promise<StepResult> {
  const { git } = operation;
  const merger = mergerFor(await operation.context());
  for (const oid of merges) {
    const [ours, theirs] = (await readCommit(git, oid)).parents;
    if (ours && theirs) await teachRerere(git, await merger.merge(ours, theirs), oid);
  }
  return undefined;
}

/** What rerere has learnt is true whatever becomes of the operation, so an abort leaves it. */
export const learn: StepKind<LearnStep> = { run, continue: run, abort: () => Promise.resolve() };
