// What git itself made of a conflict, before anyone edited it.
import type { Git, Oid } from '../git/git';
import { mergeBlobs } from '../git/mergeFile';
import { probeObjects, writeBlob } from '../git/objects';
import { isRegular, type Conflict } from './conflicts';
import { markerSize } from './markers';
import type { Situation } from './situation';

/** Git's result for all the files, where it has recorded one. */
export async function automaticTree(git: Git, { action }: Situation): Promise<Oid | undefined> {
  // `git am` and `checkout --merge` do not write AUTO_MERGE, so an older one may be lying around.
  return action === 'am' || action === 'other' ? undefined : (await probeObjects(git, ['AUTO_MERGE']))[0]?.oid;
}

/** A blob id, or undefined where git left no file. */
export async function automaticResult(
  git: Git,
  situation: Situation,
  { path, stages }: Conflict,
): Promise<Oid | undefined> {
  const tree = await automaticTree(git, situation);
  const [recorded] = await probeObjects(git, tree ? [`${tree}:${path}`] : []);
  if (recorded?.type === 'blob') return recorded.oid;
  const { 1: base, 2: ours, 3: theirs } = stages;
  if (!ours || !theirs || !isRegular(ours.mode) || !isRegular(theirs.mode)) return (ours ?? theirs)?.oid;
  const labels = ['HEAD', 'base', situation.theirs.role.replace(/^being applied: /, '')].flatMap((label) => [
    '-L',
    label,
  ]);
  const merged = await mergeBlobs(git, ours.oid, base?.oid, theirs.oid, [
    `--marker-size=${await markerSize(git, path)}`,
    ...labels,
  ]);
  return merged ? writeBlob(git, merged) : ours.oid;
}
