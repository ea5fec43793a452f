// Whether the project merges its fixes upwards or backports them.
import type { Oid } from '../../git/git';
import type { Commit } from '../../git/log';
import { YEAR } from '../../util/time';
import { count } from '../../util/words';
import { isWithinLine } from '../branches/names';
import { isStable, type Flow } from '../policy/policy';
import { latestTime } from './branchHistory';
import type { MergeHistory } from './mergeHistory';
import { hasLapsed, type BranchWithRole } from './mergeTargets';

const RECENT = YEAR;
/** A merge carries several fixes, and a project that merges upwards picks some too. */
const PICKS_PER_MERGE = 5;
const STRAY_PICKS = 2;
const MANY_MERGES = 10;
/** Commits on version lines, none of them ever merged, that show the lines to be kept apart. */
const NEVER_MERGED = 10;

/** Whether Branchwise put a commit on a local branch. */
export type IsOwnMove = (branch: string, oid: Oid) => boolean;

export interface DetectedFlow {
  flow: Flow;
  reason: string;
  /** False where history shows both habits, or neither. */
  isClear: boolean;
}

/** `placed` is oldest first. */
export function detectFlow(withRoles: BranchWithRole[], history: MergeHistory, isOwnMove: IsOwnMove): DetectedFlow {
  const stable = withRoles.filter(isStable);
  const lines = stable.filter(({ role, promotedFrom }) => role === 'maintenance' && !promotedFrom);
  const onMainline = new Set(stable.flatMap(({ role, branch }) => (role === 'mainline' ? branch.firstParents : [])));
  const ownCommits = new Map(
    lines.flatMap(({ branch }) =>
      branch.firstParents.filter((commit) => !onMainline.has(commit)).map((commit) => [commit, branch] as const),
    ),
  );
  // Branchwise's own cherry-picks do not count, or a single one could make a merge-up project look like one that backports.
  const allPicks = [...ownCommits]
    .filter(
      ([commit, branch]) =>
        history.isCopy(commit, branch) && !lines.some((line) => isOwnMove(line.branch.name, commit.oid)),
    )
    .map(([commit]) => commit);
  const allMerges = mergesUpwards(withRoles, history);
  const since = latestTime(stable.map(({ branch }) => branch)) - RECENT;
  const isRecent = ({ time }: Commit): boolean => time > since;
  const counts = [...allMerges, ...allPicks].some(isRecent) ? isRecent : (): boolean => true;
  const [merges, picks] = [allMerges.filter(counts).length, allPicks.filter(counts).length];

  const reason = `${count(merges, 'merge')} upwards and ${count(picks, 'cherry-pick')} downwards in recent history`;
  const maintained = lines.filter(({ retired }) => !retired);
  const hasVersionLines = maintained.some(({ parsedName }) => parsedName.kind === 'line');
  if (merges) {
    const flow = picks > PICKS_PER_MERGE * merges + STRAY_PICKS ? 'backport' : 'merge-up';
    const isClear = flow === 'backport' || merges >= MANY_MERGES || picks <= 2 * merges + STRAY_PICKS;
    return { flow, reason, isClear: isClear || !maintained.length };
  }
  if (picks > (hasVersionLines ? 0 : STRAY_PICKS) && maintained.length)
    return { flow: 'backport', reason, isClear: picks > STRAY_PICKS || ownCommits.size >= NEVER_MERGED };
  if (hasVersionLines && ownCommits.size >= NEVER_MERGED) {
    return {
      flow: 'backport',
      reason: 'the maintenance branches get commits that are never merged upwards',
      isClear: true,
    };
  }
  return { flow: 'merge-up', reason: 'no habit of backporting in recent history', isClear: !maintained.length };
}

function mergesUpwards(withRoles: BranchWithRole[], history: MergeHistory): Commit[] {
  const byBranch = new Map(withRoles.map((each) => [each.branch, each]));
  const upwards = history.merges.filter((merge) => {
    const [from, into] = [byBranch.get(merge.from), byBranch.get(merge.into)];
    if (!from || !into || withRoles.indexOf(from) > withRoles.indexOf(into)) return false;
    // In either flow, a finished release is merged into production and the mainline into a testing branch.
    if (into.promotedFrom && !from.promotedFrom) return false;
    // A release that was prepared beside its line comes home to it in either flow.
    if (isWithinLine(from.parsedName, into.parsedName)) return false;
    if (!isStable(into) && from.role !== 'maintenance') return false;
    return (from.retired || !hasLapsed(from, into, history)) && history.bringsWork(merge);
  });
  return upwards.map(({ commit }) => commit);
}
