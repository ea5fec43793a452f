// Which line of development each recent commit was made for: the mainline, or a branch that had been cut from it.
import type { Git, Oid } from '../../git/git';
import { readCommits, type Commit } from '../../git/log';
import { YEAR } from '../../util/time';
import type { TimeSlicer } from '../../util/timeSlicer';
import { classify } from '../../workflow/branches/names';
import { mergeSubject } from '../../workflow/commits/messages';
import { Ancestry } from '../../workflow/graph/ancestry';
import { CommitGraph, NONE, type Node } from '../../workflow/graph/graph';

/** How far back the mainline is read: this many commits that are not merges, and at most this long. */
const WINDOW = { commits: 1200, seconds: 4 * YEAR };
const MOST_DELETED_LINES = 12;

export interface BranchTip {
  name: string;
  tip: Oid;
  isMaintained: boolean;
}

/** A commit on one line, with the merge that brought it there. */
export interface Arrival {
  commit: Commit;
  request?: Commit;
  /** When it reached the line. */
  time: number;
}

export interface Line {
  name: string;
  isMaintained: boolean;
  contains: (commit: Commit) => boolean;
  /** The commits made for it, newest first, without merges. */
  arrivals: Arrival[];
}

export interface Lines {
  mainline: Line;
  /** Oldest first. Those that have been deleted are known by their merges upwards. */
  older: Line[];
}

/** `older` is oldest first. */
export async function readLines(git: Git, mainline: BranchTip, older: BranchTip[], slicer: TimeSlicer): Promise<Lines> {
  const commits = await readWindow(git, mainline, older);
  const graph = CommitGraph.of(commits);
  const divider = new LineDivider(graph, commits, await Ancestry.of(graph, mainline.tip, slicer));
  const sides: Side[] = [];
  for (const branch of older) sides.push({ ...branch, ancestry: await Ancestry.of(graph, branch.tip, slicer) });
  for (const { name, tip } of divider.mergesUpwards()) {
    const isKnown = sides.some(({ ancestry }) => ancestry.isFirstParent(graph.find(tip)));
    if (isKnown || sides.length >= older.length + MOST_DELETED_LINES) continue;
    const side = { name, tip, isMaintained: false, ancestry: await Ancestry.of(graph, tip, slicer) };
    // It is older than every line that it was merged into.
    const at = sides.findIndex(({ ancestry }) => ancestry.reaches(graph.find(tip)));
    sides.splice(at < 0 ? sides.length : at, 0, side);
  }
  return divider.divide(mainline.name, sides);
}

async function readWindow(git: Git, mainline: BranchTip, older: BranchTip[]): Promise<Commit[]> {
  const args = ['rev-list', '--timestamp', '--no-merges', `--max-count=${WINDOW.commits}`, mainline.tip, '--'];
  const times = (await git.lines(args)).map((line) => parseInt(line, 10));
  const since = Math.max(Math.min(...times), (times[0] ?? 0) - WINDOW.seconds);
  const tips = [mainline, ...older].map(({ tip }) => tip);
  return readCommits(git, tips, times.length ? [`--max-age=${since}`] : ['--max-count=0']);
}

interface Side extends BranchTip {
  ancestry: Ancestry;
}

class LineDivider {
  private readonly byNode = new Map<Node, Commit>();

  constructor(
    private readonly graph: CommitGraph,
    commits: Commit[],
    private readonly main: Ancestry,
  ) {
    for (const commit of commits) this.byNode.set(graph.find(commit.oid), commit);
  }

  /** What merges of a maintenance branch or a version line brought, newest first, with the name that it had. */
  mergesUpwards(): { name: string; tip: Oid }[] {
    return [...this.byNode.values()].flatMap(({ subject, parents: [, tip] }) => {
      const { from, into } = tip ? mergeSubject(subject) : {};
      const named = from ? classify(from) : undefined;
      const isOlder = named && !named.ambiguous && ['line', 'stable'].includes(named.kind);
      // A pull request may come from a fork's branch of that name, and a pull names the branch itself.
      const mayMislead = /^Merge pull request|' of |remote-tracking/.test(subject) || (into && !classify(into));
      const isApart = tip && !this.main.isFirstParent(this.graph.find(tip));
      return from && tip && isOlder && isApart && !mayMislead && from !== into ? [{ name: from, tip }] : [];
    });
  }

  divide(name: string, sides: Side[]): Lines {
    const mainline = this.lineOf({ name, isMaintained: true, ancestry: this.main });
    const older = sides.map((side) => ({ side, fromAbove: this.mergesDownwards(side), line: this.lineOf(side) }));
    for (const [node, commit] of this.byNode) {
      if (commit.parents.length !== 1) continue;
      const base = older.find(({ side, fromAbove }) => {
        const entry = side.ancestry.entry(node);
        return entry !== NONE && !this.main.isFirstParent(entry) && !fromAbove.has(entry);
      });
      const entry = this.byNode.get((base?.side.ancestry ?? this.main).entry(node));
      const request = entry === commit ? undefined : entry;
      if (entry) (base?.line ?? mainline).arrivals.push({ commit, request, time: entry.time });
    }
    return { mainline, older: older.map(({ line }) => line) };
  }

  /** The merges that brought the mainline into an older branch: promotions, releases and mistakes. */
  private mergesDownwards({ ancestry }: Side): Set<Node> {
    const mainCommits = [...this.byNode.keys()].filter((node) => this.main.isFirstParent(node));
    return new Set(mainCommits.map((node) => ancestry.entry(node)));
  }

  private lineOf({ name, isMaintained, ancestry }: Omit<Side, 'tip'>): Line {
    return { name, isMaintained, contains: ({ oid }) => ancestry.reaches(this.graph.find(oid)), arrivals: [] };
  }
}
