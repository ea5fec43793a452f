// The branch of a backport's pull request: that of an open request for the same change, or else a new one.
import { isStillOpen, type ForgeRequest } from '../../forge/connector';
import type { Oid } from '../../git/git';
import { not, readCommits, type Commit } from '../../git/log';
import { HEADS, refsContaining, REMOTES, resolveRev, shortOid } from '../../git/refs';
import { findPresence } from '../../placement/presence/findPresence';
import { hasChange } from '../../placement/presence/presence';
import { requestsOf } from '../../workflow/commits/requests';
import { pickedFrom, titleOf } from '../../workflow/copies/claims';
import { mainline } from '../../workflow/layout';
import { originalsOf } from '../../workflow/requests/originals';
import type { PlanBuilder } from '../plan/planBuilder';
import { earlierBranches, openCopies, restartAt, resumeBranch, type EarlierBranch } from '../pullRequests/earlier';
import { describeLeftAlone, earlierRequests, isTakenOver } from '../pullRequests/onForge';
import { startRequestBranch } from '../pullRequests/requests';
import { nameOnServer } from '../pushes/destination';
import { idOf, isWholeAmong } from './changeNames';
import { commitsOf, type ChangeToPick } from './picker';
import { backportBranch, backportFolder } from './requestText';

export interface BackportBranch {
  head: string;
  /** It belongs to a request that is still open. */
  isResumed?: boolean;
  /** It starts anew, in place of a copy of an earlier version. */
  isRedone?: boolean;
  /** The changes that it has a copy of. */
  held: ChangeToPick[];
  /** It has commits that a person made, so what they left of those changes is their choice. */
  isReworked?: boolean;
}

/** `asked` are among `changes`, which also has what they need first. */
interface WantedBackport {
  base: string;
  asked: ChangeToPick[];
  changes: ChangeToPick[];
}

/** A commit that was made anew by hand names no original, and keeps the number or the subject. */
function isCopyOf(change: ChangeToPick, copy: Commit): boolean {
  const [origins, requests] = [pickedFrom(copy), requestsOf(copy)];
  if (origins.length) return commitsOf(change).some(({ oid }) => origins.includes(oid));
  if (change.number && requests.length) return requests.includes(idOf(change));
  return [change.title, ...commitsOf(change).map(titleOf)].includes(titleOf(copy));
}

/** The open and the closed requests that say they have all of it, whoever opened them. */
async function requestsFor({ snapshot }: PlanBuilder, { base, asked }: WantedBackport): Promise<ForgeRequest[]> {
  if (asked.some(({ madeOn }) => madeOn)) return [];
  const isNamed = (change: ChangeToPick, originals: string[]): boolean =>
    originals.includes(shortOid(change.commit.oid)) ||
    (isWholeAmong(asked, change) && originals.includes(idOf(change)));
  const earlier = await earlierRequests(snapshot, base, Math.min(...asked.map(({ commit }) => commit.time)));
  return earlier.filter((request) => asked.every((change) => isNamed(change, originalsOf(request))));
}

/** Undefined where the forge has a request for it that is not Branchwise's to change. */
export async function startBackportBranch(
  builder: PlanBuilder,
  backport: WantedBackport,
  anyway?: boolean,
): Promise<BackportBranch | undefined> {
  const { base, asked } = backport;
  const requests = await requestsFor(builder, backport);
  const open = requests.find(isStillOpen);
  const usual = backportBranch(base, asked);
  // The name comes from a title, which may have been edited since.
  const wanted = open?.head.startsWith(backportFolder(base)) ? open.head : usual;
  const branches = await earlierBranches(builder, base, wanted, backportFolder(base));
  const isFrom = (request: ForgeRequest, { name, remote, server }: EarlierBranch): boolean =>
    request.head === nameOnServer(builder.snapshot, name, remote) &&
    (!isStillOpen(request) || server?.oid === request.tip);
  const isOwn = open && branches.some((branch) => isFrom(open, branch)) && !(await isTakenOver(builder, open));
  const settled = isOwn ? undefined : (open ?? requests[0]);
  if (settled && !anyway) {
    builder.warn(describeLeftAlone(settled));
    builder.plan.skipsPicks = true;
    return undefined;
  }
  const usable = branches.filter((branch) => !settled || !requests.some((request) => isFrom(request, branch)));
  return (
    (await resumeEarlier(builder, backport, usable)) ?? {
      head: await startRequestBranch(builder, base, usual),
      held: [],
    }
  );
}

async function resumeEarlier(
  builder: PlanBuilder,
  { base, asked, changes }: WantedBackport,
  branches: EarlierBranch[],
): Promise<BackportBranch | undefined> {
  const { snapshot } = builder;
  const published = await builder.published(base);
  for (const branch of branches) {
    const tips = openCopies(branch);
    const own = tips.length ? await readCommits(builder.git, [...tips, not(published.oid)], ['--no-merges']) : [];
    // A branch that was started on the mainline has the change itself, and much else.
    const copies = own.filter(({ oid }) => !mainline(snapshot)?.ancestry?.reaches(snapshot.graph.find(oid)));
    const holds = (change: ChangeToPick): boolean => copies.some((copy) => isCopyOf(change, copy));
    if (await isAwaited(builder, asked.filter(holds), published.oid)) {
      // With one request for each change, two of them may lead to the same branch.
      if (!(HEADS + branch.name in builder.plan.expect)) await resumeBranch(builder, branch);
      const isReworked = own.some((commit) => !pickedFrom(commit).length);
      return { head: branch.name, isResumed: true, held: changes.filter(holds), isReworked };
    }
    if (branch.local && (await isOutdated(builder, own, asked))) {
      builder.warn(`${branch.name} has an earlier version of this change, which the new one replaces.`);
      await restartAt(builder, branch.name, published);
      return { head: branch.name, isResumed: true, isRedone: true, held: [] };
    }
  }
  return undefined;
}

/** A request that was changed as it was merged still looks open, though its base has the changes. */
async function isAwaited({ snapshot, git }: PlanBuilder, changes: ChangeToPick[], base: Oid): Promise<boolean> {
  for (const { commit } of changes) if (!hasChange(await findPresence(snapshot, git, commit, base))) return true;
  return false;
}

/** Whether these are all copies of commits that have since been amended into the asked ones. */
async function isOutdated({ git }: PlanBuilder, copies: Commit[], asked: ChangeToPick[]): Promise<boolean> {
  const subjects = asked.flatMap(commitsOf).map(({ subject }) => subject);
  for (const copy of copies) {
    const original: Oid | undefined = pickedFrom(copy).at(-1);
    if (!original || !subjects.some((subject) => copy.subject.endsWith(subject))) return false;
    const isKnown = await resolveRev(git, `${original}^{commit}`);
    if (!isKnown || (await refsContaining(git, original, HEADS, REMOTES)).length) return false;
  }
  return copies.length > 0;
}
