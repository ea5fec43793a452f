// The offer to make a usual resolution a rule.
import { explain } from '../../git/errors';
import { exactPattern } from '../../util/pathPatterns';
import { listed } from '../../util/words';
import { addToPolicy } from '../../workflow/policy/edit';
import { POLICY_FILE } from '../../workflow/policy/file';
import { inform, warn } from '../common/messages';
import type { OpenRepository } from '../repositories/openRepository';
import { saveEditors } from '../repositories/saving';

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
