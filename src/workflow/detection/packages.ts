// Tells apart the version lines of different packages in one repository.
import type { Member } from './member';

/** Lines such as `api-1.x` and `web-3.x`, whose version numbers have nothing to do with each other. */
export const isOtherPackage = (a: Member, b: Member): boolean =>
  a.parsedName.kind === 'line' &&
  b.parsedName.kind === 'line' &&
  !!packageOf(a) &&
  !!packageOf(b) &&
  packageOf(a) !== packageOf(b);

function packageOf({ parsedName, branch }: Member): string {
  const prefixes = new Set(branch.ownReleases.map(({ prefix }) => prefix.replace(/[-_/@]?v?$/, '').toLowerCase()));
  return parsedName.series || (prefixes.size === 1 ? [...prefixes].join() : '');
}
