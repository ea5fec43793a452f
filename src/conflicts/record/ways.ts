// The ways of resolving that are counted apart.
import { kindOfPath } from '../../placement/change/paths';
import { weightiest } from '../proposals/explain';
import type { CarriedFile } from '../proposals/carryFile';
import type { Splice, Way } from '../proposals/splices';
import { withoutNumbers } from '../proposals/text';
import { versionsIn } from '../proposals/versions';

export type CountedWay = Way | 'absent' | 'unaltered' | 'upgrade';

/** All of these apply the change's lines as they are. */
const UNALTERED: Way[] = ['as-it-is', 'beside', 'in-order'];

/** Many projects upgrade each branch by itself, whatever the conflict beside it was. */
export function countedWayOf(
  { ways, carried, versions: { target } }: CarriedFile,
  isUpwards: boolean,
): CountedWay | undefined {
  const way = weightiest(ways);
  const isUpgrade = ({ start, end, lines }: Splice): boolean =>
    lines.some((line) => versionsIn(line).length) &&
    withoutNumbers(lines.join()) === withoutNumbers(target.slice(start, end).join());
  if (isUpwards && carried.some(({ splices }) => splices.some(isUpgrade))) return 'upgrade';
  return way && UNALTERED.includes(way) ? 'unaltered' : way;
}

/** Such as `backport code unaltered`. A newer branch has often changed the way in which its tests are written. */
export function nameOfWay(way: CountedWay, path: string, isUpwards: boolean): string {
  const kind = kindOfPath(path);
  const isCode = kind === 'source' || kind === 'test';
  const files = isUpwards && kind === 'test' ? 'test' : (isCode && 'code') || 'other';
  return [isUpwards ? 'merge' : 'backport', files, way].join(' ');
}
