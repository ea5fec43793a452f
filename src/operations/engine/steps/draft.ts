// Puts a release's notes on the forge as a draft. The tag is pushed by now, so a failure must not ask for an abort.
import { reportCaught } from '../../../git/caught';
import { explain, isKind } from '../../../git/errors';
import type { DraftStep } from '../../plan/plan';
import { notConnected } from '../../pullRequests/forge';
import { requireConnector } from '../connection';
import type { Operation, StepKind, StepResult } from '../operation';

async function run(operation: Operation, { forge, tag, notes }: DraftStep): Promise<StepResult> {
  const { entry } = operation;
  try {
    const connector = await requireConnector(operation, forge);
    if (!connector.draftRelease) throw notConnected(forge);
    const url = await connector.draftRelease(tag, notes);
    if (entry.plan.release) entry.plan.release.url = url;
  } catch (error) {
    if (!isKind(error, 'forge-failed')) throw error;
    reportCaught(error);
    operation.note(explain(error));
    entry.skipped.push(entry.next);
  }
  return undefined;
}

export const draft: StepKind<DraftStep> = { run, continue: run, abort: async () => undefined };
