import type { Config } from '../../git/config';
import type { Git, Oid } from '../../git/git';
import type { Commit } from '../../git/log';
import type { Repository } from '../../git/repository';
import type { IndexEntry, Stages } from '../../git/staging';
import type { CountedWay } from '../record/ways';

export interface ProposedFile {
  path: string;
  /** Missing for no file. */
  entry?: IndexEntry;
  /** For a file that does not conflict: what git has made of it, which accepting replaces. */
  before?: IndexEntry;
}

/** Plain data, as a plan holds it. */
export interface Proposal {
  path: string;
  kind: 'usual' | 'copy' | 'edits' | 'changelog' | 'moved' | 'absent' | 'deleted' | 'lock-file';
  /** Whole sentences. The last one says what is in doubt, if anything is. */
  why: string;
  /** The verifier has found nothing missing, and this way of resolving has a good record. */
  isSure: boolean;
  /** For one that is not sure: that last sentence. */
  check?: string;
  /** Some conflicts are still marked in it. */
  isPartial?: boolean;
  /** It changes nothing in the target's version. */
  leavesAsItIs?: boolean;
  /** The conflicted file first. */
  files: ProposedFile[];
}

/** A proposal before the verifier has seen it. With a `check`, its maker knows that it cannot be sure. */
export interface Suggestion extends Omit<Proposal, 'isSure'> {
  /** For one that is made of edits: the weightiest of the ways in which they were carried over. */
  way?: CountedWay;
  /** What to check if it turns out not to be sure. */
  hint?: string;
  /** For one that takes an adapted copy. */
  copy?: Commit;
}

export interface AdaptedCopy {
  commit: Commit;
  branch: string;
  /** Its message names the original, or its patch is the same. */
  isSure: boolean;
}

/** A merge or a cherry-pick that has conflicts, in memory or in a work tree. */
export interface ConflictedMerge {
  repository: Repository;
  git: Git;
  config: Config;
  conflicts: ReadonlyMap<string, Stages>;
  /** Stage 2. */
  target: { name: string; oid: Oid };
  /** The name of stage 3, for the markers that remain. */
  incoming: string;
  /** The commit of stage 1, where there is one. */
  base?: Oid;
  /** What git has made of all the files. */
  tree: Oid;
  /** The target is the newer branch of a merge upwards. */
  isUpwards: boolean;
  /** The conflicts that have a usual resolution, each with the evidence. */
  usual?: ReadonlyMap<string, string>;
  /** The commit that is picked, or the older branch's tip. */
  source?: Oid;
  /** Of a commit that is being picked, the nearest to the target first. */
  copies?: AdaptedCopy[];
}

export function sureness({ isSure, isPartial }: Proposal): string {
  if (isPartial) return 'for a part';
  return isSure ? 'sure' : 'to check';
}

export const isSafelyUsual = ({ kind, isSure }: Proposal): boolean => kind === 'usual' && isSure;

/** The conflicts that have no proposal for the whole file. */
export const unsettled = (paths: readonly string[], proposals: readonly Proposal[] = []): string[] =>
  paths.filter((path) => !proposals.some((proposal) => proposal.path === path && !proposal.isPartial));

/** Such as "with a proposal", for all the conflicts of one step. Empty without any. */
export function coverage(paths: readonly string[], proposals: readonly Proposal[] = []): string {
  const whole = paths.length - unsettled(paths, proposals).length;
  if (!whole) return '';
  return whole === paths.length ? 'with a proposal' : `with a proposal for ${whole} of ${paths.length} files`;
}
