// What has moved between branches: merges, also those inside pull requests, and copies of commits.
import type { Oid } from '../../git/git';
import { isMerge, type Commit } from '../../git/log';
import { append } from '../../util/lists';
import { required } from '../../util/required';
import { classify } from '../branches/names';
import { isReleaseChore, mergeSubject } from '../commits/messages';
import { bareSubject, isTelling, pickedFrom } from '../copies/claims';
import type { Node } from '../graph/graph';
import type { BranchHistory } from './branchHistory';
import type { Survey } from './survey';

export interface BranchMerge {
  from: BranchHistory;
  into: BranchHistory;
  commit: Commit;
}

export class MergeHistory {
  /** Newest first. */
  readonly merges: BranchMerge[];
  /** For each first-parent commit, the branches that have it on their line, in the order given. */
  private readonly holders = new Map<Node, BranchHistory[]>();
  private readonly mergeCommits: Set<Commit>;
  private readonly bySource = new Map<BranchHistory, BranchMerge[]>();
  private readonly bySubject = new Map<string, Commit[]>();

  /** `branches` are oldest first, as far as that is known. */
  constructor(
    private readonly survey: Survey,
    private readonly branches: BranchHistory[],
  ) {
    const commits = new Map<Commit, BranchHistory[]>();
    for (const branch of branches) {
      for (const commit of branch.firstParents) append(commits, commit, branch);
    }
    for (const [commit, holders] of commits) {
      this.holders.set(this.nodeOf(commit), holders);
      const subject = bareSubject(commit.subject);
      if (isTelling(subject) && !isMerge(commit) && holders.some(({ parsedName }) => parsedName))
        append(this.bySubject, subject, commit);
    }
    const merges = [...commits].flatMap(([commit, holders]) => (isMerge(commit) ? this.trace(commit, holders) : []));
    this.merges = merges.sort((a, b) => b.commit.time - a.commit.time);
    this.mergeCommits = new Set(this.merges.map(({ commit }) => commit));
    for (const merge of this.merges) append(this.bySource, merge.from, merge);
  }

  between(from: BranchHistory, into: BranchHistory): BranchMerge[] {
    return this.outOf(from).filter((merge) => merge.into === into);
  }

  outOf(from: BranchHistory): BranchMerge[] {
    return this.bySource.get(from) ?? [];
  }

  /** Whether this commit merged one of the branches into another. */
  isBetweenBranches(commit: Commit): boolean {
    return this.mergeCommits.has(commit);
  }

  contains(branch: BranchHistory, commit: { oid: Oid }): boolean {
    return branch.ancestry.reaches(this.nodeOf(commit));
  }

  /** The first-parent commits of `branch` that `other` lacks, newest first. */
  ahead(branch: BranchHistory, other: BranchHistory): Commit[] {
    const end = branch.firstParents.findIndex((commit) => this.contains(other, commit));
    return end < 0 ? branch.firstParents : branch.firstParents.slice(0, end);
  }

  /** Whether the two meet in the history that was read. */
  meet(a: BranchHistory, b: BranchHistory): boolean {
    const reaches = (branch: BranchHistory, other: BranchHistory): boolean =>
      this.contains(other, {
        oid: branch.firstParents.at(-1)?.parents[0] ?? branch.firstParents.at(-1)?.oid ?? branch.tip,
      });
    return reaches(a, b) || reaches(b, a);
  }

  divergedBeforeOldestRead(a: BranchHistory, b: BranchHistory): boolean {
    return !this.meet(a, b) && [a, b].every(({ firstParents }) => firstParents.at(-1)?.parents.length !== 0);
  }

  isRelease(oid: Oid): boolean {
    return this.survey.tags.at(oid).some(({ final }) => final);
  }

