// Learns which changes this project puts on older branches, and how far back.
import type { Git } from '../../git/git';
import type { Layout } from '../../workflow/layout';
import { FactStore, type Progress } from './commitFacts';
import { isSettled } from './examples';
import { readHistory } from './history';
import { habitsFile, type Learned } from './store';
import { branchesToLearn, sourcesOf } from './subjects';
import { train } from './train';

/** Brings the kept habits up to date. Only commits that were not read before are opened. */
export async function learn(
  layout: Layout,
  progress: Progress = () => undefined,
  git: Git = layout.repository.git,
): Promise<Learned> {
  const sources = sourcesOf(layout);
  const file = habitsFile(layout.repository);
  const kept = file.readShared();
  if (kept?.key === sources.key) return kept;

  const learned: Learned = { ...sources, habits: [], changes: 0, wentOlder: 0 };
  const store = new FactStore(layout.repository, layout.config.partialClone);
  for (const [i, branches] of branchesToLearn(layout).entries()) {
    const history = await readHistory(git, branches, store, progress);
    const habits = await train(layout, branches.mainline.name, history);
    if (habits) learned.habits.push(habits);
    if (i > 0) continue;
    learned.changes = history.changes.filter((each) => each.outcome || isSettled(each)).length;
    learned.wentOlder = history.changes.filter(({ outcome }) => outcome).length;
  }
  await store.save();
  await file.write(learned);
  return learned;
}
