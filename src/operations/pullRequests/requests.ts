// The steps that end a plan in a pushed branch and a pull request.
import { isStillOpen } from '../../forge/connector';
import type { Config } from '../../git/config';
import { explain, nothingToDo } from '../../git/errors';
import type { Oid } from '../../git/git';
import { countCommits, isAncestor, mergeBase, not, readCommit } from '../../git/log';
import { HEADS, shortRef } from '../../git/refs';
import { count } from '../../util/words';
import type { Layout } from '../../workflow/layout';
import { summarise } from '../plan/onBranch';
import { localBranchOf, type Plan, type PullRequest, type RequestBranch } from '../plan/plan';
import type { PlanBuilder } from '../plan/planBuilder';
import { isSentBy } from '../plan/preview';
import { pushStep, requestPushStep, requestStep, trackStep, type ServerPlace } from '../plan/steps';
import { bringIn } from '../pushes/bringIn';
import { nameOnServer, noRemote, pushRemote } from '../pushes/destination';
import { foreignCommits, stableTips } from '../pushes/foreignCommits';
import { branchNamesIn, serverRefs, serverTip } from '../pushes/server';
import { describeTaken, freeName } from './branchNames';
import { forgeOf, notConnected, type Forge } from './forge';
import { describeLeftAlone, earlierRequests, forgeFailure } from './onForge';
import { requestAddress } from './requestUrl';
import { needsUpdate } from './send';

/** The name, with a number where it is taken here or on the server. */
export async function freeBranch(
  { snapshot, plan }: PlanBuilder<Layout>,
  wanted: string,
  base: string,
): Promise<string> {
  const planned = Object.keys(plan.expect).flatMap((ref) => (ref.startsWith(HEADS) ? shortRef(ref) : []));
  const remote = pushRemote(snapshot, wanted, base);
  const onServer = remote ? branchNamesIn((await serverRefs(snapshot, remote)).refs) : [];
  return freeName(wanted, [...snapshot.refs.local.keys(), ...planned, ...onServer]);
}

/** Creates a branch from `base` as the project has it, so that no unpushed commit slips into the request. */
export async function startRequestBranch(builder: PlanBuilder<Layout>, base: string, wanted: string): Promise<string> {
  const start = await builder.published(base);
  const head = await freeBranch(builder, wanted, base);
  await builder.create(head, start);
  return head;
}

/** Pushes `head` as the earlier steps leave it, and adds its request to the plan. */
export async function addRequest(builder: PlanBuilder<Layout>, given: PullRequest): Promise<void> {
  const { head: branch, base } = given;
  const forge = await forgeOf(builder.snapshot, given);
  if (!forge) throw noRemote();
  const request = { branch, base: (await builder.published(base)).oid };
  if (forge.kind === 'gerrit') {
    const sentence = `Push ${branch} to ${forge.remote}, for review on ${base}`;
    builder.add({ ...pushStep(sentence, forge.remote, [{ ref: `refs/for/${base}`, to: HEADS + branch }]), request });
    return;
  }
  const { name: head, tip } = await placeOnServer(builder, forge.pushRemote, branch);
  const isPushed = await addPush(builder, request, { remote: forge.pushRemote, name: head, lease: tip ?? null });
  const whole = { ...given, head, branch: head === branch ? undefined : branch, isUpdate: given.isUpdate && !!tip };
  const added: PullRequest = { ...whole, forge, ...requestAddress(forge, whole) };
  builder.plan.requests = [...(builder.plan.requests ?? []), added];
  await addOpening(builder, added, forge, isPushed);
}

