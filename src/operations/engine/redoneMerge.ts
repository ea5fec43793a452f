// When a merge is made again on newer parents, carries over what was done by hand the first time.
import { changedFiles } from '../../git/diff';
import { asRecords, type Git, type Oid } from '../../git/git';
import { mergeBase, mergedCommit, readCommit } from '../../git/log';
import { mergerFor, type Trial } from '../../git/merger';
import { pathsIn } from '../../git/objects';
import { editTree } from '../../git/staging';
import { required } from '../../util/required';
import type { StepContext } from './operation';

export interface Redone {
  tree: Oid;
  /** The files that `tree` has as they were settled or edited by hand. */
  carried: string[];
  /** The hand edits that no longer fit, outside the conflicts. */
  lost: string[];
}

async function pathsBetween(git: Git, from?: Oid, to?: Oid): Promise<Set<string>> {
  return new Set(from && to ? (await changedFiles(git, { from, to })).map(({ path }) => path) : []);
}

/**
 * A file that was touched by hand becomes the old result, plus what each parent has gained since. Unlike rerere, that
 * also keeps a deletion, a binary file, a change that was left out, and a fix beside the conflicts.
 */
export async function redoMerge(
  context: StepContext,
  old: Oid,
  [tip, source]: [Oid, Oid],
  trial: Trial,
): Promise<Redone> {
  const { git } = context;
  const commit = await readCommit(git, old);
  const [oldTip, oldSource] = [required(commit.parents[0], `the first parent of ${old}`), mergedCommit(commit)];
  const [merger, text] = [mergerFor(context), mergerFor(context, 'text')];
  const first = await merger.merge(oldTip, oldSource);
  const byHand = new Set([...first.conflicts, ...(await pathsBetween(git, first.tree, old))]);
  if (!byHand.size) return { tree: trial.tree, carried: [], lost: [] };

  const withTip = await text.threeWay(oldTip, tip, old);
  const withBoth = await text.threeWay(oldSource, withTip.tree, source);
  // Where the new tip has merged some of the source's news itself, it has had the last word on those.
  const news = await pathsBetween(git, oldSource, source);
  const merged = await pathsBetween(git, await mergeBase(git, oldTip, oldSource), await mergeBase(git, tip, source));
  const fits = (path: string): boolean =>
    !withTip.conflicts.includes(path) && !withBoth.conflicts.includes(path) && !(news.has(path) && merged.has(path));
  const carried = [...byHand].filter(fits);
  const edits = (await changedFiles(git, { from: trial.tree, to: withBoth.tree })).filter(({ path }) =>
    carried.includes(path),
  );
  return {
    tree: await editTree(git, trial.tree, edits),
    carried,
    lost: [...byHand].filter((path) => !fits(path) && !trial.conflicts.includes(path)),
  };
}

/** In a checkout where git has stopped at the merge, for the files that do not conflict anew. */
export async function loadCarried(git: Git, tree: Oid, paths: string[]): Promise<void> {
  const fromInput = ['--pathspec-from-file=-', '--pathspec-file-nul'];
  await git.run(['rm', '--quiet', '--force', '--ignore-unmatch', ...fromInput], { input: asRecords(paths) });
  const kept = await pathsIn(git, tree, paths);
  if (!kept.length) return;
  await git.run(['restore', `--source=${tree}`, '--staged', '--worktree', ...fromInput], { input: asRecords(kept) });
}
