import { BranchwiseError, withoutHint } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { describeCommits, isMerge, listCommits, mergeBase, not, type Commit } from '../../git/log';
import { trialPick } from '../../git/mergeTree';
import { treeOf } from '../../git/objects';
import { shortOid } from '../../git/refs';
import { readChange } from '../../placement/change/change';
import { measureReach } from '../../placement/reach/reach';
import { required } from '../../util/required';
import { count, listed } from '../../util/words';
import { branchTag } from '../../workflow/copies/branchTag';
import { titleOf } from '../../workflow/copies/claims';
import type { Copy } from '../../workflow/copies/recogniser';
import { stableBranches } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import { requireParent } from '../engine/shallow';
import type { Plan, PullRequest } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { addRequest, slugOf, startRequestBranch } from '../pullRequests/requests';
import { backportText } from '../pullRequests/text';
import { copyOn, warnAboutSource } from './pickChecks';
import { missingPrerequisites } from './prerequisites';

export interface PickTarget {
  branch: string;
  state: 'clean' | 'conflicts' | 'already there';
  detail: string;
  /** Whether the commits should go there, judging by the code that the branch has. */
  suggested: boolean;
}

const describeCopy = ({ how, oid }: Copy): string =>
  ({
    contained: 'it has the commit',
    trailer: `as ${shortOid(oid)}, by its trailer`,
    patch: `as ${shortOid(oid)}, with the same patch`,
    request: `as ${shortOid(oid)}, adapted from the same pull request`,
    subject: `as ${shortOid(oid)}, adapted under the same subject`,
  })[how];

/** Ancestors before descendants, and otherwise in the order given. */
async function inOrder(git: Git, oids: Oid[]): Promise<Commit[]> {
  const commits = await describeCommits(git, [...new Set(oids)]);
  if (commits.length < 2) return commits;
  const base = await mergeBase(git, ...oids);
  const order = await listCommits(git, [...oids, ...(base ? [not(base)] : [])], ['--date-order', '--reverse']);
  return commits.sort((a, b) => order.indexOf(a.oid) - order.indexOf(b.oid));
}

/** `howThere` is set when the branch has all the commits already. */
function outcomeOf(howThere: string | undefined, conflicts: string[]): Pick<PickTarget, 'state' | 'detail'> {
  if (howThere) return { state: 'already there', detail: howThere };
  if (conflicts.length) return { state: 'conflicts', detail: `in ${listed([...new Set(conflicts)], 3)}` };
  return { state: 'clean', detail: '' };
}

export async function assessTargets(snapshot: Snapshot, oids: Oid[]): Promise<PickTarget[]> {
  const git = snapshot.repository.git.with({ online: true });
  const commits = await inOrder(git, oids);
  for (const commit of commits) requireParent(snapshot.repository, commit);
  const branches = stableBranches(snapshot);
  const first = required(commits[0], 'a commit to pick');
  const change =
    first.parents[0] &&
    (await readChange(git, { from: first.parents[0], to: first.oid }).catch(withoutHint(undefined)));
  const reach = change
    ? await measureReach(git, change, branches, { partialClone: snapshot.config.partialClone, names: true }).catch(
        withoutHint([]),
      )
    : [];
  const targets: PickTarget[] = [];
  for (const { name, tip } of branches) {
    const presence = reach.find(({ branch }) => branch === name);
    let tree = await treeOf(git, tip);
    const conflicts: string[] = [];
    const there: string[] = [];
    for (const commit of commits) {
      const { copy } = await copyOn(snapshot, git, commit, tip);
      const trial = copy ? undefined : await trialPick(git, commit, tree);
      if (!trial || (!trial.conflicts.length && trial.tree === tree))
        there.push(copy ? describeCopy(copy) : 'it has the same change');
      conflicts.push(...(trial?.conflicts ?? []));
      tree = trial?.tree ?? tree;
    }
    const { state, detail } = outcomeOf(there.length === commits.length ? there[0] : undefined, conflicts);
    const hasCode = presence?.state === 'has';
    targets.push({
      branch: name,
      state,
      detail: [detail, state === 'already there' ? '' : presence?.why].filter(Boolean).join('. '),
      suggested: hasCode && state !== 'already there',
    });
  }
  // Where branches are merged upwards, the oldest passes the fix on to the others.
  const oldest = targets.find(({ suggested }) => suggested);
  return snapshot.flow === 'backport'
    ? targets
    : targets.map((target) => ({ ...target, suggested: target === oldest }));
}

