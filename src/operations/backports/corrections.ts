// The later changes that say they repair a picked one, and that its branch would be without.
import { goOnWith } from '../../git/caught';
import { isMerge, messageOf, not, searchMessages, type Commit } from '../../git/log';
import { shortOid } from '../../git/refs';
import { callsItselfFollowUp, followedUpIn } from '../../placement/backports/followUps';
import { findPresence } from '../../placement/presence/findPresence';
import { hasChange } from '../../placement/presence/presence';
import { revertedCommits } from '../../workflow/commits/reverts';
import { mainline } from '../../workflow/layout';
import type { PlanBuilder } from '../plan/planBuilder';
import { idOf } from './changeNames';
import type { ChangeToPick } from './picker';

export interface Correction {
  commit: Commit;
  of: ChangeToPick;
}

const namesOf = ({ commit, request, number }: ChangeToPick): string[] => [
  ...[commit, ...(request?.members ?? [])].map(({ oid }) => shortOid(oid)),
  ...(number ? [number] : []),
];

/** One search for all the changes, which are oldest first. */
export async function findCorrections({ snapshot, git }: PlanBuilder, changes: ChangeToPick[]): Promise<Correction[]> {
  const [tip, oldest] = [mainline(snapshot)?.tip, changes[0]?.commit.oid];
  if (!tip || !oldest) return [];
  const texts = changes.flatMap(namesOf).flatMap((name) => (name.length < 7 ? [`#${name}`, `/pull/${name}`] : name));
  const later = await searchMessages(git, [tip, not(oldest)], [...texts, 'This reverts commit']).catch(goOnWith([]));
  const reverted = revertedCommits(later);
  return later.toReversed().flatMap((commit) => {
    const message = messageOf(commit);
    const isFix =
      callsItselfFollowUp(message) || /\b(fix|bug|crash|regress|broke|leak|use.after.free|overflow)/i.test(message);
    if (!isFix || isMerge(commit) || commit.reverts || reverted.some((id) => commit.oid.startsWith(id))) return [];
    const named = followedUpIn(message).map(shortOid);
    const of = changes.find(
      (change) => change.commit.oid !== commit.oid && namesOf(change).some((name) => named.includes(name)),
    );
    return of ? { commit, of } : [];
  });
}

/** For the changes that a branch has just been given. `onto` is that branch, or its request's. */
export async function warnAboutCorrections(
  builder: PlanBuilder,
  corrections: Correction[],
  { branch, onto }: { branch: string; onto: string },
  askedFor: (change: ChangeToPick) => string,
): Promise<void> {
  const { snapshot, git, plan } = builder;
  for (const { commit, of } of corrections) {
    if (hasChange(await findPresence(snapshot, git, commit, (await builder.source(onto)).oid))) continue;
    builder.warn(
      `${idOf(of)} was corrected by ${shortOid(commit.oid)} (${commit.subject}), which ${branch} would lack.`,
    );
    plan.prerequisites = [
      ...(plan.prerequisites ?? []),
      { branch, of: askedFor(of), commit: commit.oid, isCorrection: true },
    ];
  }
}
