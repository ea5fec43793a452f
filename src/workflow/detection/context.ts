// What the rules that admit a branch have to go by.
import { DAY } from '../../util/time';
import type { GitFlowNames } from '../branches/gitFlow';
import type { Kind } from '../branches/names';
import type { Release } from '../branches/releases';
import type { BranchHistory } from './branchHistory';
import type { MergeHistory } from './mergeHistory';
import type { Survey } from './survey';

/** A repository is young below both of these. Its names are all there is to go by. */
const YOUNG_COMMITS = 25;
const YOUNG_AGE = 90 * DAY;
/** A branch was cut lately when the default branch has had fewer commits since, or less time has passed. */
const LATELY_COMMITS = 25;
export const LATELY = 30 * DAY;
/** The time counts only while those commits are no more than this share of the recent ones. */
const LATELY_SHARE = 0.25;

export interface DetectionContext {
  survey: Survey;
  history: MergeHistory;
  /** The default branch. */
  defaultBranch: BranchHistory;
  gitFlow: GitFlowNames;
}

export interface Membership {
  /** Why it counts, in words. */
  reasons: string[];
  /**
   * `family`: the project has other lines that are named this way. `name`: nothing but a usual name speaks for it.
   * `stray`: a line that has had time to be used and was not, so it is listed as retired.
   */
  basis: 'declared' | 'use' | 'family' | 'name' | 'stray';
  /** A git-flow release that is being prepared. */
  isOpenRelease?: boolean;
  /** What its use shows it to be, where its name does not. */
  kind?: Kind;
}

export function isYoung({ survey, defaultBranch }: DetectionContext): boolean {
  const age = defaultBranch.time - (defaultBranch.firstParents.at(-1)?.time ?? 0);
  return !survey.oldestReadTime && defaultBranch.firstParents.length < YOUNG_COMMITS && age < YOUNG_AGE;
}

export function wasCutLately(branch: BranchHistory, { history, defaultBranch }: DetectionContext): boolean {
  const since = history.ahead(defaultBranch, branch);
  if (since.length === defaultBranch.firstParents.length) return false;
  const age = defaultBranch.time - (since.at(-1)?.time ?? defaultBranch.time);
  return since.length < LATELY_COMMITS
    ? age < YOUNG_AGE
    : age < LATELY && since.length < defaultBranch.firstParents.length * LATELY_SHARE;
}

/** The final releases on the default branch's own line that `branch` lacks. */
export function releasesMissed(branch: BranchHistory, { history, defaultBranch, survey }: DetectionContext): Release[] {
  const tagged = history.ahead(defaultBranch, branch).flatMap(({ oid }) => survey.tags.at(oid));
  return tagged.filter(({ final }) => final);
}

export const isDevelop = ({ parsedName }: BranchHistory): boolean => parsedName?.kind === 'develop';
