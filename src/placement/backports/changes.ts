// The mainline's changes since the maintained branches were cut, and what each of those branches has got since.
import type { Git, Oid } from '../../git/git';
import { isMerge, readCommits, type Commit } from '../../git/log';
import { append } from '../../util/lists';
import type { TimeSlicer } from '../../util/timeSlicer';
import { Ancestry } from '../../workflow/graph/ancestry';
import { CommitGraph } from '../../workflow/graph/graph';
import type { BranchStatus } from '../../workflow/snapshot';

/** One commit of the mainline itself: a merged pull request, or a change that came alone. */
export interface Change {
  commit: Commit;
  /** The commits that it consists of, oldest first, without merges. */
  members: Commit[];
}

export interface Side {
  branch: BranchStatus;
  contains: (commit: Commit) => boolean;
  /** What the mainline lacks, newest first. */
  own: Commit[];
}

/** Newest first. With `since`, only the commits after that time are read. */
export async function readChanges(
  git: Git,
  main: BranchStatus,
  branches: BranchStatus[],
  slicer: TimeSlicer,
  since?: number,
): Promise<{ changes: Change[]; sides: Side[] }> {
  const [oldest = main] = branches;
  const revs = [`${main.tip}...${oldest.tip}`, ...branches.map(({ tip }) => tip)];
  const commits = await readCommits(git, revs, since ? [`--max-age=${since}`] : []);
  await slicer.pause(true);
  const graph = CommitGraph.of(commits);
  const mainline = await Ancestry.of(graph, main.tip, slicer);
  const reaches = (ancestry: Ancestry, { oid }: Commit): boolean => ancestry.reaches(graph.find(oid));
  const members = new Map<Oid, Commit[]>();
  for (const commit of commits.toReversed()) {
    if (!isMerge(commit) && reaches(mainline, commit))
      append(members, graph.oid(mainline.entry(graph.find(commit.oid))), commit);
  }
  const changes = commits.flatMap((commit) => {
    const own = members.get(commit.oid);
    return own && commit.parents.length ? { commit, members: own } : [];
  });
  const sides: Side[] = [];
  for (const branch of branches) {
    const ancestry = await Ancestry.of(graph, branch.tip, slicer);
    const own = commits.filter((commit) => reaches(ancestry, commit) && !reaches(mainline, commit));
    sides.push({ branch, own, contains: (commit) => reaches(ancestry, commit) });
  }
  return { changes: changes.filter(({ commit }) => !sides[0]?.contains(commit)), sides };
}
