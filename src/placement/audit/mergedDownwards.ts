// Merges that brought unreleased work into a more stable branch.
import { isMerge, mergedCommit, type Commit } from '../../git/log';
import { shortOid } from '../../git/refs';
import { MONTH } from '../../util/time';
import { count } from '../../util/words';
import { isOnLine } from '../../workflow/branches/releases';
import { mergeSubject } from '../../workflow/commits/messages';
import { revertedCommits } from '../../workflow/commits/reverts';
import type { Node } from '../../workflow/graph/graph';
import { activeBranches, isPromotion, stableBranches } from '../../workflow/layout';
import { isStable } from '../../workflow/policy/policy';
import { ancestryOf, daysBack, type BranchStatus, type Snapshot } from '../../workflow/snapshot';
import { takeBack, type Fault } from './finding';

const RECENT_DAYS = 90;
/** Merges of one pair that make it the project's way: these over a month, or twice as many in any time. */
const ROUTINE = 5;

/** A release is tagged on its merge or within so many commits after it. */
const COMMITS_TO_TAG = 3;

/** The commits that came into a branch with one of its merges. */
export function broughtBy({ graph }: Snapshot, branch: BranchStatus, merge: Commit): Node[] {
  const entry = graph.find(merge.oid);
  return graph.collect(graph.find(mergedCommit(merge)), (node) => ancestryOf(branch).entry(node) === entry);
}

export function mergedDownwards(snapshot: Snapshot): Fault[] {
  const since = daysBack(snapshot, RECENT_DAYS);
  const seen = new Set<string>();
  return stableBranches(snapshot).flatMap((target) => {
    const reverted = revertedCommits(target.firstParents);
    return target.firstParents.flatMap((merge) => {
      if (!isMerge(merge) || merge.time < since || seen.has(merge.oid) || reverted.includes(merge.oid)) return [];
      seen.add(merge.oid);
      const brought = broughtBy(snapshot, target, merge);
      const unreleased = unreleasedLineIn(snapshot, merge);
      const source = unreleased ?? newerBranchIn(snapshot, target, merge, brought);
      if (!source || isIntended(snapshot, source, target, merge)) return [];
      const what = unreleased
        ? `the unreleased ${source.name} into the released ${target.name}`
        : `${source.name} into the more stable ${target.name}`;
      const message = `${shortOid(merge.oid)} merged ${count(brought.length, 'commit')} of ${what}.`;
      const remedies = takeBack(snapshot, target, merge, `Revert ${shortOid(merge.oid)} on ${target.name}`);
      return {
        about: merge.oid,
        message,
        commits: [merge.oid],
        ...remedies,
        asRepeat: `merges brought work of ${what}.`,
      };
    });
  });
}

function unreleasedLineIn({ merges, integration }: Snapshot, merge: Commit): BranchStatus | undefined {
  const leak = merges.find(({ oid, leaksFeatures }) => oid === merge.oid && leaksFeatures);
  return integration.find(({ name }) => name === leak?.from);
}

function newerBranchIn(
  snapshot: Snapshot,
  older: BranchStatus,
  merge: Commit,
  brought: Node[],
): BranchStatus | undefined {
  const { graph } = snapshot;
  const active = activeBranches(snapshot);
  const said = mergeSubject(merge.subject);
  return active.slice(active.indexOf(older) + 1).find((branch) => {
    // A merge from before the branches parted, or from before a fast-forward, belongs to the newer branch.
    if (branch.ancestry?.isFirstParent(graph.find(merge.oid)))
      return said.from === branch.name && said.into === older.name;
    // A topic that was fast-forwarded into a testing branch is on its first-parent line too.
    const isOwn = (node: Node): boolean =>
      !!branch.ancestry?.isFirstParent(node) &&
      (isStable(branch) || graph.parentCount(node) > 1 || said.from === branch.name);
    return brought.some(isOwn);
  });
}

function isIntended(snapshot: Snapshot, source: BranchStatus, target: BranchStatus, merge: Commit): boolean {
  return (
    isPromotion(snapshot, source, target) ||
    isRoutine(snapshot, source, target) ||
    isCatchingUp(snapshot, source, target) ||
    isRelease(snapshot, source, target, merge)
  );
}

function isRoutine({ merges }: Snapshot, source: BranchStatus, target: BranchStatus): boolean {
  const times = merges.filter(({ from, into }) => from === source.name && into === target.name).map(({ time }) => time);
  const span = Math.max(...times) - Math.min(...times);
  return times.length >= (span >= MONTH ? ROUTINE : 2 * ROUTINE);
}

/** A line that has had only pre-releases may still take everything from the branch that it was cut from. */
function isCatchingUp({ releases, defaultBranch }: Snapshot, source: BranchStatus, target: BranchStatus): boolean {
  const own = releases.filter((release) => isOnLine(release, target.parsedName));
  return source.name === defaultBranch && own.length > 0 && !own.some(({ final }) => final);
}

/** Handing a finished version over to the stable branch is how many projects release. */
function isRelease(snapshot: Snapshot, source: BranchStatus, target: BranchStatus, merge: Commit): boolean {
  const { releases, refs, graph } = snapshot;
  const commitOf = (name: string): string => refs.tags.get(name) ?? '';
  if (source.parsedName.next && source.parsedName.version[0] === target.parsedName.version[0]) return true;
  if (releases.some((release) => isOnLine(release, target.parsedName) && commitOf(release.name) === merge.parents[1]))
    return true;
  const featureReleases = releases.filter(({ version }) => !version[2]);
  const after = target.firstParents.slice(0, target.firstParents.indexOf(merge) + 1).slice(-COMMITS_TO_TAG);
  const near = [merge.parents[1], ...after.map(({ oid }) => oid)];
  if (featureReleases.some(({ name }) => near.includes(commitOf(name)))) return true;
  // On a rolling branch such as `stable`, the merge is harmless once a feature release contains it.
  return (
    target.parsedName.kind !== 'line' &&
    featureReleases.some(
      ({ name, final }) => final && graph.reaches(graph.find(commitOf(name)), graph.find(merge.oid), merge.time),
    )
  );
}
