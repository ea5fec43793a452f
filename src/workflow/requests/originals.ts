// Which changes a request is the backport of, as its title and text say. People and other tools open such requests too.
import type { RequestText } from '../../forge/connector';
import { shortOid } from '../../git/refs';
import { requestsOf } from '../commits/requests';

/** The lines that Branchwise writes for one change and for several, and git's own. */
const ORIGINAL_LINE =
  /^(?:Backport of (?:([#!]\d+) \()?|- ([#!]\d+) \(|- (?=[0-9a-f]{7} )|\(cherry picked from commit )([0-9a-f]{7,64})\b/gm;

/** Request ids such as `#12`, and short commit ids. */
export function originalsOf({ title, body }: RequestText): string[] {
  const named = [...body.matchAll(ORIGINAL_LINE)].flatMap(([, one, ofSeveral, oid = '']) => [
    one ?? ofSeveral ?? [],
    shortOid(oid),
  ]);
  return [...new Set([...requestsOf({ subject: title, body }), ...named.flat()])];
}
