// Settles what a pull request's push sends, and where, from the branch and the server as they are by then.
import type { Oid } from '../../../git/git';
import { isAncestor, isMerge, not, readCommits, type Commit } from '../../../git/log';
import { HEADS, requireCommit, shortOid, shortRef } from '../../../git/refs';
import { downloadPushed } from '../../../git/remote';
import { required } from '../../../util/required';
import { LayoutReader } from '../../../workflow/layoutReader';
import type { CherryPickStep, MergeStep, PushStep, RequestBranch } from '../../plan/plan';
import { refStep, requestPushStep, switchCommand, trackStep, type ServerPlace } from '../../plan/steps';
import { describeTaken, freeName } from '../../pullRequests/branchNames';
import { forgeOf } from '../../pullRequests/forge';
import { updateAddress } from '../../pullRequests/requestUrl';
import { dropRequest, requestFor } from '../../pullRequests/skipped';
import { remoteSource } from '../../pushes/bringIn';
import { describeForeign } from '../../pushes/foreignCommits';
import { branchNamesIn } from '../../pushes/server';
import type { Operation, StepResult } from '../operation';
import { cherryPickArguments } from './cherryPick';
import { mergeArguments } from './merge';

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
  const commits = await readCommits(
    git,
    [theirs, ...[lease, ours, request.base].map(not)],
    ['--first-parent', '--reverse'],
  );
  redirect(operation, step, request, { ...place, lease: theirs });
  if (!commits.length) return undefined;
  const label = `${remote}/${name}`;
  const steps = (await isAncestor(git, lease, ours))
    ? [mergeStep(request.branch, label, theirs)]
    : commits.filter((commit) => !isMerge(commit)).map((commit) => pickStep(request.branch, commit));
  entry.plan.steps.splice(entry.next, 0, ...steps);
  entry.running = undefined;
  const message = `${describeForeign(label, commits)} Continue adds that work to your ${request.branch}, and then pushes.`;
  return { reason: 'paused', message, isBehind: true };
}

function mergeStep(branch: string, label: string, source: Oid): MergeStep {
  const message = `${remoteSource({ label, oid: source }).message} into ${branch}`;
  const step: MergeStep = {
    kind: 'merge',
    sentence: `Merge ${label} into ${branch}`,
    commands: [],
    branch,
    source,
    message,
  };
  return { ...step, commands: [switchCommand(HEADS + branch), mergeArguments(step)] };
}

function pickStep(branch: string, { oid }: Commit): CherryPickStep {
  const sentence = `Cherry-pick ${shortOid(oid)} onto ${branch}`;
  const step: CherryPickStep = { kind: 'cherry-pick', sentence, commands: [], branch, commit: oid, trailer: true };
  return { ...step, commands: [switchCommand(HEADS + branch), cherryPickArguments(step)] };
}
