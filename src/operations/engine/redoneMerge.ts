// When a merge is made again on newer parents, carries over what was done by hand the first time.
import { lackedBy, type HandLines } from '../../conflicts/unintended';
import { areBothFiles } from '../../conflicts/conflicts';
import { insideConflicts, markerSize } from '../../conflicts/markers';
import { changedFiles } from '../../git/diff';
import type { Git, Oid } from '../../git/git';
import { mergeBase, readCommit } from '../../git/log';
import { mergeBlobs, mergeTexts } from '../../git/mergeFile';
import { mergerFor, type Merger, type Trial } from '../../git/merger';
import { entriesIn, readObjects, writeBlob } from '../../git/objects';
import { resolveRev } from '../../git/refs';
import {
  ABSENT,
  editTree,
  mergedMode,
  readUnmerged,
  setIndexEntries,
  type PathEntry,
  type Stages,
} from '../../git/staging';
import { resetPaths } from '../../uncommitted/workTree';
import { pathsOf } from '../../util/lists';
import type { Attempt } from './branchKind';
import { readMergeEdits, type FileEdit } from './mergeEdits';
import type { StepContext } from './operation';

export type Redone = Pick<Attempt, 'tree' | 'conflicts' | 'carried' | 'carriedStages' | 'handLines' | 'lost'>;

const EARLIER = 'your earlier merge';

interface NewParents {
  tip: Oid;
  source: Oid;
  /** For the markers. */
  label: string;
}

/** The old result with what one parent has gained, and then with what the other has. */
type Order = [first: Trial, second: Trial];

/** Both orders give the same where nothing clashes. Where one parent does, it has to come last. */
async function withNews(text: Merger, old: Oid, [oldTip, oldSource]: [Oid, Oid], now: NewParents): Promise<Order[]> {
  const { git } = text;
  const [oldBase, base] = [await mergeBase(git, oldTip, oldSource), await mergeBase(git, now.tip, now.source)];
  // Where the new tip has merged some of the source's news itself, it has had the last word on those.
  const known = oldBase && base && base !== oldBase ? (await text.threeWay(oldBase, oldSource, base)).tree : oldSource;
  const withTip = await text.threeWay(oldTip, now.tip, old);
  const tipFirst: Order = [withTip, await text.threeWay(known, withTip.tree, now.source)];
  if (!withTip.conflicts.length) return [tipFirst];
  const withSource = await text.threeWay(known, old, now.source);
  return [tipFirst, [withSource, await text.threeWay(oldTip, now.tip, withSource.tree)]];
}

/** Markers around the lines on which the stages differ. Undefined unless they are text. */
async function marked(
  git: Git,
  path: string,
  stages: Stages,
  [current, incoming]: string[],
): Promise<PathEntry | undefined> {
  const { 1: base, 2: ours, 3: theirs } = stages;
  if (!ours || !theirs || !areBothFiles(stages)) return undefined;
  const labels = [current, 'base', incoming].flatMap((each = '') => ['-L', each]);
  const options = [`--marker-size=${await markerSize(git, path)}`, ...labels];
  const text = await mergeBlobs(git, ours.oid, base?.oid, theirs.oid, options);
  return text && { path, mode: mergedMode(base, ours, theirs), oid: await writeBlob(git, text) };
}

/** Git's fresh result, with those of the edits that fit it. */
async function withEditsAlone(git: Git, fresh: PathEntry, { texts }: FileEdit): Promise<PathEntry | undefined> {
  const [blob] = texts && fresh.mode !== ABSENT ? await readObjects(git, [fresh.oid]) : [];
  const text = texts && blob && (await mergeTexts(git, blob.content, texts.automatic, texts.edited, ['--ours']));
  return text && { ...fresh, oid: await writeBlob(git, text) };
}

async function linesOutsideConflicts(git: Git, { oid }: PathEntry): Promise<Set<string>> {
  const lines = (await readObjects(git, [oid]))[0]?.content.toString().split('\n') ?? [];
  const inside = insideConflicts(lines);
  return new Set(lines.filter((_, i) => !inside[i]).map((line) => line.trim()));
}

