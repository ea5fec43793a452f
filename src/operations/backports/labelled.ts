// For a job that follows labels: the merged requests that it is given, and the branches that each asks for.
import { uniqBy } from 'es-toolkit/array';
import { ForgeError } from '../../forge/failures';
import { badInput, nothingToDo } from '../../git/errors';
import { not, readCommits } from '../../git/log';
import { declineFinder } from '../../placement/backports/declined';
import { POLICY_FILE } from '../../workflow/policy/file';
import { backportLabelsOf, declineAmong } from '../../workflow/requests/labels';
import type { LandedRequest } from '../../workflow/requests/landed';
import type { Snapshot } from '../../workflow/snapshot';
import { forgeOf, notConnected } from '../pullRequests/forge';
import { forgeFailure } from '../pullRequests/onForge';
import { commitsOfRequest, requestIn } from './findRequest';
import { originalNumbered, originalOf } from './originals';
import { requireCommits } from './ranges';

function requireAnswers(snapshot: Snapshot): void {
  const failure = forgeFailure(snapshot);
  if (failure) throw new ForgeError(failure, 'Without the labels, name the branches with --to.');
}

async function originalWithNumber(snapshot: Snapshot, id: string): Promise<LandedRequest> {
  const original = await originalNumbered(snapshot, id);
  requireAnswers(snapshot);
  if (!original)
    throw badInput(`${snapshot.connector?.page} has no pull request ${id}.`, 'It may be an issue’s number.');
  return { ...original, commits: await commitsOfRequest(snapshot, id) };
}

/** Oldest first. A push may bring several requests, and a commit that came without one. */
async function originalsBringing(snapshot: Snapshot, rev: string): Promise<LandedRequest[]> {
  const { git } = snapshot.repository;
  const [, from = '', to = rev] = /^(.*?)\.\.(.*)$/s.exec(rev) ?? [];
  // For a new branch, a forge gives zeros as the commit before the push.
  const [tip = '', base] = await requireCommits(snapshot, /^0*$/.test(from) ? [to] : [to || 'HEAD', from]);
  const originals: LandedRequest[] = [];
  for (const commit of await readCommits(git, base ? [tip, not(base)] : [tip], [
    base ? '--first-parent' : '--no-walk',
  ])) {
    const original = await originalOf(snapshot, commit);
    requireAnswers(snapshot);
    if (original?.commits.length) originals.unshift(original);
  }
  return originals;
}

export async function originalsNamed(snapshot: Snapshot, revs: string[]): Promise<LandedRequest[]> {
  if (!snapshot.connector) throw notConnected(await forgeOf(snapshot));
  const originals: LandedRequest[] = [];
  for (const rev of revs) {
    const id = await requestIn(snapshot, rev);
    originals.push(...(id ? [await originalWithNumber(snapshot, id)] : await originalsBringing(snapshot, rev)));
  }
  return uniqBy(originals, ({ id }) => id);
}

/** A name that this repository lacks is among them, so that the job does not pass over it in silence. */
export function labelledBranches(snapshot: Snapshot, original: LandedRequest): string[] {
  const asking = backportLabelsOf(snapshot, original).filter(({ says }) => says === 'backport');
  return [...new Set(asking.flatMap(({ branch, name }) => branch ?? name ?? []))].filter(
    (name) => name !== original.base,
  );
}

export function requireLabelledBranch(snapshot: Snapshot, original: LandedRequest, branch: string): void {
  const { id, commits } = original;
  if (!snapshot.branches.has(branch))
    throw badInput(
      `A label of ${id} names ${branch}, and this clone has no such branch.`,
      'Fetch every branch, or correct the label.',
    );
  const declinedBy = declineFinder(snapshot);
  if (commits.every((oid) => declinedBy(branch, oid) === 'the team'))
    throw nothingToDo(`${POLICY_FILE} declines ${id} for ${branch}.`);
  const label = declineAmong(backportLabelsOf(snapshot, original), branch);
  if (label) throw nothingToDo(`The label “${label.text}” declines ${id} for ${branch}.`);
}
