// The usual resolutions in the Conflicts view, and the offer to make one a rule.
import type { UsualResolutions } from '../../conflicts/usual/advice';
import { newerBranchOf, usualForStopped } from '../../conflicts/usual/stopped';
import { explain } from '../../git/errors';
import { listed } from '../../util/words';
import { addToPolicy } from '../../workflow/policy/edit';
import { POLICY_FILE } from '../../workflow/policy/file';
import { inform, warn } from '../common/messages';
import { saveEditors } from '../repositories/editors';
import type { Session } from '../repositories/openRepository';

/** Missing unless the conflicts are those of a merge upwards. */
export function newerBranch({ operation, conflicts, snapshot }: Session): string | undefined {
  const step = operation?.plan.steps[operation.next];
  if (step?.kind === 'merge') return step.upwardsInto;
  return snapshot && conflicts && newerBranchOf(snapshot, conflicts);
}

export async function usualOf(session: Session): Promise<UsualResolutions> {
  const { conflicts, repository, git } = session;
  const branch = newerBranch(session);
  if (!conflicts || !branch) return new Map();
  const { ours, theirs } = conflicts.situation;
  return session.fact('usual', `${ours.oid} ${theirs.oid}`, () => usualForStopped(repository, git, conflicts, branch));
}

/** The files that were settled in each repository's waiting merges. The policy is not written in the middle of one. */
const settled = new WeakMap<Session, Set<string>>();

export function noteSettled(session: Session, paths: string[]): void {
  settled.set(session, new Set([...(settled.get(session) ?? []), ...paths]));
}

/** Asks once the merges are over. */
export function offerRule(session: Session): void {
  const paths = [...(settled.get(session) ?? [])];
  if (!paths.length || session.conflicts || session.operation || session.busy) return;
  settled.delete(session);
  const write = async (): Promise<void> => {
    await saveEditors(session.root, [POLICY_FILE]);
    // The same file has another version in its name on each branch.
    const globs = paths.map((path) => `/${path.replace(/\d+(\.\d+)+/g, '*')}`);
    await inform(addToPolicy(await session.fresh(), 'keepNewer', [...new Set(globs)]));
  };
  void inform(`Always keep the newer side of conflicts in ${listed(paths, 3)}, without stopping?`, {
    [`Write That to ${POLICY_FILE}`]: () => write().catch((error: Error) => warn(explain(error))),
  });
}
