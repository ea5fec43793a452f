import { CacheFile } from '../git/cacheFile';
import { goOnWith } from '../git/caught';
import { startDetached } from '../git/detached';
import { habitsFile, type Learned } from '../placement/habits/store';
import { branchesToLearn, isStale } from '../placement/habits/subjects';
import { isRunning } from '../util/isRunning';
import { count } from '../util/words';
import { mainline, stableBranches, type Layout } from '../workflow/layout';
import { parse } from './arguments';
import { readLayout } from './repository';
import { print, printJson, progress, warn, type ExitCode } from './terminal';

const LONGEST_LEARNING_MS = 600_000;

export async function learnCommand(args: string[]): Promise<ExitCode> {
  const { values } = parse('learn', args);
  const layout = await readLayout(values.branches);
  const learned = await learnWithProgress(layout);
  const { changes, wentOlder, habits } = learned;
  printJson({ changes, wentOlder, habits: habits.length > 0 });
  print(summarise(layout, learned));
  return 0;
}

export async function learnWithProgress(layout: Layout): Promise<Learned> {
  const learned = await (await import('../placement/habits/learn')).learn(layout, showLearning);
  if (habitsFile(layout.repository).readShared()?.key !== learned.key)
    warn('What was learned could not be kept. Check that the git directory can be written to.');
  return learned;
}

export function summarise(layout: Layout, { changes, wentOlder, habits }: Learned): string {
  if (stableBranches(layout).length < 2)
    return `There is nothing to learn: no branch is maintained beside ${mainline(layout)?.name ?? 'this one'}.`;
  const read = `Of ${count(changes, 'recent change')} that could have gone to an older branch, ${wentOlder} did.`;
  return habits.length
    ? `${read} The warning now follows these habits.`
    : `${read} That is too little to learn from, so the warning goes by the general rules.`;
}

export const showLearning = (done: number, total: number): void => progress(`Reading commits: ${done} of ${total}`);

/** Learns from the commits that came since, in a clone that has learned before. The old habits serve if that fails. */
export async function catchUp(layout: Layout): Promise<void> {
  if (!habitsFile(layout.repository).exists() || !(await isStale(layout))) return;
  await (await import('../placement/habits/learn')).learn(layout, showLearning).catch(goOnWith(undefined));
}

/** Leaves the learning to a process of its own, so that no commit waits for it. */
export async function catchUpInBackground(layout: Layout): Promise<void> {
  if (!branchesToLearn(layout).length || !(await isStale(layout))) return;
  const marker = new CacheFile<{ pid: number; started: number }>(layout.repository, 'learning', 1);
  const running = marker.read();
  if (running && Date.now() - running.started < LONGEST_LEARNING_MS && isRunning(running.pid)) return;
  const pid = startDetached(__filename, ['learn']);
  if (pid) await marker.write({ pid, started: Date.now() });
}
