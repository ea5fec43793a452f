// The habits as they stood at the last release. What has come since is being decided, and must not count as refused.
import { CacheFile } from '../../git/cacheFile';
import type { Git } from '../../git/git';
import type { Layout } from '../../workflow/layout';
import type { FactStore, Progress } from '../habits/commitFacts';
import type { Habits } from '../habits/habits';
import { readHistory } from '../habits/history';
import { HABITS_VERSION } from '../habits/store';
import { branchesToLearn, sourcesOf } from '../habits/subjects';
import { train } from '../habits/train';

interface ReleaseHabitsCache {
  key: string;
  habits: Habits;
}

const fileOf = ({ repository }: Layout): CacheFile<ReleaseHabitsCache> =>
  new CacheFile(repository, 'release-habits', HABITS_VERSION);

/** However old they are, for a first look that cannot wait. */
export const keptReleaseHabits = (layout: Layout): Habits | undefined => fileOf(layout).read()?.habits;

/** `until` is the time of the release. Where too little came before it, the whole history counts. */
export async function learnReleaseHabits(
  layout: Layout,
  git: Git,
  until: number,
  progress: Progress,
  store: FactStore,
): Promise<Habits | undefined> {
  const [branches] = branchesToLearn(layout);
  if (!branches) return undefined;
  const { settings, key: everything } = sourcesOf(layout);
  const untilRelease = `${settings} ${until}`;
  const file = fileOf(layout);
  const kept = file.read();
  if (kept && [untilRelease, everything].includes(kept.key)) return kept.habits;

  const history = await readHistory(git, branches, store, progress);
  await store.save();
  const changes = history.changes.filter(({ time }) => time <= until);
  const released = await train(layout, branches.mainline.name, { ...history, changes });
  const habits = released ?? (await train(layout, branches.mainline.name, history));
  // The board quotes no precedents, and they are most of the file.
  if (habits) await file.write({ key: released ? untilRelease : everything, habits: { ...habits, precedents: [] } });
  return habits;
}