/** Puts what the forge says in the place of the guess that the request is open, and adds the step that opens it. */
async function addOpening(
  builder: PlanBuilder<Layout>,
  request: PullRequest,
  forge: Forge,
  isPushed: boolean,
): Promise<void> {
  const { snapshot, git } = builder;
  const { connector, opensRequests } = snapshot;
  if (!connector && !opensRequests) return;
  const tip = await readCommit(git, (await builder.source(localBranchOf(request))).oid);
  const since = builder.isPlanned(tip.oid) ? Infinity : tip.time;
  const earlier = await earlierRequests(snapshot, request.base, since, { branch: request.head, forge });
  // Without all the answers, it could be the twin of one that exists.
  const failure = connector ? forgeFailure(snapshot) : explain(notConnected(forge));
  if (failure) {
    builder.warn(opensRequests ? `${failure} You get the address at which to open the request.` : failure);
    if (opensRequests) request.failure = failure;
    return;
  }
  const open = earlier.find(isStillOpen);
  const refused = earlier.find((each) => each.tip === tip.oid);
  if (refused && !open) throw nothingToDo(describeLeftAlone(refused), 'Reopen it there, or add a commit.');
  Object.assign(request, { isUpdate: !!open }, open && { id: open.id, url: open.url, rest: undefined });
  if (opensRequests && (!open || isPushed || needsUpdate(open, request))) builder.add(requestStep(request));
}

/** The branch's name and tip on the server. Adds the steps that bring in what others have pushed to it. */
async function placeOnServer(
  builder: PlanBuilder<Layout>,
  remote: string,
  branch: string,
): Promise<{ name: string; tip?: Oid }> {
  const { snapshot, git } = builder;
  const name = nameOnServer(snapshot, branch, remote);
  const [tip, before] = [await serverTip(snapshot, remote, name), snapshot.refs.local.get(branch)];
  const { oid: planned } = await builder.source(branch);
  if (tip && (await isAncestor(git, tip, planned))) return { name, tip };
  const isFollowed = follows(snapshot.config, branch, remote, name);
  if (tip && before && (isFollowed || (await isSameWork(snapshot, branch, before, tip)))) {
    await bringIn(builder, branch, { label: `${remote}/${name}`, oid: tip });
    return { name, tip };
  }
  const free = freeName(name, branchNamesIn((await serverRefs(snapshot, remote)).refs));
  if (free !== name) builder.warn(describeTaken(remote, name, free));
  return { name: free };
}

const follows = (config: Config, branch: string, remote: string, name: string): boolean =>
  config.get(`branch.${branch}.remote`) === remote && config.get(`branch.${branch}.merge`) === HEADS + name;

/** Whether the server's branch has, or had, any of the local one's own commits. */
async function isSameWork(layout: Layout, branch: string, ours: Oid, theirs: Oid): Promise<boolean> {
  const { git } = layout.repository;
  const shared = await mergeBase(git, ours, theirs);
  if (shared && (await countCommits(git, [shared, ...stableTips(layout).map(not)]))) return true;
  return (await foreignCommits(layout, branch, ours, theirs)).hasReplaced;
}

/** Returns whether the server lacks anything. */
async function addPush(builder: PlanBuilder<Layout>, request: RequestBranch, place: ServerPlace): Promise<boolean> {
  const { snapshot } = builder;
  const { remote, name, lease } = place;
  const { oid } = await builder.source(request.branch);
  const { isFromLastFetch } = await serverRefs(snapshot, remote);
  const commits = await summarise(builder, [oid, not(request.base), ...(lease ? [not(lease)] : [])]);
  if (oid !== lease || isFromLastFetch)
    builder.add({ ...requestPushStep(request, place), ...(builder.isPlanned(oid) ? {} : commits) });
  if (!follows(snapshot.config, request.branch, remote, name))
    builder.add(trackStep(request.branch, { remote, merge: HEADS + name }));
  return oid !== lease;
}

/** For the requests that a finished plan's own steps could not open. Undefined where there are none. */
export function planSendAgain(earlier: Plan): Plan | undefined {
  const unsent = earlier.requests?.filter((request) => request.failure && isSentBy(earlier, request)) ?? [];
  const requests = unsent.map((request) => ({ ...request, failure: undefined }));
  const title = `Open ${count(requests.length, 'pull request')}`;
  return requests.length ? { title, warnings: [], expect: {}, steps: requests.map(requestStep), requests } : undefined;
}
