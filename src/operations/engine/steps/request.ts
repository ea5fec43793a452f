// Opens a pushed branch's pull request. It never stops an operation: where the forge fails, the user gets the address.
import { reportCaught } from '../../../git/caught';
import { explain, isKind } from '../../../git/errors';
import { HEADS, requireCommit } from '../../../git/refs';
import type { RequestStep } from '../../plan/plan';
import { lacksLabels, sendRequest } from '../../pullRequests/send';
import { requestFor } from '../../pullRequests/skipped';
import { requireConnector } from '../connection';
import type { Operation, StepKind, StepResult } from '../operation';

async function run(operation: Operation, { name }: RequestStep): Promise<StepResult> {
  const { git, entry } = operation;
  const request = requestFor(entry.plan, name);
  const forge = request?.forge;
  if (!request || !forge) return undefined;
  const pushed = entry.effects
    .filter((effect) => effect.kind === 'push')
    .find(({ ref }) => ref === HEADS + request.head);
  const tips = { before: pushed?.from, now: await requireCommit(git, HEADS + name) };
  try {
    const connector = await requireConnector(operation, forge);
    const { onForge, isNew } = await sendRequest(connector, { ...request, forge }, tips);
    Object.assign(request, { id: onForge.id, url: onForge.url, rest: undefined, isUpdate: !isNew });
    if (lacksLabels(onForge, request))
      await connector.addLabels(onForge.number, request.labels ?? []).catch(noteLabels);
  } catch (error) {
    if (!isKind(error, 'forge-failed')) throw error;
    reportCaught(error);
    request.failure = explain(error);
  }
  return undefined;

  /** A contributor may open a request, and not label it. */
  function noteLabels(error: unknown): void {
    if (!isKind(error, 'forge-failed')) throw error;
    operation.note(`${request?.id} did not get the labels of its original. ${error.message}`);
  }
}

export const request: StepKind<RequestStep> = { run, continue: run, abort: async () => undefined };
