// Runs any other git command.
import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { refusal } from '../../../git/errors';
import { listRefs } from '../../../git/refs';
import type { RunStep } from '../../plan/plan';
import { keepForBisect, putBackAfterBisect } from '../bisectFiles';
import { leaveCheckout } from '../checkout';
import type { Operation, StepKind, StepResult } from '../operation';

/** Records how the watched refs differ from before the step. Returns whether they do. */
async function recordWatched(operation: Operation, { watch }: RunStep): Promise<boolean> {
  const { entry, git } = operation;
  if (!watch || !entry.running) return false;
  const { before } = entry.running;
  const now = await listRefs(git, ...watch);
  const changed = [...new Set([...Object.keys(before), ...now.keys()])].filter((ref) => before[ref] !== now.get(ref));
  for (const ref of changed) {
    entry.expected[ref] = now.get(ref) ?? null;
    operation.record({ kind: 'ref', ref, from: before[ref] ?? null, to: now.get(ref) ?? null });
  }
  entry.running = undefined;
  return changed.length > 0;
}

async function runCommand(operation: Operation, step: RunStep): Promise<StepResult> {
  const { args, input, ok, output, watch } = step;
  const { git } = operation;
  await leaveCheckout(operation);
  if (step.startsBisect) await keepForBisect(operation, step.startsBisect);
  await operation.begin(watch ? Object.fromEntries(await listRefs(git, ...watch)) : {});
  try {
    const { stdout } = await git.run(args, { plain: true, input, ok });
    if (output) {
      await mkdir(dirname(output), { recursive: true });
      await writeFile(output, stdout);
    }
  } finally {
    await recordWatched(operation, step);
  }
  if (step.endsBisect) await putBackAfterBisect(operation);
  return undefined;
}

export const run: StepKind<RunStep> = {
  run(operation, step) {
    if (step.output && existsSync(step.output))
      throw refusal(`${step.output} already exists.`, 'Move it away first.').offering('retry');
    return runCommand(operation, step);
  },
  continue: async (operation, step) =>
    (await recordWatched(operation, step)) ? undefined : runCommand(operation, step),
  async abort(operation, step) {
    await recordWatched(operation, step);
  },
};
