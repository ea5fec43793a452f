// Settles what a pull request's push sends, and where, from the branch and the server as they are by then.
import { BranchwiseError, isKind } from '../../../git/errors';
import type { Oid } from '../../../git/git';
import { isAncestor } from '../../../git/log';
import { HEADS, requireCommit, shortRef } from '../../../git/refs';
import { deniesAccess, downloadPushed } from '../../../git/remote';
import { required } from '../../../util/required';
import { LayoutReader } from '../../../workflow/layoutReader';
import type { PushStep, RequestBranch } from '../../plan/plan';
import { PlanBuilder } from '../../plan/planBuilder';
import { refStep, requestPushStep, trackStep, type ServerPlace } from '../../plan/steps';
import { describeTaken, freeName } from '../../pullRequests/branchNames';
import { forgeOf } from '../../pullRequests/forge';
import { forkPage, updateAddress } from '../../pullRequests/requestUrl';
import { dropRequest, requestFor } from '../../pullRequests/skipped';
import { bringIn } from '../../pushes/bringIn';
import { describeForeign } from '../../pushes/foreignCommits';
import { branchNamesIn } from '../../pushes/server';
import type { Operation, StepResult } from '../operation';

/** Takes out a request whose commits were all skipped, with the branch that was made for it. */
export async function dropIfEmpty(operation: Operation, { branch, base }: RequestBranch): Promise<boolean> {
  const { entry, git } = operation;
  const { plan, next } = entry;
  const ref = HEADS + branch;
  if (!(await isAncestor(git, await requireCommit(git, ref), base))) return false;
  dropRequest(plan, next, branch);
  entry.skipped.push(next);
  operation.note(`${branch} got no commit, so it has no pull request.`);
  const isNeeded = plan.expect[ref] !== null || plan.steps.some((step) => step.kind === 'switch' && step.to === ref);
  if (!isNeeded) plan.steps.splice(next + 1, 0, refStep(`Delete ${branch}`, ref, null));
  return true;
}

function placeOf({ remote, updates: [update] }: PushStep): ServerPlace {
  const { ref, lease = null } = required(update, 'the update of a request’s branch');
  return { remote, name: shortRef(ref), lease };
}

/** Changes the step, and whatever names its place on the server. */
function redirect(
  { entry: { plan, next } }: Operation,
  step: PushStep,
  request: RequestBranch,
  place: ServerPlace,
): void {
  const { branch } = request;
  const { remote, name, lease } = place;
  const before = placeOf(step);
  Object.assign(step, requestPushStep(request, place));
  const pull = requestFor(plan, branch);
  if (pull) {
    Object.assign(pull, {
      head: name,
      branch: name === branch ? undefined : branch,
      isUpdate: pull.isUpdate && !!lease,
    });
    updateAddress(pull);
  }
  if (remote === before.remote && name === before.name) return;
  const following = plan.steps[next + 1];
  const isReplaced = following?.kind === 'track' && following.name === branch;
  plan.steps.splice(next + 1, isReplaced ? 1 : 0, trackStep(branch, { remote, merge: HEADS + name }));
}

/** The usual way out of a refused push is a pull request, and that is what was being made. */
export function whileRequesting(
  { entry }: Operation,
  { remote }: PushStep,
  { branch }: RequestBranch,
  error: unknown,
): unknown {
  if (!isKind(error, 'push-refused')) return error;
  const { message, output } = error;
  const withHint = (hint: string): BranchwiseError => new BranchwiseError('push-refused', message, hint, output);
  const forge = requestFor(entry.plan, branch)?.forge;
  if (!deniesAccess(output)) return withHint(`See what ${remote} says about it.`);
  if (forge?.fork) return withHint('Check that this is your own fork, and that git signs in as you.');
  const url = forge && forkPage(forge);
  const hint = `Fork the project${url ? ` at ${url}` : ''} and add your fork as a remote named fork. The request then comes from there.`;
  return withHint(hint).offering(...(url ? [{ action: 'fork', url } as const] : []), 'addRemote');
}

/** After a refusal, the user may have added a fork to push to. */
export async function followNewRemote(operation: Operation, step: PushStep, request: RequestBranch): Promise<void> {
  const pull = requestFor(operation.entry.plan, request.branch);
  if (!pull?.forge) return;
  const layout = await new LayoutReader(operation.repository).read({ remote: pull.forge.remote });
  const forge = await forgeOf(layout, { head: request.branch, base: pull.base });
  if (!forge || forge.pushRemote === step.remote) return;
  pull.forge = { ...pull.forge, pushRemote: forge.pushRemote, fork: forge.fork };
  redirect(operation, step, request, { remote: forge.pushRemote, name: request.branch, lease: null });
}

/** Stops where somebody else has added to the branch, with the steps that bring their work in ready for Continue. */
export async function fitToServer(
  operation: Operation,
  step: PushStep,
  request: RequestBranch,
  onServer: Map<string, Oid>,
): Promise<StepResult> {
  const { git, entry } = operation;
  const place = placeOf(step);
  const { remote, name, lease } = place;
  const [ours, theirs] = [await requireCommit(git, HEADS + request.branch), onServer.get(HEADS + name)];
  if (theirs) await downloadPushed(git, await operation.config(), remote, HEADS + name, theirs);
  if (theirs && (theirs === lease || (await isAncestor(git, theirs, ours)))) {
    redirect(operation, step, request, { ...place, lease: theirs });
    return undefined;
  }
  if (!theirs || !lease) {
    const free = freeName(name, branchNamesIn(onServer));
    if (free !== name) operation.note(describeTaken(remote, name, free));
    redirect(operation, step, request, { remote, name: free, lease: null });
    return undefined;
  }
  redirect(operation, step, request, { ...place, lease: theirs });
  const label = `${remote}/${name}`;
  const builder = new PlanBuilder(await new LayoutReader(operation.repository).read(), '');
  builder.pin(request.branch);
  const commits = await bringIn(builder, request.branch, { label, oid: theirs }, [lease, request.base]);
  if (!commits.length) return undefined;
  entry.plan.steps.splice(entry.next, 0, ...builder.plan.steps);
  entry.running = undefined;
  const message = `${describeForeign(label, commits)} Continue adds that work to your ${request.branch}, and then pushes.`;
  return { reason: 'paused', message, isBehind: true };
}
