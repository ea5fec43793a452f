// When a name is enough for a branch that history says nothing about.
import { isBareNumber, isOneRelease, shapeOf, type Kind, type Named } from '../branches/names';
import { compareReleases, highest, type Release } from '../branches/releases';
import type { Traced } from './branchHistory';
import { isDevelop, isYoung, releasesMissed, wasCutLately, type Membership, type Setting } from './context';
import { isGitFlowRelease, releaseCutFrom } from './releaseBranches';
import type { Survey } from './survey';
import { hasUsualName } from './usage';

/** Commits that show a branch with a usual name to be more than someone's topic. */
const MANY_COMMITS = 10;
/** Branches with commits of their own and one pattern of name that show it to be the project's practice. */
const SERIES = 3;

const KIND_REASONS: Record<Kind, string> = {
  line: 'named like a version line',
  stable: 'a usual name for a maintenance branch',
  trunk: 'a usual name for the main branch',
  staging: 'a usual name for an environment',
  develop: 'a usual name for the development branch',
  future: 'a usual name for the next version',
  testing: 'a usual name for a testing branch',
  throwaway: 'a usual name for a branch that is rebuilt at will',
};

export function byName(branch: Traced, known: Traced[], setting: Setting): Membership | undefined {
  const { name, named } = branch;
  if (!named || isOneRelease(named) || isGitFlowRelease(branch, setting)) return undefined;
  if (named.kind !== 'line') return byUsualName(branch, named, setting);
  const isModel = (other: Traced): boolean =>
    other.named?.kind === 'line' &&
    shapeOf(other.name) === shapeOf(name) &&
    (!isBareNumber(name) || Number(other.name) === Number(name) - 1);
  const model = known.findLast(isModel);
  if (model) return { basis: 'family', reasons: [`named like the line ${model.name}`] };
  const siblings = setting.survey.branches.filter((other) => isModel(other) && other.own.length);
  if (!named.ambiguous && siblings.length >= SERIES)
    return { basis: 'family', reasons: [`one of ${siblings.length} lines that are named this way`] };
  const reasons = [KIND_REASONS.line];
  if (isYoung(setting) && (!named.ambiguous || isSeriesOfLines(branch, named, setting.survey)))
    return { basis: 'name', reasons };
  if (named.ambiguous) return undefined;
  return { basis: wasCutLately(branch, setting) || branch.own.length >= MANY_COMMITS ? 'name' : 'stray', reasons };
}

/** Without any release, `PHP-8.3` and `api-1.x` are lines, and `python-3.12` is a topic. */
function isSeriesOfLines(branch: Traced, { series, version }: Named, { branches }: Survey): boolean {
  const hasPlainLines = branches.some((other) => other.named?.kind === 'line' && hasUsualName(other));
  if (!series || hasPlainLines) return false;
  const hasSibling = branches.some((other) => other !== branch && shapeOf(other.name) === shapeOf(branch.name));
  return branch.name.endsWith('.x') || (version.length > 1 && (hasSibling || /^[A-Z]+\b/.test(branch.name)));
}

function byUsualName(branch: Traced, { kind }: Named, setting: Setting): Membership | undefined {
  const named: Membership = { basis: 'name', reasons: [KIND_REASONS[kind]] };
  const isOlder = kind === 'stable' || (kind === 'trunk' && isDevelop(setting.home));
  const release = isOlder && heldLatestRelease(branch, setting);
  if (release) return { basis: 'use', reasons: [`it has the latest release, ${release.name}, and nothing newer`] };
  const cut = kind === 'develop' && releaseCutFrom(branch, setting);
  if (cut) return { basis: 'use', reasons: [`${cut.name} was cut from it`] };
  if (wouldTakeOver(branch) && branch.isPrivate) return undefined;
  if (kind === 'trunk' && setting.home.named?.kind === 'trunk') return undefined;
  if (isYoung(setting) || branch.own.length >= MANY_COMMITS || kind === 'trunk') return named;
  if (kind === 'stable' && setting.survey.tags.at(branch.tip).length) return named;
  if (wouldTakeOver(branch) || !wasCutLately(branch, setting)) return undefined;
  // A testing branch that has just been rewound has no commits. One with plain commits is a topic.
  return kind === 'stable' || !branch.own.length ? named : undefined;
}

/** Counting it would push the default branch aside, which someone's own `dev` must not do. */
export const wouldTakeOver = ({ named }: Traced): boolean =>
  named?.kind === 'develop' || named?.kind === 'future' || named?.kind === 'trunk';

function heldLatestRelease(branch: Traced, setting: Setting): Release | undefined {
  const { tags } = setting.survey;
  const sinceFork = [branch.tip, ...branch.own.flatMap(({ parents }) => parents)];
  const held = highest(sinceFork.flatMap((oid) => tags.at(oid)));
  return held && !releasesMissed(branch, setting).some((later) => compareReleases(later, held) > 0) ? held : undefined;
}
