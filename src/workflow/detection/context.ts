// What the rules that admit a branch have to go by.
import { DAY } from '../../util/time';
import type { GitFlowNames } from '../branches/gitFlow';
import type { Release } from '../branches/releases';
import type { Traced } from './branchHistory';
import type { Traffic } from './mergeHistory';
import type { Survey } from './survey';

/** A repository is young below both of these. Its names are all there is to go by. */
const YOUNG_COMMITS = 25;
const YOUNG_AGE = 90 * DAY;
/** A branch was cut lately when the default branch has had fewer commits since, or less time has passed. */
const LATELY_COMMITS = 25;
export const LATELY = 30 * DAY;
/** The time counts only while those commits are no more than this share of the recent ones. */
const LATELY_SHARE = 0.25;

export interface Setting {
  survey: Survey;
  traffic: Traffic;
  /** The default branch. */
  home: Traced;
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
}

export function isYoung({ survey, home }: Setting): boolean {
  const age = home.time - (home.chain.at(-1)?.time ?? 0);
  return !survey.horizon && home.chain.length < YOUNG_COMMITS && age < YOUNG_AGE;
}

export function wasCutLately(branch: Traced, { traffic, home }: Setting): boolean {
  const since = traffic.ahead(home, branch);
  if (since.length === home.chain.length) return false;
  const age = home.time - (since.at(-1)?.time ?? home.time);
  return since.length < LATELY_COMMITS
    ? age < YOUNG_AGE
    : age < LATELY && since.length < home.chain.length * LATELY_SHARE;
}

/** The final releases on the default branch's own line that `branch` lacks. */
export function releasesMissed(branch: Traced, { traffic, home, survey }: Setting): Release[] {
  const tagged = traffic.ahead(home, branch).flatMap(({ oid }) => survey.tags.at(oid));
  return tagged.filter(({ final }) => final);
}

export const isDevelop = ({ named }: Traced): boolean => named?.kind === 'develop';
