// Release channels: work lands on one branch, and the others are only fast-forwarded to its releases. That leaves
// them with no commit and no merge of their own to be known by.
import { isMerge } from '../../git/log';
import { classify, wordsOf } from '../branches/names';
import { compareReleases, highest, type Release } from '../branches/releases';
import { mergeSubject } from '../commits/messages';
import type { BranchHistory } from './branchHistory';
import { isDevelop, type DetectionContext, type Membership } from './context';
import type { Survey } from './survey';

const PRERELEASE_NAMES = ['alpha', 'beta', 'rc', 'preview', 'prerelease'];
const WORK_NAMES = ['nightly', 'canary', 'edge', 'unstable'];
const SEVERAL = 3;

export function asChannel(branch: BranchHistory, context: DetectionContext): Membership | undefined {
  const { survey, defaultBranch } = context;
  if (branch.isPrivate || branch.declared) return undefined;
  if (takesTheWork(branch, context))
    return { basis: 'use', reasons: [`${defaultBranch.name} is fast-forwarded to its releases`], kind: 'develop' };
  const isPrerelease = !branch.parsedName && isNamedAsPrerelease(branch, survey);
  const release = (isPrerelease || isProduction(branch, context)) && currentRelease(branch, survey);
  if (!release) return undefined;
  const workBranch = survey.branches.find((other) => takesTheWork(other, context));
  if (!follows(branch, workBranch ?? defaultBranch)) return undefined;
  const reasons = [`it is fast-forwarded to releases, and stands at ${release.name}`];
  if (!isPrerelease) return { basis: 'use', reasons, kind: 'trunk' };
  // With no production branch before it, it is the nearest thing to one.
  const isInTheMiddle = workBranch ?? (isDevelop(defaultBranch) || hasProductionChannel(context));
  return { basis: 'use', reasons, kind: isInTheMiddle ? 'staging' : 'stable' };
}

/** A `master` at the latest release of a default branch with a name of its own. Beside `main` it is a leftover. */
const isProduction = (branch: BranchHistory, { defaultBranch, survey }: DetectionContext): boolean =>
  branch !== defaultBranch &&
  branch.parsedName?.kind === 'trunk' &&
  !classify(defaultBranch.name) &&
  follows(branch, defaultBranch) &&
  !!currentRelease(branch, survey);

/** The default branch is then where the work is done. */
export const hasProductionChannel = (context: DetectionContext): boolean =>
  context.survey.branches.some((branch) => !branch.isPrivate && !branch.declared && isProduction(branch, context));

const follows = ({ tip }: BranchHistory, lead: BranchHistory): boolean =>
  lead.firstParents.some(({ oid }) => oid === tip);

const isNamedIn = ({ name, prefix }: Release, branch: string): boolean =>
  name
    .slice(prefix.length)
    .split(/[\d.+_-]+/)
    .includes(branch);

const isNamedAsPrerelease = ({ name }: BranchHistory, { tags }: Survey): boolean =>
  PRERELEASE_NAMES.includes(name) || tags.own.filter((release) => isNamedIn(release, name)).length >= SEVERAL;

/** The release at its tip, if that is the latest one or the latest that carries the branch's name. */
function currentRelease({ name, tip }: BranchHistory, { tags }: Survey): Release | undefined {
  const held = highest(tags.at(tip));
  if (!held) return undefined;
  const rivals = tags.own.filter((release) => (isNamedIn(held, name) ? isNamedIn(release, name) : release.final));
  return rivals.every((release) => release === held || compareReleases(release, held) < 0) ? held : undefined;
}

/** A topic that starts at the latest release looks the same, so something must say that others build on this one. */
function takesTheWork(branch: BranchHistory, { survey, defaultBranch }: DetectionContext): boolean {
  const { name, parsedName, firstParents } = branch;
  if (branch === defaultBranch || branch.isPrivate || (parsedName && parsedName.kind !== 'develop')) return false;
  if (defaultBranch.parsedName?.kind !== 'trunk' || wordsOf(name).length > 1) return false;
  if (!follows(defaultBranch, branch) || !currentRelease(defaultBranch, survey)?.final) return false;
  if (PRERELEASE_NAMES.includes(name)) return false;
  const released = firstParents.slice(firstParents.findIndex(({ oid }) => oid === defaultBranch.tip));
  const mergesIntoIt = released.filter((commit) => isMerge(commit) && mergeSubject(commit.subject).into === name);
  const hasFollowedBefore = released.filter(({ oid }) => survey.tags.at(oid).length).length > 1;
  return mergesIntoIt.length >= SEVERAL || (hasFollowedBefore && (WORK_NAMES.includes(name) || !!parsedName));
}
