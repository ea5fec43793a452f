// Finds the changes that a branch could have had: it has the lines that they replace, and was not given them.
import { unlessNotDownloaded } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { namesAt, readObjects } from '../../git/objects';
import type { TimeSlicer } from '../../util/timeSlicer';
import { hashLine } from '../../workflow/copies/fingerprint';
import { kindOfPath } from '../change/paths';
import type { OlderBranch } from '../reach/olderBranch';
import type { CommitFacts } from './commitFacts';
import type { BranchTip } from './lines';

const MOST_FILES = 3;

/** Hashes of the branch's lines in the files that the commits change. `older` lets it follow renames. */
export async function readLinesOf(
  git: Git,
  { tip }: Pick<BranchTip, 'tip'>,
  commits: ReadonlyMap<Oid, CommitFacts>,
  slicer: TimeSlicer,
  older?: OlderBranch,
): Promise<Set<number>> {
  const files = new Map([...commits].flatMap(([oid, facts]) => tellingPaths(facts).map((path) => [path, oid])));
  const blobs = await readObjects(git, namesAt(tip, files.keys())).catch(unlessNotDownloaded([]));
  const lines = new Set<number>();
  const addLines = async (path: string, text: string): Promise<void> => {
    const ofPath = hashLine(path);
    for (const line of text.split('\n')) lines.add(hashLine(line, ofPath));
    await slicer.pause();
  };
  const absent = new Map<string, string>();
  for (const [i, [path, commit]] of [...files].entries()) {
    const blob = blobs[i];
    if (blob?.type === 'blob') await addLines(path, blob.content.toString());
    else absent.set(path, `${commit}^:${path}`);
  }
  for (const [path, text] of (await older?.readRenamed(absent).catch(unlessNotDownloaded([]))) ?? [])
    await addLines(path, text);
  return lines;
}

/** The share of the lines that a commit replaces which are among `lines`. */
export const shareOfLines = ({ touched = [] }: Pick<CommitFacts, 'touched'>, lines: ReadonlySet<number>): number =>
  touched.filter((line) => lines.has(line)).length / Math.max(1, touched.length);

function tellingPaths({ paths, touched }: CommitFacts): string[] {
  const source = paths.filter((path) => kindOfPath(path) === 'source');
  return touched?.length ? (source.length ? source : paths).slice(0, MOST_FILES) : [];
}
