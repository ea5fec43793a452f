// For a step whose changelog entries the user has asked to have moved.
import { withEntriesMoved } from '../../conflicts/proposals/movedEntries';
import { changedFiles } from '../../git/diff';
import type { Git, Oid } from '../../git/git';
import { probeObjects } from '../../git/objects';
import { editTree, type PathEntry } from '../../git/staging';
import { readTexts } from '../../placement/breaks/break';
import { kindOfPath } from '../../placement/change/paths';
import { misfiledUnder } from '../../syntax/changelog';
import { pathsOf } from '../../util/lists';
import type { Attempt } from './branchKind';

/** A changelog that conflicts has a proposal of its own. */
export async function movingEntries<T extends Pick<Attempt, 'tree' | 'conflicts' | 'carried'>>(
  git: Git,
  trial: T,
  commits: Record<'base' | 'changed' | 'target', Oid>,
): Promise<T> {
  const moved: PathEntry[] = [];
  for (const { path, mode, oid, oldOid } of await changedFiles(git, { from: commits.target, to: trial.tree })) {
    if (kindOfPath(path) !== 'changelog' || trial.conflicts.includes(path)) continue;
    const [{ oid: inSource = '' } = {}] = await probeObjects(git, [`${commits.changed}:${path}`]);
    const textOf = await readTexts(git, [oldOid, inSource, oid]);
    const isMisfiled = misfiledUnder(textOf(oldOid), textOf(inSource), textOf(oid)).length > 0;
    const mended = isMisfiled && (await withEntriesMoved(git, path, commits));
    if (mended) moved.push({ path, mode, oid: mended });
  }
  if (!moved.length) return trial;
  return { ...trial, tree: await editTree(git, trial.tree, moved), carried: pathsOf(moved) };
}
