// The usual resolutions in the Conflicts view, and the offer to make one a rule.
import type { UsualResolutions } from '../../conflicts/usual/advice';
import { newerBranchOf, usualForStopped } from '../../conflicts/usual/stopped';
import { explain } from '../../git/errors';
import { exactPattern } from '../../util/pathPatterns';
import { listed } from '../../util/words';
import { addToPolicy } from '../../workflow/policy/edit';
import { POLICY_FILE } from '../../workflow/policy/file';
import { inform, warn } from '../common/messages';
import type { OpenRepository } from '../repositories/openRepository';
import { saveEditors } from '../repositories/saving';

/** Missing unless the conflicts are those of a merge upwards. */
function newerBranch({ operation, conflicts, snapshot }: OpenRepository): string | undefined {
  const step = operation?.plan.steps[operation.next];
  if (step?.kind === 'merge') return step.upwardsInto;
  return snapshot && conflicts && newerBranchOf(snapshot, conflicts);
}

export async function usualOf(repo: OpenRepository): Promise<UsualResolutions> {
  const { conflicts, repository, git } = repo;
  const branch = newerBranch(repo);
  if (!conflicts || !branch) return new Map();
  const { ours, theirs } = conflicts.situation;
  return repo.fact('usual', `${ours.oid} ${theirs.oid}`, () => usualForStopped(repository, git, conflicts, branch));
}

/** The files that were settled in each repository's waiting merges. The policy is not written in the middle of one. */
const settled = new WeakMap<OpenRepository, Set<string>>();

export function noteSettled(repo: OpenRepository, paths: string[]): void {
  settled.set(repo, new Set([...(settled.get(repo) ?? []), ...paths]));
}

/** Asks once the merges are over. */
export function offerRule(repo: OpenRepository): void {
  const paths = [...(settled.get(repo) ?? [])];
  if (!paths.length || repo.conflicts || repo.operation || repo.busy) return;
  settled.delete(repo);
  const write = async (): Promise<void> => {
    await saveEditors(repo.root, [POLICY_FILE]);
    // The same file has another version in its name on each branch.
    const globs = paths.map((path) => exactPattern(path).replace(/\d+(\.\d+)+/g, '*'));
    await inform(addToPolicy(await repo.fresh(), 'keepNewer', [...new Set(globs)]));
  };
  void inform(`Always keep the newer side of conflicts in ${listed(paths, 3)}, without stopping?`, {
    [`Write That to ${POLICY_FILE}`]: () => write().catch((error: Error) => warn(explain(error))),
  });
}
