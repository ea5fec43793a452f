import type { Candidate } from './candidates';
import type { MergeSeen } from './evidence';

/** What each branch merges into. `active` is oldest first and holds no throw-away branch. */
export function detectEdges(active: Candidate[], merges: MergeSeen[]): Map<string, string[]> {
  const names = active.map(({ name }) => name);
  const edges = new Map(names.map((name) => [name, new Set<string>()]));
  const merged = (from: string, into: string): number =>
    merges.find((merge) => merge.from === from && merge.into === into)?.commit.time ?? 0;

  // An unreleased 3.10.x before a released 4.2.x holds features that 4.2.x must not get.
  const isSideLine = (at: number): boolean => {
    const { name, named, released } = active[at]!;
    const [before, after] = [active[at - 1], active[at + 1]];
    if (named.kind !== 'line' || released || !before || after?.named.kind !== 'line') return false;
    if (before.named.version[0] !== named.version[0] || after.named.version[0] === named.version[0]) return false;
    const [own, bypass] = [merged(name, after.name), merged(before.name, after.name)];
    return after.released ? !own || !!bypass || !!named.next : bypass > own;
  };
  const side = active.map((_, at) => isSideLine(at));

  active.forEach(({ name }, at) => {
    const later = active.slice(at + 1);
    if (side[at]) {
      const target =
        later.slice(1).find((other) => merged(name, other.name)) ?? later.slice(1).find((o) => !o.released);
      if (target) edges.get(name)!.add(target.name);
      return;
    }
    if (later[0]) edges.get(name)!.add(later[0].name);
    if (side[at + 1]) edges.get(name)!.add(later[1]!.name);
  });
  return new Map([...edges].map(([name, targets]) => [name, [...targets]]));
}
