// The ways of resolving that are counted apart.
import { kindOfPath } from '../../placement/change/paths';
import type { Way } from '../proposals/splices';

/** All of these apply the change's lines as they are. */
const UNALTERED: Way[] = ['as-it-is', 'beside', 'in-order'];

/** Such as `backport code unaltered`. */
export function nameOfWay(way: Way | 'absent', path: string, isUpwards: boolean): string {
  const kind = ['source', 'test'].includes(kindOfPath(path)) ? 'code' : 'other';
  return [isUpwards ? 'merge' : 'backport', kind, way !== 'absent' && UNALTERED.includes(way) ? 'unaltered' : way].join(
    ' ',
  );
}
