// Finds the changes that a branch could have had: it has the lines that they replace, and was not given them.
import { unlessNotDownloaded } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { readObjects } from '../../git/objects';
import type { TimeSlicer } from '../../util/timeSlicer';
import { hashLine } from '../../workflow/copies/fingerprint';
import { kindOfPath } from '../change/paths';
import type { CommitFacts } from './commitFacts';
import type { BranchTip } from './lines';

const MOST_FILES = 3;

/** The commits for which the branch's tip has most of the lines that they replace. */
export async function commitsWithLinesIn(
  git: Git,
  { tip }: Pick<BranchTip, 'tip'>,
  commits: ReadonlyMap<Oid, CommitFacts>,
  slicer: TimeSlicer,
  needsOnlyOne: (oid: Oid) => boolean = () => false,
): Promise<Set<Oid>> {
  const paths = [...new Set([...commits.values()].flatMap(tellingPaths))];
  const blobs = await readObjects(
    git,
    paths.map((path) => `${tip}:${path}`),
  ).catch(unlessNotDownloaded([]));
  const lines = new Set<number>();
  for (const [i, blob] of blobs.entries()) {
    if (blob?.type !== 'blob') continue;
    for (const line of blob.content.toString().split('\n')) lines.add(hashLine(paths[i] + line));
    await slicer.pause();
  }
  const hasLines = ([oid, { touched = [] }]: [Oid, CommitFacts]): boolean =>
    touched.filter((line) => lines.has(line)).length > (needsOnlyOne(oid) ? 0 : touched.length / 2);
  return new Set([...commits].filter(hasLines).map(([oid]) => oid));
}

function tellingPaths({ paths, touched }: CommitFacts): string[] {
  const source = paths.filter((path) => kindOfPath(path) === 'source');
  return touched?.length ? (source.length ? source : paths).slice(0, MOST_FILES) : [];
}
