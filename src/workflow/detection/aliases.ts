// Two names for one line, such as `stable` and `6.0`. They are one branch, and never two steps of a cascade.
import { compareNamed, isProductionName } from '../branches/names';
import { isOnLine } from '../branches/releases';
import type { BranchHistory } from './branchHistory';
import type { ReleaseTags } from './releaseTags';

export type Alias = [alias: string, original: string];

interface Resolved {
  branches: BranchHistory[];
  aliases: Alias[];
}

/** Of two names, the one with more commits stays. It takes the version of the line, and is the default if either is. */
export function resolveAliases(all: BranchHistory[], tags: ReleaseTags, defaultName?: string): Resolved {
  const branches = new Set(all);
  const aliases: Alias[] = [];
  const isOpen = ({ name, declared, pinned }: BranchHistory): boolean => !pinned && (!declared || name === defaultName);
  const lines = all.filter((branch) => isOpen(branch) && isPlainLine(branch));
  for (const other of all.filter(isOpen)) {
    const matches = lines.filter((line) => branches.has(line) && line !== other && isSameLine(line, other, all, tags));
    const [line] = matches;
    if (!line || matches.length > 1 || !branches.has(other)) continue;
    const [original, alias] = keepsItsName(other, line) ? [other, line] : [line, other];
    Object.assign(original, {
      parsedName: line.parsedName,
      namedReleases: line.namedReleases,
      declared: original.declared ?? (alias.declared && `the same line as ${alias.name}, the default branch`),
    });
    branches.delete(alias);
    for (const earlier of aliases) if (earlier[1] === alias.name) earlier[1] = original.name;
    aliases.push([alias.name, original.name]);
  }
  return { branches: [...branches], aliases };
}

const isPlainLine = ({ parsedName, namedReleases }: BranchHistory): boolean =>
  parsedName?.kind === 'line' && (!parsedName.series || namedReleases.length > 0) && parsedName.version.length < 3;

const hasOnItsLine = ({ firstParents }: BranchHistory, { tip }: BranchHistory): boolean =>
  firstParents.some(({ oid }) => oid === tip);

function keepsItsName(other: BranchHistory, line: BranchHistory): boolean {
  if (other.tip !== line.tip) return hasOnItsLine(other, line);
  return isPlainLine(other) && (!!other.declared || (!line.declared && other.name.length < line.name.length));
}

function isSameLine(line: BranchHistory, other: BranchHistory, all: BranchHistory[], tags: ReleaseTags): boolean {
  const { parsedName: version } = line;
  if (!version || !other.parsedName || line.isPrivate !== other.isPrivate) return false;
  const isTwin =
    isPlainLine(other) && other.parsedName.series === version.series && !compareNamed(other.parsedName, version);
  // `maint-2.0` is what becomes of `maint` when that moves on, so there `maint` stays the line's name.
  const isRolling =
    other.parsedName.kind === 'stable' && !isProductionName(other.name) && !line.name.startsWith(`${other.name}-`);
  if (!isTwin && !isRolling) return false;
  if (other.tip === line.tip) return isTwin || !version.ambiguous || line.namedReleases.length > 0;

  const [ahead, behind] = hasOnItsLine(other, line) ? [other, line] : [line, other];
  const gap = ahead.firstParents.findIndex(({ oid }) => oid === behind.tip);
  if (gap < 0 || isTwin) return false;
  // A commit that a newer branch has on its own line shows only that both were cut from there.
  const isNewer = ({ parsedName }: BranchHistory): boolean =>
    !!parsedName && !parsedName.series && parsedName.kind !== 'stable' && compareNamed(parsedName, version) > 0;
  if (all.some((third) => isNewer(third) && hasOnItsLine(third, behind))) return false;
  const releases = ahead.firstParents.slice(0, gap + 1).flatMap(({ oid }) => tags.at(oid));
  return releases.every((release) => isOnLine(release, version));
}
