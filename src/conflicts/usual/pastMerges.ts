// The project's recent merges upwards, with what each brought and what it took of that.
import { changesByCommit, type FileChange } from '../../git/diff';
import type { Git, Oid } from '../../git/git';
import { isMerge, readCommits, type Commit } from '../../git/log';
import { cached } from '../../util/memoryCache';
import { classify } from '../../workflow/branches/names';
import { mergeSubject } from '../../workflow/commits/messages';
import { Ancestry } from '../../workflow/graph/ancestry';
import { CommitGraph, NONE } from '../../workflow/graph/graph';

const COMMITS_READ = 3000;
const MOST_MERGES = 300;

export interface PastMerge {
  oid: Oid;
  /** Its parents, and their merge base. */
  newer: Oid;
  older: Oid;
  base: Oid;
  /** What the older branch had changed since the merge before. */
  brought: FileChange[];
  /** What the merge changed in the newer branch. */
  taken: FileChange[];
}

/** Those into the newer branch, newest first. */
export const readPastMerges = (git: Git, newer: Oid, older: Oid): Promise<PastMerge[]> =>
  cached(`past merges ${newer} ${older}`, () => read(git, newer, older));

async function read(git: Git, newer: Oid, older: Oid): Promise<PastMerge[]> {
  const commits = await readCommits(git, [newer, older], [`--max-count=${COMMITS_READ}`]);
  const graph = CommitGraph.of(commits);
  const [target, source] = [await Ancestry.of(graph, newer), await Ancestry.of(graph, older)];
  const isMergeUp = ({ oid, subject, parents: [, merged = ''] }: Commit): boolean => {
    const { from = '', into } = mergeSubject(subject);
    const kind = from === into ? undefined : classify(from)?.kind;
    const isFromOlder = source.isFirstParent(graph.find(merged)) || kind === 'line' || kind === 'stable';
    return target.isFirstParent(graph.find(oid)) && isFromOlder;
  };
  // The merge base is the first commit of the merged line that an earlier merge had brought.
  const baseOf = ({ oid, parents: [, merged = ''] }: Commit): Oid | undefined => {
    let node = graph.find(merged);
    while (node !== NONE && target.entry(node) === graph.find(oid)) node = graph.parent(node);
    return node === NONE ? undefined : graph.oid(node);
  };
  const merges = commits
    .filter((commit) => isMerge(commit) && isMergeUp(commit) && baseOf(commit))
    .slice(0, MOST_MERGES);
  if (!merges.length) return [];
  const [brought, taken] = await Promise.all([
    changesByCommit(
      git,
      merges.map((merge) => `${merge.parents[1]} ${baseOf(merge)}`),
    ),
    changesByCommit(
      git,
      merges.map(({ oid, parents }) => `${oid} ${parents[0]}`),
    ),
  ]);
  return merges.map((merge) => {
    const [first = '', merged = ''] = merge.parents;
    const changes = { brought: brought.get(merged) ?? [], taken: taken.get(merge.oid) ?? [] };
    return { oid: merge.oid, newer: first, older: merged, base: baseOf(merge) ?? '', ...changes };
  });
}
