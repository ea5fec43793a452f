// When a name is enough for a branch that history says nothing about.
import { isBareNumber, isOneRelease, shapeOf, type Kind, type ParsedName } from '../branches/names';
import { compareReleases, highest, type Release } from '../branches/releases';
import type { BranchHistory } from './branchHistory';
import { isDevelop, isYoung, releasesMissed, wasCutLately, type Membership, type DetectionContext } from './context';
import { asComingRelease, isGitFlowRelease, releaseCutFrom } from './releaseBranches';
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

export function byName(
  branch: BranchHistory,
  known: BranchHistory[],
  context: DetectionContext,
): Membership | undefined {
  const { name, parsedName } = branch;
  if (!parsedName || isGitFlowRelease(branch, context)) return undefined;
  if (isOneRelease(parsedName)) return asComingRelease(branch, known, context);
  if (parsedName.kind !== 'line') return byUsualName(branch, parsedName, context);
  const isModel = (other: BranchHistory): boolean =>
    other.parsedName?.kind === 'line' &&
    shapeOf(other.name) === shapeOf(name) &&
    (!isBareNumber(name) || Number(other.name) === Number(name) - 1);
  const model = known.findLast(isModel);
  if (model) return { basis: 'family', reasons: [`named like the line ${model.name}`] };
  const siblings = context.survey.branches.filter((other) => isModel(other) && other.own.length);
  if (!parsedName.ambiguous && siblings.length >= SERIES)
    return { basis: 'family', reasons: [`one of ${siblings.length} lines that are named this way`] };
  const reasons = [KIND_REASONS.line];
  if (isYoung(context) && (!parsedName.ambiguous || isSeriesOfLines(branch, parsedName, context.survey)))
    return { basis: 'name', reasons };
  if (parsedName.ambiguous) return undefined;
  return { basis: wasCutLately(branch, context) || branch.own.length >= MANY_COMMITS ? 'name' : 'stray', reasons };
}

/** Without any release, `PHP-8.3` and `api-1.x` are lines, and `python-3.12` is a topic. */
function isSeriesOfLines(branch: BranchHistory, { series, version }: ParsedName, { branches }: Survey): boolean {
  const hasPlainLines = branches.some((other) => other.parsedName?.kind === 'line' && hasUsualName(other));
  if (!series || hasPlainLines) return false;
  const hasSibling = branches.some((other) => other !== branch && shapeOf(other.name) === shapeOf(branch.name));
  return branch.name.endsWith('.x') || (version.length > 1 && (hasSibling || /^[A-Z]+\b/.test(branch.name)));
}

function byUsualName(branch: BranchHistory, { kind }: ParsedName, context: DetectionContext): Membership | undefined {
  const byItsName: Membership = { basis: 'name', reasons: [KIND_REASONS[kind]] };
  const isOlder = kind === 'stable' || (kind === 'trunk' && isDevelop(context.defaultBranch));
  const release = isOlder && heldLatestRelease(branch, context);
  if (release) return { basis: 'use', reasons: [`it has the latest release, ${release.name}, and nothing newer`] };
  const cut = kind === 'develop' && releaseCutFrom(branch, context);
  if (cut) return { basis: 'use', reasons: [`${cut.name} was cut from it`] };
  if (wouldTakeOver(branch) && branch.isPrivate) return undefined;
  if (kind === 'trunk' && context.defaultBranch.parsedName?.kind === 'trunk') return undefined;
  if (isYoung(context) || branch.own.length >= MANY_COMMITS || kind === 'trunk') return byItsName;
  if (kind === 'stable' && context.survey.tags.at(branch.tip).length) return byItsName;
  if (wouldTakeOver(branch) || !wasCutLately(branch, context)) return undefined;
  // A testing branch that has just been rewound has no commits. One with plain commits is a topic.
  return kind === 'stable' || !branch.own.length ? byItsName : undefined;
}

/** As an integration branch, it would become the mainline. So someone's private `dev` needs stronger evidence. */
export const wouldTakeOver = ({ parsedName }: BranchHistory): boolean =>
  parsedName?.kind === 'develop' || parsedName?.kind === 'future' || parsedName?.kind === 'trunk';

function heldLatestRelease(branch: BranchHistory, context: DetectionContext): Release | undefined {
  const { tags } = context.survey;
  const sinceFork = [branch.tip, ...branch.own.flatMap(({ parents }) => parents)];
  const held = highest(sinceFork.flatMap((oid) => tags.at(oid)));
  return held && !releasesMissed(branch, context).some((later) => compareReleases(later, held) > 0) ? held : undefined;
}