/** Returns the commits that needed picking. `base` is the branch that `onto` stands in for. */
async function addPicks(
  builder: PlanBuilder,
  commits: Commit[],
  onto: string,
  base: string,
  signOff?: boolean,
): Promise<Commit[]> {
  const { snapshot, git } = builder;
  const { oid: tip } = await builder.source(onto);
  const tag = await branchTag(git, snapshot, base, 'subjects');
  const picked: Commit[] = [];
  for (const commit of commits) {
    const id = shortOid(commit.oid);
    const { copy, revert } = await copyOn(snapshot, git, commit, tip);
    if (revert) builder.warn(`${base} had ${id} before, and reverted it in ${shortOid(revert.oid)}.`);
    // A forge's merge has its title in the body, and a tag before "Merge pull request" would mean nothing.
    const step = copy
      ? undefined
      : await builder.pick(commit, onto, commit.oid, { signOff, tag: isMerge(commit) ? '' : tag });
    if (step) picked.push(commit);
    else builder.warn(`${id} is already there on ${base}: ${copy ? describeCopy(copy) : 'it has the same change'}.`);
    if (!step?.conflicts?.length) continue;
    const needed = await missingPrerequisites(snapshot, git, commit, tip, step.conflicts).catch(withoutHint([]));
    const names = needed
      .filter((each) => !commits.some(({ oid }) => oid === each.oid))
      .map(({ oid, subject }) => `${shortOid(oid)} (${subject})`);
    if (names.length) builder.warn(`${id} probably depends on ${listed(names)}, which ${base} lacks.`);
  }
  if (tag && picked.some((commit) => !isMerge(commit)))
    builder.warn(`Subjects on ${base} get “${tag.trim()}” in front, like its others.`);
  return picked;
}

export const backportBranch = (base: string, commit: Commit): string => `backport/${base}/${slugOf(titleOf(commit))}`;

export interface PickOptions {
  /** One pull request for each branch, in place of moving it. */
  byRequest?: boolean;
  signOff?: boolean;
}

export const planPickDown = (
  snapshot: Snapshot,
  oids: Oid[],
  targets: string[],
  options?: PickOptions,
): Promise<Plan> => planPicks(snapshot, new Map(targets.map((branch) => [branch, oids])), options);

/** `wanted` has the commits for each branch. */
export async function planPicks(
  snapshot: Snapshot,
  wanted: Map<string, Oid[]>,
  { byRequest, signOff }: PickOptions = {},
): Promise<Plan> {
  const all = await inOrder(snapshot.repository.git, [...wanted.values()].flat());
  if (!all[0]) throw new BranchwiseError('bad-input', 'A commit and a branch are needed.', 'Name both.');
  const what = all.length > 1 ? count(all.length, 'commit') : shortOid(all[0].oid);
  const builder = new PlanBuilder(
    snapshot,
    `Cherry-pick ${what} onto ${listed([...wanted.keys()])}${byRequest ? ' by pull request' : ''}`,
  );
  await warnAboutSource(builder, all);
  const requests: PullRequest[] = [];
  for (const [base, oids] of wanted) {
    const commits = all.filter(({ oid }) => oids.includes(oid));
    if (!commits[0]) continue;
    const head = byRequest ? await startRequestBranch(builder, base, backportBranch(base, commits[0])) : base;
    const picked = await addPicks(builder, commits, head, base, signOff);
    if (byRequest && picked.length) requests.push({ head, base, ...(await backportText(snapshot, base, picked)) });
    else if (byRequest) builder.uncreate(head);
  }
  // Nothing is pushed until every conflict is settled, so Abort can take it all back.
  for (const request of requests) await addRequest(builder, request);
  const picked = snapshot.integration.find(({ name }) =>
    builder.plan.steps.some((step) => step.kind === 'cherry-pick' && step.branch === name),
  );
  if (snapshot.flow === 'merge-up' && picked?.mergesInto.length) builder.plan.thenMergeUp = picked.name;
  return builder.finish(builder.plan.warnings.join(' '));
}