async function newNames(git: Git, moves: [from: Oid, to: Oid][]): Promise<Map<string, string>> {
  const names = new Map<string, string>();
  for (const [from, to] of moves)
    for (const { oldPath, path } of await changedFiles(git, { from, to }, true))
      if (path !== oldPath) names.set(oldPath, path);
  return names;
}

/**
 * A file that was touched by hand becomes the old result, plus what each parent has gained since. Unlike rerere, that
 * also keeps a deletion, a binary file, a change that was left out, and a fix beside the conflicts. Where the news
 * clashes with it, the old result is one side of the conflict, so only those lines are marked.
 */
export async function redoMerge(context: StepContext, old: Oid, now: NewParents, trial: Trial): Promise<Redone> {
  const { git } = context;
  const { parents, touched, edits } = await readMergeEdits(mergerFor(context), await readCommit(git, old));
  if (!touched.length) return { tree: trial.tree, conflicts: trial.conflicts };
  const orders = await withNews(mergerFor(context, 'text'), old, parents, now);
  const names = await newNames(git, [
    [parents[0], now.tip],
    [parents[1], now.source],
  ]);
  const paths = touched.map((path) => names.get(path) ?? path);
  const fresh = await entriesIn(git, trial.tree, paths);
  const results = await Promise.all(orders.map(([, { tree }]) => entriesIn(git, tree, paths)));

  const entries: PathEntry[] = [];
  const carriedStages = new Map<string, Stages>();
  const handLines: HandLines = [];
  const unsure: HandLines = [];
  for (const [i, path] of paths.entries()) {
    const edit = edits.get(touched[i] ?? '');
    const at = orders.findIndex(([first]) => !first.conflicts.includes(path));
    const [clash, fitting] = [orders[at]?.[1].stages.get(path), results[at]?.[i]];
    if (fitting && !clash) {
      entries.push(fitting);
      continue;
    }
    const again = clash && (await marked(git, path, clash, at ? ['HEAD', EARLIER] : [EARLIER, now.label]));
    const own = fresh[i];
    const entry = again ?? (edit && own && (await withEditsAlone(git, own, edit)));
    const stages = again ? clash : trial.stages.get(path);
    if (entry) entries.push(entry);
    if (entry && stages) carriedStages.set(path, stages);
    if (!edit) continue;
    const present = entry && stages ? await linesOutsideConflicts(git, entry) : new Set();
    handLines.push([path, edit.lines.filter((line) => present.has(line))]);
    if (!again) unsure.push([path, edit.lines]);
  }
  const tree = await editTree(git, trial.tree, entries);
  const carried = pathsOf(entries);
  const conflicts = [
    ...new Set([...trial.conflicts.filter((path) => !carried.includes(path)), ...carriedStages.keys()]),
  ];
  // An edit that adds no line cannot be looked for.
  const lost = [...(await lackedBy(git, tree, unsure)), ...unsure.filter(([, lines]) => !lines.length)];
  return { tree, conflicts, carried, carriedStages, handLines, lost };
}

/** In a checkout where git has stopped at the merge. AUTO_MERGE follows, so that restoring a conflict gives this again. */
export async function loadCarried(git: Git, { tree, carried = [], carriedStages }: Redone): Promise<void> {
  const entries = await entriesIn(git, tree, carried);
  const unmerged = await readUnmerged(git);
  await resetPaths(git, entries);
  for (const [path, stages] of carriedStages ?? []) await setIndexEntries(git, path, stages, tree.length);
  const automatic = await resolveRev(git, 'AUTO_MERGE');
  const restorable = entries.filter(({ path }) => carriedStages?.has(path) || !unmerged.has(path));
  if (automatic) await git.run(['update-ref', '--no-deref', 'AUTO_MERGE', await editTree(git, automatic, restorable)]);
}
