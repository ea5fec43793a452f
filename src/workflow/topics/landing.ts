// Whether a topic's work is in a stable branch, also when its commits were squashed or rebased on the way.
import { changedFiles, changesByCommit, patchIds } from '../../git/diff';
import { unlessNotDownloaded } from '../../git/errors';
import type { Oid } from '../../git/git';
import { isMerge, mergeBase, not, readCommits, type Commit } from '../../git/log';
import { changesNothing, mergerFor } from '../../git/merger';
import { readReflog } from '../../git/reflog';
import { HEADS } from '../../git/refs';
import { cached } from '../../util/memoryCache';
import { commitsTouching, MOST_COMPARED } from '../copies/findCopies';
import { stableBranches, type Layout } from '../layout';
import { ancestryOf, isOffMainline, oidsOf, type BranchStatus, type Snapshot } from '../snapshot';
import type { Topic } from './topics';

/** Of the target's commits that touch the topic's files, those nearest to it in time are compared. */
const MOST_LISTED = 3000;
const MOST_TRIED = 3;
const REFLOG_ENTRIES = 20;

export interface Landing {
  how: 'merged' | 'rebased' | 'squashed';
  branch: string;
}

export async function findLanding(snapshot: Snapshot, topic: Topic): Promise<Landing | undefined> {
  if (topic.stage === 'graduated' && topic.reached) return { how: 'merged', branch: topic.reached };
  if (topic.stage === 'empty') return fastForwarded(snapshot, topic);
  if (!topic.commits.length || topic.commits.length > MOST_COMPARED || topic.stage === 'reverted') return undefined;
  const commits = oidsOf(snapshot, topic.commits);
  for (const { name, tip } of possibleTargets(snapshot, topic)) {
    const how = await cached(`landing ${topic.tip} ${tip}`, () => landingOn(snapshot, topic, commits, tip)).catch(
      unlessNotDownloaded(undefined),
    );
    if (how) return { how, branch: name };
  }
  return undefined;
}

/**
 * The one older branch that a topic is meant for, as a backport is. A branch with no commits of its own yet shares its
 * tip with the mainline, and then only the topic's name tells.
 */
export function meantFor(snapshot: Snapshot, topic: Topic): BranchStatus | undefined {
  const stable = stableBranches(snapshot);
  const isBackport = snapshot.flow === 'backport' || topic.name.startsWith('backport/');
  const named = stable.find(({ name, role }) => role === 'maintenance' && `/${topic.name}`.includes(`/${name}/`));
  if (named && isBackport) return named;
  return snapshot.flow === 'backport' && isOffMainline(snapshot, topic)
    ? stable.find(({ name }) => name === topic.base)
    : undefined;
}

/** Where it can land. A backport has not landed because its original is on the mainline. */
export function possibleTargets(snapshot: Snapshot, topic: Topic): BranchStatus[] {
  const [meant, stable] = [meantFor(snapshot, topic), stableBranches(snapshot)];
  const base = stable.findIndex(({ name }) => name === topic.base);
  return meant ? [meant] : stable.slice(Math.max(0, base));
}

/** Only the reflog tells a topic that was fast-forwarded into a branch from one that has just been started. */
async function fastForwarded(snapshot: Snapshot, topic: Topic): Promise<Landing | undefined> {
  const holder = stableBranches(snapshot).find(({ name }) => topic.mergedInto.includes(name));
  if (!holder || !topic.local) return undefined;
  const moves = await readReflog(snapshot.repository.git, [HEADS + topic.name], REFLOG_ENTRIES);
  const isKept = ({ oid }: { oid: Oid }): boolean => ancestryOf(holder).reaches(snapshot.graph.find(oid));
  const wasWorkedOn = moves.some(({ action }) => action.startsWith('commit'));
  const wasMadeHere = moves.some((move) => /^(commit|rebase)/.test(move.action) && isKept(move));
  return wasWorkedOn && wasMadeHere ? { how: 'merged', branch: holder.name } : undefined;
}

/** The same for any commit, such as a server's copy of a branch. */
export async function landingOf(layout: Layout, tip: Oid, target: Oid): Promise<Landing['how'] | undefined> {
  const own = await readCommits(layout.repository.git, [tip, not(target)], [`--max-count=${MOST_COMPARED + 1}`]);
  const [newest] = own;
  if (!newest) return 'merged';
  if (own.length > MOST_COMPARED) return undefined;
  const commits = own.filter((commit) => !isMerge(commit)).map(({ oid }) => oid);
  return landingOn(layout, { tip, time: newest.time }, commits, target).catch(unlessNotDownloaded(undefined));
}

async function landingOn(
  snapshot: Layout,
  { tip, time }: Pick<Topic, 'tip' | 'time'>,
  commits: Oid[],
  target: Oid,
): Promise<Landing['how'] | undefined> {
  const { git } = snapshot.repository;
  const base = await mergeBase(git, tip, target);
  const paths = base ? (await changedFiles(git, { from: base, to: tip })).map(({ path }) => path) : [];
  if (!paths.length) return undefined;
  const distance = (commit: Commit): number => Math.abs(commit.time - time);
  const touching = await commitsTouching(git, target, tip, paths, MOST_LISTED);
  const nearest = touching
    .sort((a, b) => distance(a) - distance(b))
    .slice(0, MOST_COMPARED)
    .map(({ oid }) => oid);
  if (!nearest.length) return undefined;

  const [theirs, whole, each] = await Promise.all([
    patchIds(git, nearest),
    patchIds(git, [`${tip} ${base}`]),
    patchIds(git, commits),
  ]);
  const patches = new Set(theirs.values());
  if (patches.has(whole.get(tip) ?? '')) return commits.length > 1 ? 'squashed' : 'rebased';
  if (each.size && each.size === commits.length && [...each.values()].every((id) => patches.has(id))) return 'rebased';

  // The target had moved on, so the squashed patch differs. Later commits may have changed the same lines again.
  const changes = await changesByCommit(git, nearest);
  const likely = nearest.filter((oid) => {
    const changed = changes.get(oid) ?? [];
    return changed.length === paths.length && changed.every(({ path }) => paths.includes(path));
  });
  for (const commit of new Set([target, ...likely.slice(0, MOST_TRIED)])) {
    if (await changesNothing(git, await mergerFor(snapshot, 'text').merge(commit, tip), commit)) return 'squashed';
  }
  return undefined;
}
