// Decides which candidates are integration branches: first by their use, then by their names.
import { isBareNumber, isOneRelease, type ParsedName } from '../branches/names';
import { highest, type Release } from '../branches/releases';
import type { Alias } from './aliases';
import type { BranchHistory } from './branchHistory';
import { byName, wouldTakeOver } from './byName';
import { asChannel } from './channels';
import type { Membership, DetectionContext } from './context';
import { isLookalike, originalOf } from './lookalikes';
import { isGitFlowRelease, isOpenRelease } from './releaseBranches';
import { promotes, releasesTagged, signsOfUse } from './usage';

const SIGNS_QUOTED = 3;

export interface Members {
  members: Map<BranchHistory, Membership>;
  /** Second names for an integration branch, which are neither integration branches nor topics. */
  mirrors: Alias[];
}

export function findMembers(context: DetectionContext): Members {
  const { survey, history } = context;
  const members = new Map<BranchHistory, Membership>();
  const mirrors: Members['mirrors'] = [];
  let undecided: BranchHistory[] = [];
  for (const branch of survey.branches) {
    const original = originalOf(branch, context);
    const channel = asChannel(branch, context);
    if (branch.declared) members.set(branch, { basis: 'declared', reasons: [branch.declared] });
    else if (channel) members.set(branch, channel);
    else if (original) mirrors.push([branch.name, original.name]);
    else if (!isLookalike(branch, context)) undecided.push(branch);
  }
  // A merge from a known branch is evidence for the next: dev into staging, staging into production. So each pass is
  // repeated until it finds no new branch.
  for (const judge of [byUse, byName, byUse]) {
    for (let before = -1; members.size > before;) {
      before = members.size;
      const known = [...members].filter(([, { basis }]) => basis !== 'stray').map(([each]) => each);
      for (const branch of undecided) {
        const membership = judge(branch, known, context);
        if (membership) members.set(branch, membership);
      }
      undecided = undecided.filter((branch) => !members.has(branch));
    }
  }
  // Now that all are known, a name may turn out to have history behind it.
  const usage = { history, tags: survey.tags, known: [...members.keys()] };
  for (const [branch, { basis, reasons, isOpenRelease, kind }] of members) {
    const releases = basis === 'declared' && releasesTagged(branch, usage);
    if (releases) reasons.push(releases);
    const signs = basis === 'declared' || isOpenRelease || kind ? [] : signsOfUse(branch, usage);
    if (signs.length) members.set(branch, { basis: 'use', reasons: signs.slice(0, SIGNS_QUOTED) });
  }
  const names = new Set([...members.keys()].map(({ name }) => name));
  return { members, mirrors: [...mirrors, ...survey.aliases.filter(([, original]) => names.has(original))] };
}

function byUse(branch: BranchHistory, known: BranchHistory[], context: DetectionContext): Membership | undefined {
  if (isGitFlowRelease(branch, context)) {
    const reasons = ['a git-flow release that is being prepared'];
    return isOpenRelease(branch, known, context) ? { basis: 'use', reasons, isOpenRelease: true } : undefined;
  }
  const usage = { history: context.history, tags: context.survey.tags, known };
  if (wouldTakeOver(branch) && branch.isPrivate && !promotes(branch, usage)) return undefined;
  const signs = signsOfUse(branch, usage);
  if (signs.length) return { basis: 'use', reasons: signs };
  const { name, parsedName, namedReleases } = branch;
  if (parsedName?.kind !== 'line' || isOneRelease(parsedName)) return undefined;
  const release = highest(namedReleases) ?? releaseAtTip(branch, parsedName, context);
  // A lone number may be a ticket's, unless the project has lines.
  const isTelling = !isBareNumber(name) || known.some((other) => other.parsedName?.kind === 'line');
  return release && isTelling ? { basis: 'use', reasons: [`${release.name} carries its version`] } : undefined;
}

function releaseAtTip(
  branch: BranchHistory,
  parsedName: ParsedName,
  { survey }: DetectionContext,
): Release | undefined {
  const tagged = survey.tags.at(branch.tip, parsedName);
  return tagged.find(({ version }) => parsedName.version.every((part, i) => version[i] === part));
}
