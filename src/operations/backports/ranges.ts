// Turns the commits, ranges and pull requests that a person has typed into the commits to pick.
import { badInput } from '../../git/errors';
import type { Oid } from '../../git/git';
import { countCommits, isMerge, mergedCommit, not, readCommits, type Commit } from '../../git/log';
import { withOpenObjects } from '../../git/openObjects';
import { requireCommit } from '../../git/refs';
import { mergeSubject } from '../../workflow/commits/messages';
import { isPullRequest } from '../../workflow/commits/requests';
import { activeBranches, mainline } from '../../workflow/layout';
import type { BranchStatus, Snapshot } from '../../workflow/snapshot';
import { commitsOfRequest, requestIn, withoutPage } from './findRequest';

export interface Named {
  /** Oldest first. A merged pull request is one commit. */
  commits: Oid[];
  /** The merges in a range that would bring another branch's work along. */
  leftOut: Commit[];
}

export const commitsNamed = (snapshot: Snapshot, revs: readonly string[]): Promise<Named> =>
  withOpenObjects(snapshot, () => readNamed(snapshot, revs));

async function readNamed(snapshot: Snapshot, revs: readonly string[]): Promise<Named> {
  const named: Named = { commits: [], leftOut: [] };
  for (const rev of revs.map(withoutPage)) {
    const request = await requestIn(snapshot, rev);
    const [, from, to] = /^(.*?)\.\.(.*)$/s.exec(rev) ?? [];
    if (request) named.commits.push(...(await commitsOfRequest(snapshot, request)));
    else if (from === undefined || to === undefined)
      named.commits.push(await requireCommit(snapshot.repository.git, rev));
    else await addRange(snapshot, named, rev, [from || 'HEAD', to || 'HEAD']);
  }
  return named;
}

export const requireCommits = ({ repository }: Snapshot, revs: readonly string[]): Promise<Oid[]> =>
  Promise.all(revs.map((rev) => requireCommit(repository.git, withoutPage(rev))));

async function addRange(snapshot: Snapshot, named: Named, range: string, [from, to]: [string, string]): Promise<void> {
  const { git } = snapshot.repository;
  const hint = 'Write FROM..TO, for the commits that TO has and FROM lacks.';
  if (to.startsWith('.')) throw badInput(`"${range}" has three dots.`, hint);
  const [base, tip] = [await requireCommit(git, from), await requireCommit(git, to)];
  const { commits, leftOut } = await ownCommits(snapshot, tip, [base]);
  if (!commits.length) {
    const lack = leftOut.length ? ', apart from merges of other branches' : '';
    throw badInput(`There is no commit in "${range}"${lack}.`, hint);
  }
  named.commits.push(...commits);
  named.leftOut.push(...leftOut);
}

const isOnLineOf = ({ graph }: Snapshot, { ancestry }: BranchStatus, oid: Oid): boolean =>
  !!ancestry?.isFirstParent(graph.find(oid));

/** Whether a merge takes in an integration branch, as one that brings a topic up to date does. */
function mergesIntegrationBranch(snapshot: Snapshot, merge: Commit): boolean {
  const branches = activeBranches(snapshot);
  const { from, into } = isPullRequest(merge) ? ({} as ReturnType<typeof mergeSubject>) : mergeSubject(merge.subject);
  if (!branches.some((branch) => isOnLineOf(snapshot, branch, merge.oid)))
    return branches.some((branch) => branch.name === from || isOnLineOf(snapshot, branch, mergedCommit(merge)));
  // A topic that was fast-forwarded has left its merges on the mainline's own line.
  return !!into && into !== from && from === mainline(snapshot)?.name;
}

/** A merge stays whole unless some of what it brings is not the range's own. Then its commits are taken one by one. */
async function ownCommits(snapshot: Snapshot, tip: Oid, bases: Oid[]): Promise<Named> {
  const { git } = snapshot.repository;
  const named: Named = { commits: [], leftOut: [] };
  for (const commit of await readCommits(git, [tip, ...bases.map(not)], ['--first-parent', '--reverse'])) {
    const [first = '', merged = ''] = commit.parents;
    if (!isMerge(commit)) named.commits.push(commit.oid);
    else if (mergesIntegrationBranch(snapshot, commit)) named.leftOut.push(commit);
    else if (await bringsOnlyItsOwn(snapshot, commit, bases)) named.commits.push(commit.oid);
    else {
      const inside = await ownCommits(snapshot, merged, [first, ...bases]);
      named.commits.push(...inside.commits);
      named.leftOut.push(...inside.leftOut, commit);
    }
  }
  return named;
}

async function bringsOnlyItsOwn(snapshot: Snapshot, merge: Commit, bases: Oid[]): Promise<boolean> {
  const { git } = snapshot.repository;
  const range = [mergedCommit(merge), ...merge.parents.slice(0, 1).map(not)];
  const [brought, own] = await Promise.all([readCommits(git, range), countCommits(git, [...range, ...bases.map(not)])]);
  const branches = activeBranches(snapshot);
  const isOnLine = (oid: Oid): boolean => branches.some((branch) => isOnLineOf(snapshot, branch, oid));
  // A pull request that began before FROM is still one change of the branch that took it.
  if (isOnLine(merge.oid)) return own > 0;
  return own === brought.length && !brought.some(({ oid }) => isOnLine(oid));
}
