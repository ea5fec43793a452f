// The keys for the "when" clauses in package.json that follow from the repositories. Each holds if it does for any.
import type { Disposable } from 'vscode';
import { canContinue, canSkip } from '../conflicts/finish';
import { isBisecting } from '../git/state';
import { dismissedIds } from '../placement/audit/audit';
import { backportBranches } from '../placement/backports/board';
import { forkRemotes } from '../workflow/branches/forkRemotes';
import { activeBranches } from '../workflow/layout';
import type { Snapshot } from '../workflow/snapshot';
import type { App } from './app';
import { setContext } from './common/contextKeys';
import { outsideSources } from './operations/imports';
import { OpenRepository } from './repositories/openRepository';

const OF_HISTORY: Record<string, (snapshot: Snapshot) => unknown> = {
  hasVendor: (snapshot) => outsideSources(snapshot).length,
  hasRemote: ({ config }) => config.remotes.length,
  hasFork: forkRemotes,
  hasUnpushed: ({ integration }) => integration.some(({ ahead }) => ahead),
  hasPolicy: ({ team }) => team.text,
  hasDismissed: (snapshot) => dismissedIds(snapshot).length,
  isShallow: ({ shallow }) => shallow,
  hasTopics: ({ topics }) => topics.length,
  hasRemoteTopics: ({ topics }) => topics.some(({ local }) => !local),
  mergesUp: ({ integration }) => integration.some(({ mergesInto }) => mergesInto.length),
  takesBackports: (snapshot) => backportBranches(snapshot).length,
  hasOlder: (snapshot) => activeBranches(snapshot).length > 1,
  hasTesting: (snapshot) => activeBranches(snapshot).some(({ role }) => role === 'testing'),
};

const OF_FILES: Record<string, (repo: OpenRepository) => unknown> = {
  conflicts: ({ conflicts }) => conflicts,
  resolving: ({ conflicts }) => conflicts?.files.length,
  canContinue: ({ conflicts }) => conflicts && canContinue(conflicts.situation),
  canSkip: ({ conflicts }) => conflicts && canSkip(conflicts.situation),
  hasJournal: ({ entries }) => entries.some(({ status }) => status === 'done' || status === 'undone'),
  bisecting: ({ repository }) => isBisecting(repository.gitDir),
};

export function followRepositoryKeys({ repositories }: App): Disposable {
  return repositories.onDidChange(({ kind }) => {
    for (const [key, holds] of Object.entries(OF_FILES)) setContext(key, repositories.all.some(holds));
    if (kind !== 'history') return;
    const snapshots = repositories.all.flatMap(({ snapshot }) => snapshot ?? []);
    for (const [key, holds] of Object.entries(OF_HISTORY)) setContext(key, snapshots.some(holds));
  });
}
