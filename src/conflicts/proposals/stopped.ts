// The proposals for whatever git has stopped in, whoever started it.
import { readConfig } from '../../git/config';
import type { Git } from '../../git/git';
import { readCommit } from '../../git/log';
import type { Repository } from '../../git/repository';
import { cached } from '../../util/memoryCache';
import type { Layout } from '../../workflow/layout';
import { automaticTree } from '../automatic';
import type { Conflicts } from '../conflicts';
import { newerBranchOf, usualForStopped } from '../usual/stopped';
import { branchesBetween, findAdaptedCopies, type BranchAt } from './adaptedCopy';
import type { Proposal } from './proposal';
import { propose } from './propose';

/** What the workflow knows about the two sides. */
export interface Surroundings {
  /** The integration branch, where a pull request's branch stands in for it. */
  target?: string;
  isUpwards: boolean;
  /** Where an adapted copy may be. */
  between: BranchAt[];
}

export const surroundingsIn = (layout: Layout, conflicts: Conflicts): Surroundings => ({
  isUpwards: !!newerBranchOf(layout, conflicts),
  between: branchesBetween(layout, conflicts.situation.ours.name),
});

/** Also for the files that are resolved, so the answer stays the same until git moves on. */
export function proposeForStopped(
  repository: Repository,
  git: Git,
  stopped: Conflicts,
  surroundings: Surroundings,
): Promise<Proposal[]> {
  const { action, base, ours, theirs } = stopped.situation;
  const files = stopped.files.toSorted((a, b) => (a.path < b.path ? -1 : 1));
  const conflicts = new Map(files.map(({ path, stages }) => [path, stages]));
  const { target: name = ours.name, isUpwards, between } = surroundings;
  const key = JSON.stringify([git.cwd, action, ours.oid, theirs.oid, [...conflicts], surroundings]);
  return cached(`proposals ${key}`, async () => {
    if (!ours.oid || !conflicts.size) return [];
    const picked = action === 'cherry-pick' && theirs.oid ? await readCommit(git, theirs.oid) : undefined;
    return propose({
      repository,
      git,
      config: await readConfig(git),
      conflicts,
      target: { name, oid: ours.oid },
      incoming: theirs.name,
      base,
      source: theirs.oid,
      tree: (await automaticTree(git, stopped.situation)) ?? ours.oid,
      isUpwards,
      usual: isUpwards ? await usualForStopped(repository, git, stopped, name) : undefined,
      copies: picked && (await findAdaptedCopies(git, picked, between)),
    });
  });
}
