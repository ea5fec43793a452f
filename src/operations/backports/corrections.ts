// The later changes that say they repair a picked one, and that its branch would be without.
import { goOnWith } from '../../git/caught';
import { isMerge, messageOf, not, matchMessages, type Commit } from '../../git/log';
import { shortOid, withSubject } from '../../git/refs';
import { callsItselfFollowUp, followedUpIn } from '../../placement/backports/followUps';
import { findPresence } from '../../placement/presence/findPresence';
import { hasChange } from '../../placement/presence/presence';
import { REVERT_WORDS, revertedCommits } from '../../workflow/commits/reverts';
import { mainline } from '../../workflow/layout';
import type { PlanBuilder } from '../plan/planBuilder';
import { idOf } from './changeNames';
import { commitsOf, type ChangeToPick } from './picker';

export interface Correction {
  commit: Commit;
  of: ChangeToPick;
}

const namesOf = (change: ChangeToPick): string[] => [
  idOf(change),
  ...commitsOf(change).map(({ oid }) => shortOid(oid)),
];

/** One search for all the changes, which are oldest first. */
export async function findCorrections(
  { snapshot, git }: Pick<PlanBuilder, 'snapshot' | 'git'>,
  changes: ChangeToPick[],
): Promise<Correction[]> {
  const [tip, oldest] = [mainline(snapshot)?.tip, changes[0]?.commit.oid];
  if (!tip || !oldest) return [];
  const names = changes.flatMap(namesOf).map((name) => name.replace(/^[#!]/, '[#!/]'));
  const later = await matchMessages(git, [tip, not(oldest)], [...new Set(names), ...REVERT_WORDS]).catch(goOnWith([]));
  const reverted = revertedCommits(later);
  return later.toReversed().flatMap((commit) => {
    const message = messageOf(commit);
    const isFix =
      callsItselfFollowUp(message) || /\b(fix|bug|crash|regress|broke|leak|use.after.free|overflow)/i.test(message);
    if (!isFix || isMerge(commit) || commit.reverts || reverted.some((id) => commit.oid.startsWith(id))) return [];
    const named = followedUpIn(message).map((id) => (/^[#!]/.test(id) ? id : shortOid(id)));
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
    builder.warn(`${idOf(of)} was corrected by ${withSubject(commit)}, which ${branch} would lack.`);
    plan.prerequisites = [
      ...(plan.prerequisites ?? []),
      { branch, of: askedFor(of), commit: commit.oid, isCorrection: true },
    ];
  }
}