  /** A cherry-pick, by its message or by an earlier commit with the same subject that its branch lacks. */
  isCopy(commit: Commit, on: BranchHistory): boolean {
    if (pickedFrom(commit).length || /\bback-?port|cherry-?pick/i.test(commit.subject)) return true;
    const namesakes = this.bySubject.get(bareSubject(commit.subject))?.filter((other) => other !== commit) ?? [];
    // A subject that this branch has twice, such as "Update dependencies", is no sign of a copy.
    if (!namesakes.length || isReleaseChore(commit) || namesakes.some((other) => this.contains(on, other)))
      return false;
    // Where the dates are equal, the copy is on the version line, and not on the topic that was rebased and merged.
    return namesakes.some(({ time }) => time < commit.time || (time === commit.time && !!on.parsedName));
  }

  /** Something that was made for this branch, and is neither a copy nor the bookkeeping of a release. */
  isWork(commit: Commit, on: BranchHistory): boolean {
    return !isReleaseChore(commit) && !this.isCopy(commit, on);
  }

  /** False for a merge that only records a release: it changes nothing, or brings just copies and a version number. */
  bringsWork({ from, into, commit }: BranchMerge): boolean {
    const before = into.firstParents[into.firstParents.indexOf(commit) + 1];
    if (before?.tree === commit.tree) return false;
    const node = this.nodeOf(commit);
    const brought = from.firstParents.filter((each) => into.ancestry.entry(this.nodeOf(each)) === node);
    return !brought.length || brought.some((each) => this.isWork(each, from));
  }

  private nodeOf({ oid }: { oid: Oid }): Node {
    return this.survey.graph.find(oid);
  }

  /** A message may say `1.6.1` for `staging/1.6.1`, or use a branch's other name. */
  private branchCalled(said = ''): BranchHistory | undefined {
    const name = this.survey.aliases.find(([alias]) => alias === said)?.[1] ?? said;
    const exact = this.branches.find((each) => each.name === name);
    if (exact || !/^\d+\.\d/.test(name)) return exact;
    const matches = this.branches.filter((each) => each.parsedName && each.name.endsWith(`/${name}`));
    return matches.length === 1 ? matches[0] : undefined;
  }

  private trace(commit: Commit, holders: BranchHistory[]): BranchMerge[] {
    const said = mergeSubject(commit.subject);
    const [saidFrom, saidInto] = [said.from, said.into].map((name) => this.branchCalled(name));
    const sources = this.sourcesOf(commit, required(holders[0], 'the merge’s branch'));
    // A pull request may come from a fork's branch of the same name, and a pull names the branch itself.
    const mayMislead = /^Merge pull request|' of /.test(commit.subject);
    const isIntoTopic = !!said.into && !saidInto && !classify(said.into);
    const isSaidRight = saidFrom && (sources.includes(saidFrom) || (!mayMislead && !isIntoTopic));
    const from = isSaidRight ? saidFrom : sources[0];
    if (!from) return [];
    // After a fast-forward, the merges of a branch into another are on its own line too. Git names no target for master.
    const wasFastForwarded = holders.includes(from);
    // A line that was cut from production shares the promotions that production had had.
    const isPromotion = from.parsedName?.kind === 'develop' || from.parsedName?.kind === 'staging';
    const trunk =
      wasFastForwarded || isPromotion ? holders.find(({ name }) => name === 'master' || name === 'main') : undefined;
    const into = saidInto ?? trunk ?? holders[holders.indexOf(from) + 1];
    if (!into || into === from || !holders.includes(into) || sources.includes(into)) return [];
    // The fast-forward took the earlier merges of `from` off its first-parent line. This merge's parents still show one.
    const earlier =
      wasFastForwarded && sources[0] && !sources.includes(from) ? [{ from: sources[0], into: from, commit }] : [];
    return [{ from, into, commit }, ...earlier];
  }

  /** The branches on whose line the merged commit is. For a pull request, the first such commit that it brought. */
  private sourcesOf(merge: Commit, into: BranchHistory): BranchHistory[] {
    const { graph } = this.survey;
    const node = this.nodeOf(merge);
    let sources: BranchHistory[] | undefined;
    graph.walk(graph.parent(node, 1), (each) => {
      if (sources || into.ancestry.entry(each) !== node) return false;
      sources = this.holders.get(each);
      return !sources;
    });
    return sources ?? [];
  }
}
