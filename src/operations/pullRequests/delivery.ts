// Whether this user changes integration branches directly, or through pull requests.
import { setConfig, unsetConfig } from '../../git/config';
import type { Git } from '../../git/git';
import { isMerge, type Commit } from '../../git/log';
import { forkRemotes } from '../../workflow/branches/forkRemotes';
import { isByBot, isReleaseChore } from '../../workflow/commits/messages';
import { isPullRequest, requestsOf } from '../../workflow/commits/requests';
import { integrationBranch } from '../../workflow/layout';
import { DELIVERIES, isStable, type Delivery } from '../../workflow/policy/policy';
import type { BranchStatus, Snapshot } from '../../workflow/snapshot';
import { projectRemote } from '../pushes/destination';
import { KIND_KEY, URL_KEY } from './forge';

const CHOICE = 'branchwise.delivery';
const REFUSED = 'branchwise.refusedpush';
const RECENT_COMMITS = 40;
/** A history is made of pull requests when this share of at least so many changes came that way. */
const MADE_OF_REQUESTS = { share: 0.7, changes: 3 };

export interface DeliveryAdvice {
  way: Delivery;
  /** Worded to follow "because". */
  why?: string;
}

export interface DeliveryQuestion {
  /** The integration branches that would change. */
  branches: string[];
  /** Many projects review every change, and still push their merges upwards. */
  isMergeUp?: boolean;
  /** What the editor knows about branch protection. */
  isProtected?: (branch: string) => boolean;
}

/** Undefined where there can be no pull request. */
export function deliveryFor(snapshot: Snapshot, question: DeliveryQuestion): DeliveryAdvice | undefined {
  const branches = question.branches.flatMap((name) => integrationBranch(snapshot, name) ?? []);
  if (!projectRemote(snapshot) || !branches.length || !branches.every((branch) => branch.remote)) return undefined;
  const { config, policy } = snapshot;
  const byRequest = (why: string): DeliveryAdvice => ({ way: 'pull-request', why });
  const chosen = DELIVERIES.find((way) => way === config.get(CHOICE));
  if (chosen) return { way: chosen, why: `${CHOICE} is set to ${chosen} in this clone` };
  if (config.get(REFUSED)) return byRequest(`a push to ${config.get(REFUSED)} was refused`);
  if (policy.delivery) return { way: policy.delivery, why: `"delivery" is set to ${policy.delivery}` };
  const guarded = branches.find(({ name }) => question.isProtected?.(name));
  if (guarded) return byRequest(`${guarded.name} is protected`);
  if (forkRemotes(snapshot)) return byRequest('you work in a fork');
  const [habit] = branches
    .filter(isStable)
    .flatMap((branch) => requestHabit(snapshot, branch, !!question.isMergeUp) ?? []);
  return habit ? byRequest(habit) : { way: 'direct' };
}

/** Says so, if the branch is made of pull requests. */
function requestHabit(
  snapshot: Snapshot,
  { name, remote, firstParents }: BranchStatus,
  ofMergesUp: boolean,
): string | undefined {
  const older = snapshot.integration.filter(({ mergesInto }) => mergesInto.includes(name));
  const isMergeUp = (commit: Commit): boolean =>
    isMerge(commit) &&
    older.some(({ ancestry }) => ancestry?.isFirstParent(snapshot.graph.find(commit.parents[1] ?? '')));
  // What was made here and is not pushed is no habit of the project's, though a copy has its original's number.
  const pushed = firstParents.slice(
    Math.max(
      0,
      firstParents.findIndex(({ oid }) => oid === remote?.oid),
    ),
  );
  const recent = pushed.slice(0, RECENT_COMMITS).filter((commit) => !isReleaseChore(commit) && !isByBot(commit));
  const mergesUp = recent.filter(isMergeUp);
  const changes = ofMergesUp && mergesUp.length ? mergesUp : recent.filter((commit) => !isMergeUp(commit));
  const requests = changes.filter((commit) => isPullRequest(commit) || requestsOf(commit).length);
  if (changes.length < MADE_OF_REQUESTS.changes || requests.length < MADE_OF_REQUESTS.share * changes.length)
    return undefined;
  return `${requests.length} of the last ${changes.length} changes to ${name} were pull requests`;
}

export const rememberDelivery = (git: Git, way: Delivery): Promise<void> => setConfig(git, CHOICE, way);

/** A refusal outdates an earlier choice to push directly. */
export async function rememberRefusedPush(git: Git, branch: string): Promise<void> {
  await setConfig(git, REFUSED, branch);
  await unsetConfig(git, CHOICE);
}

export const hasDeliveryAnswers = ({ config }: Snapshot): boolean =>
  [CHOICE, REFUSED, KIND_KEY, URL_KEY].some((key) => config.get(key));

export async function forgetDelivery(git: Git): Promise<void> {
  for (const key of [CHOICE, REFUSED, KIND_KEY, URL_KEY]) await unsetConfig(git, key);
}
