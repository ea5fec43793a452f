// The mainline's changes since the maintained branches were cut, and what each of those branches has got since.
import type { Git, Oid } from '../../git/git';
import { isMerge, listCommits, messageOf, not, readCommits, type Commit } from '../../git/log';
import { append } from '../../util/lists';
import { perObject } from '../../util/memoryCache';
import type { TimeSlicer } from '../../util/timeSlicer';
import { mentionsRevert } from '../../workflow/commits/reverts';
import { titleOf } from '../../workflow/copies/claims';
import { Ancestry } from '../../workflow/graph/ancestry';
import { CommitGraph, type Node } from '../../workflow/graph/graph';
import type { BranchStatus } from '../../workflow/snapshot';
import { OlderBranch } from '../reach/olderBranch';

/** One commit of the mainline itself: a merged pull request, or a change that came alone. */
export interface MainlineChange {
  commit: Commit;
  /** The commits that it consists of, oldest first, without merges. */
  members: Commit[];
}

export function messageFor({ commit, members }: MainlineChange): string {
  const [only] = members;
  if (only && members.length === 1) return messageOf(only);
  return [isMerge(commit) ? titleOf(commit) : commit.subject, ...members.map(messageOf)].join('\n\n');
}

export interface Maintained {
  branch: BranchStatus;
  files: OlderBranch;
  /** The change is in the branch's history as it is, and not as a copy. */
  contains: (change: MainlineChange) => boolean;
  /** What it has got since it was cut, newest first. */
  own: Commit[];
  /** Those of them whose subject speaks of taking something back. */
  undoing: Commit[];
}

/** The newest commit of the mainline's own line that `tip` has. A merge base would move when the branch is merged back. */
async function cutPoint(git: Git, main: Oid, tip: Oid): Promise<Oid | undefined> {
  const oldest = (await listCommits(git, [main, not(tip)], ['--first-parent', '--parents'])).at(-1);
  return oldest ? oldest.split(' ')[1] : main;
}

/** Newest first. With `since`, only the commits after that time are read. */
export async function readChanges(
  git: Git,
  main: BranchStatus,
  branches: BranchStatus[],
  slicer: TimeSlicer,
  since?: number,
): Promise<{ changes: MainlineChange[]; allMaintained: Maintained[] }> {
  const [oldest = main] = branches;
  const cut = since ? undefined : await cutPoint(git, main.tip, oldest.tip);
  const revs = [main.tip, ...branches.map(({ tip }) => tip), ...(cut ? [not(cut)] : [])];
  const commits = await readCommits(git, revs, since ? [`--max-age=${since}`] : []);
  await slicer.pause(true);
  const graph = CommitGraph.of(commits);
  const nodeOf = perObject(({ oid }: Commit): Node => graph.find(oid));
  const mainline = await Ancestry.of(graph, main.tip, slicer);
  const members = new Map<Oid, Commit[]>();
  for (const commit of commits.toReversed()) {
    if (!isMerge(commit) && mainline.reaches(nodeOf(commit)))
      append(members, graph.oid(mainline.entry(nodeOf(commit))), commit);
  }
  const changes = commits.flatMap((commit) => {
    const own = members.get(commit.oid);
    return own && commit.parents.length ? { commit, members: own } : [];
  });
  const allMaintained: Maintained[] = [];
  for (const branch of branches) {
    const ancestry = await Ancestry.of(graph, branch.tip, slicer);
    const has = (commit: Commit): boolean => ancestry.reaches(nodeOf(commit));
    const cameByMainline = (commit: Commit): boolean => ancestry.reaches(mainline.entry(nodeOf(commit)));
    const own = commits.filter((commit) => has(commit) && !cameByMainline(commit));
    allMaintained.push({
      branch,
      files: new OlderBranch(git, branch.tip, main.tip),
      own,
      undoing: own.filter((commit) => commit.reverts || mentionsRevert({ ...commit, body: '' })),
      contains: perObject((change: MainlineChange) => change.members.every(has)),
    });
  }
  return { changes: changes.filter((change) => !allMaintained[0]?.contains(change)), allMaintained };
}
