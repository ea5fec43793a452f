import type { Git, Oid } from '../../git/git';
import { walkParents } from '../../git/log';

/** A commit's number in one graph. */
export type Node = number;
export const NONE = -1;

function grown<T extends Int32Array | Uint8Array | Float64Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, array.length * 2));
  larger.set(array);
  return larger;
}

const DIGITS = Buffer.alloc(64);
const nibble = (code: number): number => (code & 15) + (code > 57 ? 9 : 0);

/**
 * Commits and their parents in typed arrays: about 60 bytes a commit, and nothing for the garbage collector to
 * walk. It only grows, so snapshots share it. A commit seen only as a parent has no parents and no time.
 */
export class CommitGraph {
  size = 0;
  private width = 0;
  private ids = new Uint8Array(1 << 15);
  private slots = new Int32Array(1 << 12);
  private times = new Float64Array(1024);
  /** Where a commit's parent count, then its parents, stand in `edges`; 0 for a commit not walked. */
  private starts = new Int32Array(1024);
  private edges = new Int32Array(4096);
  private edgeCount = 1;
  private stamps = new Int32Array(0);
  private stamp = 0;

  /** The graph of commits that have been read already. */
  static of(commits: readonly { oid: Oid; time: number; parents: Oid[] }[]): CommitGraph {
    const graph = new CommitGraph();
    graph.addLines(
      Buffer.from(commits.map(({ time, oid, parents }) => `${[time, oid, ...parents].join(' ')}\n`).join('')),
    );
    return graph;
  }

  async load(git: Git, revs: readonly string[], options: readonly string[] = []): Promise<void> {
    await walkParents(git, revs, options, (lines) => this.addLines(lines));
  }

  /** Takes whole lines of `time commit parent…`. */
  addLines(data: Buffer): void {
    for (let at = 0; at < data.length;) {
      let time = 0;
      for (; data[at] !== 32; at++) time = time * 10 + data[at]! - 48;
      const end = data.indexOf(10, ++at);
      if (!this.width) this.width = data.toString('latin1', at, end).split(' ')[0]!.length / 2;
      const step = this.width * 2 + 1;
      const node = this.intern(data, at, true);
      if (!this.starts[node]) {
        const parents = (end + 1 - at) / step - 1;
        this.edges = grown(this.edges, this.edgeCount + parents + 1);
        this.starts[node] = this.edgeCount;
        this.times[node] = time;
        this.edges[this.edgeCount++] = parents;
        for (at += step; at < end; at += step) this.edges[this.edgeCount++] = this.intern(data, at, true);
      }
      at = end + 1;
    }
  }

  find(oid: Oid): Node {
    if (oid?.length !== this.width * 2) return NONE;
    DIGITS.write(oid, 'latin1');
    return this.intern(DIGITS, 0, false);
  }

  /** For an abbreviated id of at least seven digits. */
  findPrefix(prefix: string): Node {
    const { ids, width } = this;
    const [first, second, third] = Buffer.from(prefix, 'hex');
    for (let node = 0, at = 0; node < this.size; node++, at += width) {
      if (ids[at] === first && ids[at + 1] === second && ids[at + 2] === third && this.oid(node).startsWith(prefix))
        return node;
    }
    return NONE;
  }

  oid(node: Node): Oid {
    return Buffer.from(this.ids.buffer, node * this.width, this.width).toString('hex');
  }

  isWalked(node: Node): boolean {
    return !!this.starts[node];
  }

  time(node: Node): number {
    return this.times[node] ?? 0;
  }

  parentCount(node: Node): number {
    return this.edges[this.starts[node] ?? 0]!;
  }

  parent(node: Node, index = 0): Node {
    return index < this.parentCount(node) ? this.edges[this.starts[node]! + 1 + index]! : NONE;
  }

  /** Visits `tip` and its ancestors once each, not going past a commit for which `visit` returns false. */
  walk(tip: Node, visit: (node: Node) => boolean): void {
    if (tip === NONE) return;
    this.stamps = grown(this.stamps, this.size);
    const stamp = ++this.stamp;
    const stack = [tip];
    for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
      if (this.stamps[node] === stamp) continue;
      this.stamps[node] = stamp;
      if (!visit(node)) continue;
      for (let i = this.parentCount(node) - 1; i >= 0; i--) stack.push(this.parent(node, i));
    }
  }

  private intern(hex: Buffer, at: number, add: boolean): Node {
    const { width } = this;
    // The id is decoded into the next free place, and stays there if it is new.
    const ids = (this.ids = grown(this.ids, (this.size + 1) * width));
    const free = this.size * width;
    for (let i = 0; i < width; i++, at += 2) ids[free + i] = (nibble(hex[at]!) << 4) | nibble(hex[at + 1]!);
    const mask = this.slots.length - 1;
    let slot = this.hash(free) & mask;
    for (let held = this.slots[slot]!; held; held = this.slots[(slot = (slot + 1) & mask)]!) {
      let i = 0;
      while (i < width && ids[(held - 1) * width + i] === ids[free + i]) i++;
      if (i === width) return held - 1;
    }
    if (!add) return NONE;
    this.slots[slot] = ++this.size;
    this.starts = grown(this.starts, this.size);
    this.times = grown(this.times, this.size);
    if (this.size * 2 > mask) this.rehash();
    return this.size - 1;
  }

  private hash(offset: number): number {
    const { ids } = this;
    return ids[offset]! | (ids[offset + 1]! << 8) | (ids[offset + 2]! << 16) | (ids[offset + 3]! << 24);
  }

  private rehash(): void {
    const slots = (this.slots = new Int32Array(this.slots.length * 4));
    const mask = slots.length - 1;
    for (let node = 0; node < this.size; node++) {
      let slot = this.hash(node * this.width) & mask;
      while (slots[slot]) slot = (slot + 1) & mask;
      slots[slot] = node + 1;
    }
  }
}
