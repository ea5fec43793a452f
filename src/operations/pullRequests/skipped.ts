// Keeps a plan's pull requests true to what is left when a step is skipped.
import { shortOid } from '../../git/refs';
import { backportWords } from '../backports/requestText';
import { localBranchOf, type CherryPickStep, type Plan, type PullRequest } from '../plan/plan';
import { updateAddress } from './requestUrl';
import { paragraphs } from './text';

export const requestFor = ({ requests = [] }: Plan, branch: string): PullRequest | undefined =>
  requests.find((request) => localBranchOf(request) === branch);

/** For a branch that will not be pushed after all. `index` is that of its push step. */
export function dropRequest(plan: Plan, index: number, branch: string): void {
  const following = plan.steps[index + 1];
  if (following?.kind === 'track' && following.name === branch) plan.steps.splice(index + 1, 1);
  const opening = plan.steps.findIndex((step) => step.kind === 'request' && step.name === branch);
  if (opening > index) plan.steps.splice(opening, 1);
  plan.requests = plan.requests?.filter((request) => localBranchOf(request) !== branch);
}

export function adjustRequests(plan: Plan, skippedIndex: number): void {
  const step = plan.steps[skippedIndex];
  if (step?.kind === 'push' && step.request) dropRequest(plan, skippedIndex, step.request.branch);
  const request = step?.kind === 'cherry-pick' && requestFor(plan, step.branch);
  if (request) leaveOutPick(request, step);
}

function leaveOutPick(request: PullRequest, { commit, commits = [] }: CherryPickStep): void {
  const { backport, base, body } = request;
  const change = backport?.changes.find(({ picks }) => picks?.includes(commit));
  if (!backport || !change) return;
  change.picks = change.picks?.filter((each) => each !== commit);
  if (change.picks?.length) request.body = paragraphs(body, `Left out: ${commits[0]?.subject ?? shortOid(commit)}`);
  else {
    const before = backportWords(base, backport.tag, backport.changes);
    backport.changes = backport.changes.filter((each) => each !== change);
    if (!backport.changes.length) return;
    const now = backportWords(base, backport.tag, backport.changes);
    // What was added on the way, such as the conflicts, stays.
    Object.assign(request, { title: now.title, body: paragraphs(now.body, body.slice(before.body.length)) });
  }
  updateAddress(request);
}
