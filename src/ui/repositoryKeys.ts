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
import type { ContextKey } from './common/offers';
import { outsideSources } from './operations/imports';
import type { OpenRepository } from './repositories/openRepository';
import { isOn } from './repositories/settings';

type Tests<Subject> = Partial<Record<ContextKey, (subject: Subject) => unknown>>;

const OF_HISTORY: Tests<Snapshot> = {
  hasVendor: (snapshot) => outsideSources(snapshot).length,
  hasRemote: ({ config }) => config.remotes.length,
  hasFork: forkRemotes,
  hasUnpushed: ({ integration }) => integration.some(({ ahead }) => ahead),
  hasPolicy: ({ team }) => team.text,
  hasDismissed: (snapshot) => dismissedIds(snapshot).length,
  isShallow: ({ shallow }) => shallow,
  hasTopics: ({ topics }) => topics.length,
  hasLocalTopics: ({ topics }) => topics.some(({ local }) => local),
  showsTopics: ({ topics }) => topics.some(({ local }) => local || isOn('showRemoteTopics')),
  hidesTopics: ({ topics }) => !isOn('showRemoteTopics') && topics.some(({ local }) => !local),
  mergesUp: ({ integration }) => integration.some(({ mergesInto }) => mergesInto.length),
  takesBackports: (snapshot) => backportBranches(snapshot).length,
  hasOlder: (snapshot) => activeBranches(snapshot).length > 1,
  hasTesting: (snapshot) => activeBranches(snapshot).some(({ role }) => role === 'testing'),
};

const OF_FILES: Tests<OpenRepository> = {
  operation: ({ waiting }) => waiting,
  stopped: ({ waiting, conflicts }) => waiting ?? conflicts,
  conflicts: ({ conflicts }) => conflicts,
  resolving: ({ conflicts }) => conflicts?.files.length,
  canContinue: ({ waiting, conflicts }) => waiting ?? (conflicts && canContinue(conflicts.situation)),
  canSkip: ({ waiting, conflicts }) => waiting ?? (conflicts && canSkip(conflicts.situation)),
  hasJournal: ({ entries }) => entries.some(({ status }) => status === 'done' || status === 'undone'),
  bisecting: ({ repository }) => isBisecting(repository.gitDir),
};

function setKeys<Subject>(tests: Tests<Subject>, subjects: Subject[]): void {
  for (const [key, holds] of Object.entries(tests)) setContext(key as ContextKey, subjects.some(holds));
}

export function followRepositoryKeys({ repositories }: App): Disposable {
  return repositories.onDidChange(({ kind }) => {
    setKeys(OF_FILES, repositories.all);
    if (kind === 'history')
      setKeys(
        OF_HISTORY,
        repositories.all.flatMap(({ snapshot }) => snapshot ?? []),
      );
  });
}
