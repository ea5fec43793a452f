/** How far to look for a neighbour that is not blank. */
const NEAR_LINES = 5;
const TRIVIAL_LENGTH = 3;

/** One version of a file, ready for looking up lines regardless of formatting. */
export class FileText {
  readonly lines: string[];
  private readonly counts = new Map<string, number>();
  private readonly joined: string;
  private readonly breaks = new Set([0]);

  constructor(readonly raw: string) {
    this.lines = raw
      .replace(/[^\S\n]+|[;,{}]+/g, '')
      .replace(/["`]/g, "'")
      .split('\n');
    let offset = 0;
    for (const line of this.lines) {
      this.counts.set(line, this.count(line) + 1);
      offset += line.length;
      this.breaks.add(offset);
    }
    this.joined = this.lines.join('');
  }

  count(line: string): number {
    return this.counts.get(line) ?? 0;
  }

  /** Whether this version has line `number` of `newer`, perhaps wrapped differently. */
  has(newer: FileText, number: number): boolean {
    const line = newer.lines[number - 1] ?? '';
    if (this.count(line) >= newer.count(line)) return true;
    const before = newer.lines.slice(Math.max(0, number - 1 - NEAR_LINES), number - 1).findLast(Boolean) ?? '';
    const after = newer.lines.slice(number, number + NEAR_LINES).find(Boolean) ?? '';
    // The line stands in several places, and this version lacks some of them.
    if (this.count(line)) return this.joined.includes(before + line) || this.joined.includes(line + after);
    const at = this.joined.indexOf(line);
    if (at < 0) return false;
    const starts = this.breaks.has(at) || (!!before && this.joined.includes(before + line));
    return starts && (this.breaks.has(at + line.length) || (!!after && this.joined.includes(line + after)));
  }

  /** The share of the longer lines of `other` that this version has too. */
  likeness(other: FileText): number {
    const telling = other.lines.filter((line) => line.length > TRIVIAL_LENGTH);
    const lines = telling.length ? telling : other.lines.filter(Boolean);
    return lines.filter((line) => this.count(line)).length / Math.max(1, lines.length);
  }
}
