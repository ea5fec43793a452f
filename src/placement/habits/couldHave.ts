// Which still older branches had the code of a change and did not get it. Only there did stopping short mean a choice.
import { unlessNotDownloaded } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { readObjects } from '../../git/objects';
import type { TimeSlicer } from '../../util/timeSlicer';
import { hashLine } from '../../workflow/copies/fingerprint';
import { kindOfPath } from '../change/paths';
import type { CommitFacts } from './commitFacts';
import type { BranchTip } from './lines';

const MOST_FILES = 3;

/** The commits most of whose lines the branch has. It never got them, so its tip still tells. */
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
