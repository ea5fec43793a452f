// Keeps the habits under the git directory, for every check that follows.
import { CacheFile } from '../../git/cacheFile';
import type { Oid } from '../../git/git';
import type { Repository } from '../../git/repository';
import { mainline, type Layout } from '../../workflow/layout';
import type { Habits } from './habits';

/** Raise it when the signs, the general weights or the training change. */
export const HABITS_VERSION = 3;

export interface Learned {
  /** A hash of the branches' names, the policy and the answers that it was learned from. */
  settings: string;
  tips: Oid[];
  /** A hash of both. */
  key: string;
  /** For the mainline, and for each stable branch after it. None where the history is too thin. */
  habits: Habits[];
  /** What was read for the mainline. */
  changes: number;
  wentOlder: number;
}

export const habitsFile = (repository: Repository): CacheFile<Learned> =>
  new CacheFile(repository, 'habits', HABITS_VERSION);

/** The mainline's habits cover the branches below it too. A branch for a later version has its own. */
export function habitsFor(layout: Layout, base: string): Habits | undefined {
  const names = layout.integration.map(({ name }) => name);
  const main = mainline(layout)?.name ?? base;
  const top = names.indexOf(base) > names.indexOf(main) ? base : main;
  return habitsFile(layout.repository)
    .readShared()
    ?.habits.find(({ branch }) => branch === top);
}
