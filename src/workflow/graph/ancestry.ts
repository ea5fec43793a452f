import type { Oid } from '../../git/git';
import { TimeSlicer } from '../../util/timeSlicer';
import { NONE, type CommitGraph, type Node } from './graph';

const COMMITS_AT_ONCE = 1024;

/** What one commit contains, and through which commit of its first-parent line each ancestor came in. */
export class Ancestry {
  private constructor(
    private readonly graph: CommitGraph,
    private readonly entries: Int32Array,
    private readonly tip: Node,
  ) {}

  /** `earlier` saves work when it belongs to a commit on the first-parent line of `tip`. */
  static async of(graph: CommitGraph, tip: Oid, slicer = new TimeSlicer(), earlier?: Ancestry): Promise<Ancestry> {
    const start = graph.find(tip);
    if (earlier?.tip === start) return earlier;
    const entries = new Int32Array(graph.size);
    const line: Node[] = [];
    let node = start;
    for (; node !== NONE && node !== earlier?.tip; node = graph.parent(node)) line.push(node);
    if (earlier && node !== NONE) entries.set(earlier.entries);
    // Oldest first, so that each commit is credited to the merge that brought it. 0 stands for "not reached".
    for (const [i, entry] of line.reverse().entries()) {
      graph.walk(entry, (each) => {
        if (entries[each]) return false;
        entries[each] = entry + 1;
        return true;
      });
      if (i % COMMITS_AT_ONCE === 0) await slicer.pause();
    }
    return new Ancestry(graph, entries, start);
  }

  /** A commit below the graph's boundary is in every maintained branch. */
  has(node: Node): boolean {
    return !this.graph.isWalked(node) || this.reaches(node);
  }

  /** As `has`, without the assumption about the boundary. */
  reaches(node: Node): boolean {
    return !!this.entries[node];
  }

  /** The first-parent commit that brought `node` in, or NONE. */
  entry(node: Node): Node {
    return (this.entries[node] ?? 0) - 1;
  }

  isFirstParent(node: Node): boolean {
    return node !== NONE && this.entry(node) === node;
  }

  /** The commits of `tip` that are not contained here. */
  missing(tip: Node): Node[] {
    return this.graph.collect(tip, (node) => !this.has(node));
  }
}
