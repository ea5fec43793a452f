// Settles the conflicts that rerere cannot record, such as a deleted or a binary file, as an earlier merge did.
import { isRegular } from '../../conflicts/conflicts';
import { insideConflicts } from '../../conflicts/markers';
import type { Git, Oid } from '../../git/git';
import { describeCommits } from '../../git/log';
import { mergeBlobs } from '../../git/mergeFile';
import { mergerFor, type Trial } from '../../git/merger';
import { entriesIn, writeBlob } from '../../git/objects';
import { ABSENT, editTree, type PathEntry, type Stages } from '../../git/staging';
import { pathsOf } from '../../util/lists';
import type { StepContext } from './operation';

/** The same two topics may now be merged in the other order. */
const sidesOf = ({ 1: base, 2: ours, 3: theirs }: Stages): string =>
  [base?.oid, [ours?.oid, theirs?.oid].sort()].join();

/** Where one side has deleted the file, the other may have gone on changing it since. */
async function asBefore(git: Git, now: Stages, before: Stages, result: PathEntry): Promise<PathEntry | undefined> {
  if (sidesOf(now) === sidesOf(before)) return result;
  const isDeletion = (stages: Stages): boolean => !!stages[1] && !stages[2] !== !stages[3];
  const [kept, keptBefore] = [now[2] ?? now[3], before[2] ?? before[3]];
  if (!isDeletion(now) || !isDeletion(before) || !kept || !keptBefore) return undefined;
  if (result.mode === ABSENT) return result;
  if (result.oid === keptBefore.oid) return { ...result, ...kept };
  const text = isRegular(kept.mode) && (await mergeBlobs(git, kept.oid, keptBefore.oid, result.oid, []));
  const isClean = text && !insideConflicts(text.toString('latin1').split('\n')).includes(true);
  return isClean ? { ...result, oid: await writeBlob(git, text) } : undefined;
}

/** The trial without the conflicts that one of the merges has had too, and their paths. The latest merge counts. */
export async function reuseWholeFiles(
  context: StepContext,
  trial: Trial,
  merges: Oid[],
): Promise<{ trial: Trial; paths: string[] }> {
  const { git } = context;
  const open = new Map(trial.stages);
  const entries: PathEntry[] = [];
  for (const { oid, parents } of await describeCommits(git, merges.toReversed())) {
    const [ours, theirs] = parents;
    if (!ours || !theirs || !open.size) continue;
    const { stages } = await mergerFor(context).merge(ours, theirs);
    const paths = [...open.keys()].filter((path) => stages.has(path));
    for (const result of await entriesIn(git, oid, paths)) {
      const [now = {}, before = {}] = [open.get(result.path), stages.get(result.path)];
      const entry = await asBefore(git, now, before, result);
      if (!entry) continue;
      entries.push(entry);
      open.delete(entry.path);
    }
  }
  const paths = pathsOf(entries);
  const conflicts = trial.conflicts.filter((path) => !paths.includes(path));
  return { trial: { ...trial, tree: await editTree(git, trial.tree, entries), conflicts, stages: open }, paths };
}
