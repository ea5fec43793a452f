import type { Git, Oid } from '../../git/git';
import { walkParents } from '../../git/log';
import { NEWLINE } from '../../util/bytes';

/** A commit's number in one graph. */
export type Node = number;
export const NONE = -1;

function grown<T extends Int32Array | Uint8Array | Float64Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, array.length * 2));
  larger.set(array);
  return larger;
}

/** Both are powers of two, so that a mask can stand in for a remainder. */
const FIRST_CAPACITY = 1024;
const SLOTS_PER_COMMIT = 4;
const LONGEST_ID = 64;
const DIGITS = Buffer.alloc(LONGEST_ID);
const [SPACE, ZERO, NINE, LETTER_A] = [0x20, 0x30, 0x39, 0x61];
const hexValue = (code = ZERO): number => (code > NINE ? code - LETTER_A + 10 : code - ZERO);

/**
 * Commits and their parents in typed arrays: about 60 bytes a commit, and nothing for the garbage collector to
 * walk. It only grows, so snapshots share it. A commit seen only as a parent has no parents and no time.
 */
export class CommitGraph {
  size = 0;
  /** The bytes in an id: 20 for SHA-1, and 32 for SHA-256. */
  private width = 0;
  private ids = new Uint8Array(FIRST_CAPACITY * (LONGEST_ID / 2));
  private slots = new Int32Array(FIRST_CAPACITY * SLOTS_PER_COMMIT);
  private times = new Float64Array(FIRST_CAPACITY);
  /** Where a commit's parent count, then its parents, stand in `edges`; 0 for a commit not walked. */
  private starts = new Int32Array(FIRST_CAPACITY);
  private edges = new Int32Array(FIRST_CAPACITY);
  private edgeCount = 1;
  /** For each commit, the number of the last walk that visited it. */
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
      for (; data[at] !== SPACE; at++) time = time * 10 + (data[at] ?? ZERO) - ZERO;
      at++;
      const end = data.indexOf(NEWLINE, at);
      if (!this.width) this.width = data.toString('latin1', at, end).replace(/ .*/, '').length / 2;
      const step = this.width * 2 + 1;
      const node = this.intern(data, at, true);
      if (!this.starts[node]) {
        const parents = (end + 1 - at) / step - 1;
        this.edges = grown(this.edges, this.edgeCount + parents + 1);
        this.starts[node] = this.edgeCount;
        this.times[node] = time;
        this.edges[this.edgeCount++] = parents;
        for (let parentAt = at + step; parentAt < end; parentAt += step)
          this.edges[this.edgeCount++] = this.intern(data, parentAt, true);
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
    for (let node = 0; node < this.size; node++) {
      const at = node * width;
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
    return this.edges[this.starts[node] ?? 0] ?? 0;
  }

  parent(node: Node, index = 0): Node {
    if (index >= this.parentCount(node)) return NONE;
    return this.edges[(this.starts[node] ?? 0) + 1 + index] ?? NONE;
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

  /** Whether `ancestor` is `tip` or behind it. Commits from before `since` are not looked behind. */
  reaches(tip: Node, ancestor: Node, since = -Infinity): boolean {
    let found = false;
    this.walk(tip, (node) => {
      found ||= node === ancestor;
      return !found && this.time(node) >= since;
    });
    return found;
  }

  /** `tip` and its ancestors, as far as `includes` holds for them. */
  collect(tip: Node, includes: (node: Node) => boolean): Node[] {
    const found: Node[] = [];
    this.walk(tip, (node) => {
      if (!includes(node)) return false;
      found.push(node);
      return true;
    });
    return found;
  }

  /** Looks up the id whose digits start at `at`, in an open-addressed hash table. With `add`, a new one is entered. */
  private intern(hex: Buffer, at: number, add: boolean): Node {
    const { width } = this;
    // The id is decoded into the next free place, and stays there if it is new.
    this.ids = grown(this.ids, (this.size + 1) * width);
    const { ids } = this;
    const free = this.size * width;
    for (let i = 0; i < width; i++) ids[free + i] = hexValue(hex[at + 2 * i]) * 16 + hexValue(hex[at + 2 * i + 1]);
    const mask = this.slots.length - 1;
    let slot = this.hash(free) & mask;
    // A slot holds a node plus one, so that 0 means free.
    for (let held = this.slots[slot]; held; held = this.slots[slot]) {
      let i = 0;
      while (i < width && ids[(held - 1) * width + i] === ids[free + i]) i++;
      if (i === width) return held - 1;
      slot = (slot + 1) & mask;
    }
    if (!add) return NONE;
    this.slots[slot] = ++this.size;
    this.starts = grown(this.starts, this.size);
    this.times = grown(this.times, this.size);
    if (this.size * 2 > mask) this.rehash();
    return this.size - 1;
  }

  /** An id is a hash already, so its first four bytes serve. */
  private hash(offset: number): number {
    const { ids } = this;
    return (
      (ids[offset] ?? 0) |
      ((ids[offset + 1] ?? 0) << 8) |
      ((ids[offset + 2] ?? 0) << 16) |
      ((ids[offset + 3] ?? 0) << 24)
    );
  }

  private rehash(): void {
    const slots = new Int32Array(this.slots.length * SLOTS_PER_COMMIT);
    this.slots = slots;
    const mask = slots.length - 1;
    for (let node = 0; node < this.size; node++) {
      let slot = this.hash(node * this.width) & mask;
      while (slots[slot]) slot = (slot + 1) & mask;
      slots[slot] = node + 1;
    }
  }
}
