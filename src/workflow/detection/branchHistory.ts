import type { Oid } from '../../git/git';
import type { Commit } from '../../git/log';
import type { Release } from '../branches/releases';
import type { Ancestry } from '../graph/ancestry';
import type { Candidate } from './candidates';

/** A candidate with its history. */
export interface BranchHistory extends Candidate {
  /** The later of its tips, and that commit's date. */
  tip: Oid;
  time: number;
  /** Its first-parent commits in the history that was read, newest first. */
  firstParents: Commit[];
  /** The start of `chain`, down to where it meets a better-known branch. */
  own: Commit[];
  /** The releases tagged on commits of its own, however old. */
  ownReleases: Release[];
  /** The releases that carry the version in its name. */
  namedReleases: Release[];
  ancestry: Ancestry;
}

/** Whether it meets a better-known branch in the history that was read. */
export const hasKnownFork = ({ own, firstParents }: BranchHistory): boolean => own.length < firstParents.length;

/** The final releases of a line, highest last. Some projects tag beside the branch, so the version counts too. */
export const finalsOf = ({
  namedReleases,
  ownReleases,
}: Pick<BranchHistory, 'namedReleases' | 'ownReleases'>): Release[] =>
  (namedReleases.length ? namedReleases : ownReleases).filter(({ final }) => final);

export const latestTime = (branches: readonly { time: number }[]): number =>
  Math.max(0, ...branches.map(({ time }) => time));
