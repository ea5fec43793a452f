// Shows where a place of the base is in the target. A likeness counts for nothing here.
import type { Block, PlacedLine } from '../../syntax/outline';
import { blocksAround } from '../../syntax/outline';
import { append } from '../../util/lists';

export function positionsBy(
  lines: PlacedLine[],
  keyOf = ({ key }: PlacedLine): string => key,
): (key: string) => number[] {
  const positions = new Map<string, number[]>();
  for (const [i, line] of lines.entries()) append(positions, keyOf(line), i);
  return (key) => positions.get(key) ?? [];
}

export class Locator {
  readonly inBase: (key: string) => number[];
  readonly inTarget: (key: string) => number[];

  constructor(
    private readonly base: PlacedLine[],
    private readonly target: PlacedLine[],
    private readonly isRepeated: (block: Block) => boolean,
  ) {
    [this.inBase, this.inTarget] = [positionsBy(base), positionsBy(target)];
  }

  /** For a line that each of the two has once. The ends of the file count as such lines. */
  private anchor(line: number): number | undefined {
    const key = this.base[line]?.key;
    if (key === undefined) return line < 0 ? -1 : this.target.length;
    return this.inBase(key).length === 1 && this.inTarget(key).length === 1 ? this.inTarget(key)[0] : undefined;
  }

  private nearestAnchor(line: number, step: -1 | 1): number {
    let far = line;
    while (this.anchor(far) === undefined) far += step;
    return far;
  }

  /** The target's line for this one, if all lines from it to the nearest anchor in that direction are the same. */
  private reach(line: number, step: -1 | 1): number | undefined {
    const far = this.nearestAnchor(line, step);
    const offset = (this.anchor(far) ?? NaN) - far;
    for (let at = line; at !== far; at += step)
      if (this.base[at]?.key !== this.target[at + offset]?.key) return undefined;
    return line + offset;
  }

  /** Where the base's lines from `start` on begin in the target, going by those before them. */
  startOf(start: number): number | undefined {
    const before = this.reach(start - 1, -1);
    return before === undefined ? undefined : before + 1;
  }

  /** Where those up to `end` end, going by those after them. */
  endOf(end: number): number | undefined {
    return this.reach(end, 1);
  }

  /** The target's lines between the nearest anchors around a line. Undefined where those have changed places. */
  around(line: number): PlacedLine[] | undefined {
    const [before = NaN, after = NaN] = ([-1, 1] as const).map((step) => this.anchor(this.nearestAnchor(line, step)));
    return before < after ? this.target.slice(before + 1, after) : undefined;
  }

  /** Going by the lines themselves, which cannot tell one of several like blocks from another. */
  ownStartOf(start: number, end: number): number | undefined {
    for (const [i, { block }] of this.base.slice(start, end).entries()) {
      const at = blocksAround(block).some(this.isRepeated) ? undefined : this.anchor(start + i);
      if (at !== undefined) return at - i;
    }
    return undefined;
  }
}
