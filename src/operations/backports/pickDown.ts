import { BranchwiseError, withoutHint } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { describeCommits, isMerge, listCommits, mergeBase, not, type Commit } from '../../git/log';
import { shortOid } from '../../git/refs';
import { isEmptyCommit } from '../../placement/presence/findPresence';
import { count, listed } from '../../util/words';
import { branchTag } from '../../workflow/copies/branchTag';
import { titleOf } from '../../workflow/copies/claims';
import type { Snapshot } from '../../workflow/snapshot';
import { requireParent } from '../engine/shallow';
import type { Plan, PullRequest } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { addRequest, slugOf, startRequestBranch } from '../pullRequests/requests';
import { backportText } from '../pullRequests/text';
import { shouldPick, warnAboutSource, type PickChoices } from './pickChecks';
import { missingPrerequisites } from './prerequisites';

/** Ancestors before descendants, and otherwise in the order given. */
export async function inOrder(git: Git, oids: Oid[]): Promise<Commit[]> {
  const commits = await describeCommits(git, [...new Set(oids)]);
  if (commits.length < 2) return commits;
  const base = await mergeBase(git, ...oids);
  const order = await listCommits(git, [...oids, ...(base ? [not(base)] : [])], ['--date-order', '--reverse']);
  return commits.sort((a, b) => order.indexOf(a.oid) - order.indexOf(b.oid));
}

/** Returns the commits that needed picking. `base` is the branch that `onto` stands in for. */
async function addPicks(
  builder: PlanBuilder,
  commits: Commit[],
  onto: string,
  base: string,
  options: PickOptions,
): Promise<Commit[]> {
  const { snapshot, git } = builder;
  const { oid: tip } = await builder.source(onto);
  const tag = await branchTag(git, snapshot, base, 'subjects');
  const picked: Commit[] = [];
  for (const commit of commits) {
    const id = shortOid(commit.oid);
    if (!(await shouldPick(builder, commit, { onto, branch: base }, options))) continue;
    const isEmpty = await isEmptyCommit(git, commit);
    if (isEmpty) builder.warn(`${id} is an empty commit, so its copy changes no file either.`);
    const step = await builder.pick(commit, onto, commit.oid, {
      target: base,
      signOff: options.signOff,
      // A forge's merge has its title in the body, and a tag before "Merge pull request" would mean nothing.
      tag: isMerge(commit) ? '' : tag,
      keepEmpty: isEmpty || options.anyway,
    });
    if (step) picked.push(commit);
    else builder.plan.skipsPicks = true;
    if (!step?.conflicts?.length) continue;
    const [earlier] = step.kind === 'cherry-pick' ? (step.adaptedOn ?? []) : [];
    if (earlier) builder.warn(`Your resolution of ${id} on ${earlier} is used on ${onto} too, if it fits as it is.`);
    if (step.proposals?.filter(({ isSure }) => isSure).length === step.conflicts.length) continue;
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

export interface PickOptions extends PickChoices {
  /** One pull request for each branch, in place of moving it. */
  byRequest?: boolean;
  signOff?: boolean;
  /** The merges that were left out of a range, to tell the user. */
  leftOut?: Commit[];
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
  options: PickOptions = {},
): Promise<Plan> {
  const { byRequest, leftOut = [] } = options;
  const all = await inOrder(snapshot.repository.git, [...wanted.values()].flat());
  if (!all[0]) throw new BranchwiseError('bad-input', 'A commit and a branch are needed.', 'Name both.');
  const what = all.length > 1 ? count(all.length, 'commit') : shortOid(all[0].oid);
  const builder = new PlanBuilder(
    snapshot,
    `Cherry-pick ${what} onto ${listed([...wanted.keys()])}${byRequest ? ' by pull request' : ''}`,
  );
  for (const commit of all) requireParent(snapshot.repository, commit);
  for (const { oid, subject } of leftOut)
    builder.warn(`The merge ${shortOid(oid)} (${subject}) is left out, as it would bring another branch’s work along.`);
  await warnAboutSource(builder, all);
  const requests: PullRequest[] = [];
  // From the newest to the oldest, so that each can build on how the one before was adapted.
  const age = (branch: string): number => snapshot.integration.findIndex(({ name }) => name === branch);
  for (const [base, oids] of [...wanted].sort(([a], [b]) => age(b) - age(a))) {
    const commits = all.filter(({ oid }) => oids.includes(oid));
    if (!commits[0]) continue;
    const head = byRequest ? await startRequestBranch(builder, base, backportBranch(base, commits[0])) : base;
    const picked = await addPicks(builder, commits, head, base, options);
    if (byRequest && picked.length) requests.push({ head, base, ...(await backportText(snapshot, base, picked)) });
    else if (byRequest) builder.uncreate(head);
  }
  // Nothing is pushed until every conflict is settled, so Abort can take it all back.
  for (const base of wanted.keys())
    for (const request of requests.filter((each) => each.base === base)) await addRequest(builder, request);
  const picked = snapshot.integration.find(({ name }) =>
    builder.plan.steps.some((step) => step.kind === 'cherry-pick' && step.branch === name),
  );
  if (snapshot.flow === 'merge-up' && picked?.mergesInto.length) builder.plan.thenMergeUp = picked.name;
  return builder.finish(builder.plan.warnings.join(' '));
}
