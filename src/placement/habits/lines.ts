// Which line of development each recent commit was made for: the mainline, or a branch that had been cut from it.
import type { Git, Oid } from '../../git/git';
import { readCommits, type Commit } from '../../git/log';
import { DAY, YEAR } from '../../util/time';
import type { TimeSlicer } from '../../util/timeSlicer';
import { classify } from '../../workflow/branches/names';
import { mergeSubject } from '../../workflow/commits/messages';
import { Ancestry } from '../../workflow/graph/ancestry';
import { CommitGraph, NONE, type Node } from '../../workflow/graph/graph';

/** How far back the mainline is read: this many commits that are not merges, and at most this long. */
export const WINDOW = { commits: 1200, seconds: 4 * YEAR };
const MOST_DELETED_LINES = 12;
const ONE_SITTING = DAY / 24;

export interface BranchTip {
  name: string;
  tip: Oid;
  isMaintained: boolean;
}

export interface Branches {
  mainline: BranchTip;
  /** The mainline with the commits that are not pushed yet. They are nobody's decision, even on an older branch. */
  unpushed?: Oid;
  /** Oldest first. */
  older: BranchTip[];
  mergesUp: boolean;
}

/** A commit on one line, with the merge that brought it there. */
export interface Arrival {
  commit: Commit;
  request?: Commit;
  /** When it reached the line. */
  time: number;
  /** When it first reached this line or the mainline. A topic may be merged into an older branch weeks later. */
  firstTime: number;
}

export interface Line {
  name: string;
  isMaintained: boolean;
  contains: (commit: Commit) => boolean;
  /** The date of the mainline's last commit that it has. 0 where that is older than what was read. */
  cutTime: number;
  /** The commits made for it, newest first, without merges. */
  arrivals: Arrival[];
}

export interface Lines {
  mainline: Line;
  /** Oldest first. Those that have been deleted are known by their merges upwards. */
  older: Line[];
}

export async function readLines(git: Git, branches: Branches, slicer: TimeSlicer, window = WINDOW): Promise<Lines> {
  const { mainline, older, unpushed } = branches;
  const commits = await readWindow(git, branches, window);
  const graph = CommitGraph.of(commits);
  const main = await Ancestry.of(graph, mainline.tip, slicer);
  const divider = new LineDivider(graph, commits, main, unpushed ? await Ancestry.of(graph, unpushed, slicer) : main);
  const sides: TipWithAncestry[] = [];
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

async function readWindow(git: Git, { mainline, older, unpushed }: Branches, window: typeof WINDOW): Promise<Commit[]> {
  const args = ['rev-list', '--timestamp', '--no-merges', `--max-count=${window.commits}`, mainline.tip, '--'];
  const times = (await git.lines(args)).map((line) => parseInt(line, 10));
  const since = Math.max(Math.min(...times), (times[0] ?? 0) - window.seconds);
  const tips = [mainline, ...older].map(({ tip }) => tip).concat(unpushed ?? []);
  return readCommits(git, tips, times.length ? [`--max-age=${since}`] : ['--max-count=0']);
}

interface TipWithAncestry extends BranchTip {
  ancestry: Ancestry;
}

class LineDivider {
  private readonly byNode = new Map<Node, Commit>();
  /** The mainline's first-parent commits, pushed or not, newest first. */
  private readonly steps = new Map<Node, Commit>();

  constructor(
    private readonly graph: CommitGraph,
    commits: Commit[],
    private readonly main: Ancestry,
    unpushed: Ancestry,
  ) {
    for (const commit of commits) this.byNode.set(graph.find(commit.oid), commit);
    for (const [node, commit] of this.byNode)
      if (main.isFirstParent(node) || unpushed.isFirstParent(node)) this.steps.set(node, commit);
  }

  /** What merges of a maintenance branch or a version line brought, newest first, with the name that it had. */
  mergesUpwards(): { name: string; tip: Oid }[] {
    return [...this.byNode.values()].flatMap(({ subject, parents: [, tip] }) => {
      const { from, into } = tip ? mergeSubject(subject) : {};
      const named = from ? classify(from) : undefined;
      const isOlder = named && !named.ambiguous && ['line', 'stable'].includes(named.kind);
      // A pull request may come from a fork's branch of that name, and a pull names the branch itself.
      const mayMislead = /^Merge pull request|' of |remote-tracking/.test(subject) || (into && !classify(into));
      const isApart = tip && !this.steps.has(this.graph.find(tip));
      return from && tip && isOlder && isApart && !mayMislead && from !== into ? [{ name: from, tip }] : [];
    });
  }

  divide(name: string, sides: TipWithAncestry[]): Lines {
    const mainline = this.lineOf({ name, isMaintained: true, ancestry: this.main });
    const older = sides.map((side) => ({ side, fromAbove: this.takenFromMainline(side), line: this.lineOf(side) }));
    for (const [node, commit] of this.byNode) {
      if (commit.parents.length !== 1) continue;
      const base = older.find(({ side, fromAbove }) => {
        const entry = side.ancestry.entry(node);
        return entry !== NONE && !fromAbove.has(entry);
      });
      const onMainline = this.byNode.get(this.main.entry(node));
      const entry = base ? this.byNode.get(base.side.ancestry.entry(node)) : onMainline;
      if (!entry) continue;
      const firstTime = Math.min(entry.time, onMainline?.time ?? Infinity);
      const request = entry === commit ? undefined : entry;
      (base?.line ?? mainline).arrivals.push({ commit, request, time: entry.time, firstTime });
    }
    return { mainline, older: older.map(({ line }) => line) };
  }

  /**
   * The commits by which a branch got the mainline as a whole: by being cut or fast-forwarded, by a merge, or by
   * copies that left it with the mainline's very files, as a release by "rebase and merge" does.
   */
  private takenFromMainline({ ancestry }: TipWithAncestry): Set<Node> {
    const taken = new Set([...this.steps.keys()].flatMap((node) => [node, ancestry.entry(node)]));
    const trees = new Set([...this.steps.values()].map(({ tree }) => tree));
    let caughtUpAt = Infinity;
    for (const [node, { tree, time }] of this.byNode) {
      if (!ancestry.isFirstParent(node) || this.main.reaches(node)) continue;
      if (trees.has(tree)) caughtUpAt = time;
      if (caughtUpAt - time < ONE_SITTING) taken.add(node);
    }
    return taken;
  }

  private lineOf({ name, isMaintained, ancestry }: Omit<TipWithAncestry, 'tip'>): Line {
    const cutTime = [...this.steps].find(([node]) => ancestry.reaches(node))?.[1].time ?? 0;
    const contains = ({ oid }: Commit): boolean => ancestry.reaches(this.graph.find(oid));
    return { name, isMaintained, contains, cutTime, arrivals: [] };
  }
}
