// The branch of a backport's pull request: that of an open request for the same change, or else a new one.
import type { Oid } from '../../git/git';
import { not, readCommits, type Commit } from '../../git/log';
import { HEADS, refsContaining, REMOTES, resolveRev } from '../../git/refs';
import { findPresence } from '../../placement/presence/findPresence';
import { hasChange } from '../../placement/presence/presence';
import { pickedFrom } from '../../workflow/copies/claims';
import type { PlanBuilder } from '../plan/planBuilder';
import { earlierBranches, openCopies, restartAt, resumeBranch } from '../pullRequests/earlier';
import { startRequestBranch } from '../pullRequests/requests';
import { commitsOf, type ChangeToPick } from './picker';
import { backportBranch, backportFolder } from './requestText';

export interface BackportBranch {
  head: string;
  /** It belongs to a request that is still open. */
  isResumed?: boolean;
  /** The changes that it has a copy of. */
  held: ChangeToPick[];
}

const isCopyOf = (change: ChangeToPick, copy: Commit): boolean =>
  commitsOf(change).some(({ oid }) => pickedFrom(copy).includes(oid));

/** `asked` are among `changes`, which also has what they need first. */
export async function startBackportBranch(
  builder: PlanBuilder,
  base: string,
  asked: ChangeToPick[],
  changes: ChangeToPick[],
): Promise<BackportBranch> {
  const wanted = backportBranch(base, asked);
  const published = await builder.published(base);
  for (const branch of await earlierBranches(builder, base, wanted, backportFolder(base))) {
    const tips = openCopies(branch);
    const own = tips.length ? await readCommits(builder.git, [...tips, not(published.oid)], ['--no-merges']) : [];
    const holds = (change: ChangeToPick): boolean => own.some((copy) => isCopyOf(change, copy));
    if (await isAwaited(builder, asked.filter(holds), published.oid)) {
      // With one request for each change, two of them may lead to the same branch.
      if (!(HEADS + branch.name in builder.plan.expect)) await resumeBranch(builder, branch);
      return { head: branch.name, isResumed: true, held: changes.filter(holds) };
    }
    if (branch.local && (await isOutdated(builder, own, asked))) {
      builder.warn(`${branch.name} has an earlier version of this change, which the new one replaces.`);
      await restartAt(builder, branch.name, published);
      return { head: branch.name, isResumed: true, held: [] };
    }
  }
  return { head: await startRequestBranch(builder, base, wanted), held: [] };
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
