// Which changes each branch has: as a copy, in part, without any copy, or on their way in a pushed topic.
import { posix } from 'node:path';
import { isSubset } from 'es-toolkit/array';
import { describeCommits, isMerge, type Commit } from '../../git/log';
import { append, idsOf } from '../../util/lists';
import { required } from '../../util/required';
import type { Copy } from '../../workflow/copies/recogniser';
import { judgePresence } from '../presence/presence';
import type { MainlineChange } from './changes';
import type { Column } from './column';
import { findAllCopies } from './copies';
import { decidedUntil } from './lastRelease';
import { pushedTopics } from './pushed';
import type { Reading } from './reading';

const withoutCopies = (changes: MainlineChange[]): Map<MainlineChange, []> =>
  new Map(changes.map((change) => [change, []]));

/** `changes` has what looks like a copy of each, which may be nothing. Trial cherry-picks would take too long for so many. */
async function addPresences(
  { contents }: Reading,
  column: Column,
  changes: Map<MainlineChange, Copy[]>,
): Promise<void> {
  const { branch, own, files } = column.maintained;
  const copyIds = new Set(idsOf([...changes.values()].flat()));
  const commits = [...[...changes.keys()].map(({ commit }) => commit), ...own.filter(({ oid }) => copyIds.has(oid))];
  const evidenceOn = await contents.read(commits, branch.tip, files);
  for (const [change, copies] of changes)
    column.presences.set(change, judgePresence(await evidenceOn(change.commit.oid, copies)));
}

export async function findCopied(reading: Reading): Promise<void> {
  const { changes, columns, store, slicer } = reading;
  const allMaintained = columns.map(({ maintained }) => maintained);
  const all = await findAllCopies(changes, allMaintained, store, slicer);
  const judge = async (column: Column): Promise<void> => {
    const { maintained, presences, pickedParts } = column;
    const { copies, parts, reverted } = required(all.get(maintained), 'the copies on a branch');
    column.reverted = reverted;
    const own = new Map(maintained.own.map((commit) => [commit.oid, commit]));
    const backports = [...copies].map(([{ commit }, [copy]]) => ({
      possibleAt: commit.time,
      madeAt: own.get(copy?.oid ?? '')?.time ?? Infinity,
    }));
    if (column.release) column.decidedUntil = decidedUntil(column.release, backports);
    for (const [change, [copy]] of copies) {
      if (!copy || !isShipped(reading, column, change, own.get(copy.oid))) continue;
      presences.set(change, { state: 'there', copy, isSure: copy.how !== 'subject' });
      copies.delete(change);
    }
    await addPresences(reading, column, new Map([...copies, ...withoutCopies([...parts.keys()])]));
    // The other commits of a request may have been folded into those that were picked.
    for (const [change, { length }] of parts) if (!column.wasGiven(change)) pickedParts.set(change, length);
  };
  await Promise.all(columns.map(judge));
}

/** No decision hangs on a copy that has been released, so thousands of patches can stay closed. */
function isShipped({ known, store }: Reading, column: Column, change: MainlineChange, copy?: Commit): boolean {
  const { release, maintained } = column;
  const { followUps, declarations } = known;
  const isInvolved = declarations.has(change) || followUps.before(change).length + followUps.after(change).length > 0;
  if (!release || !copy || copy.time >= release.time || isInvolved) return false;
  // However a revert names it, the files will tell.
  const files = store.filesOf(copy);
  const mayUndo = (other: Commit): boolean =>
    other.time >= copy.time && other !== copy && isSubset(store.pathsOf(other), files);
  return !maintained.undoing.some(mayUndo);
}

/** A branch can have a change without any commit that looks like a copy, as after a squash. */
export async function findUncopied(reading: Reading, column: Column): Promise<void> {
  const { maintained, release, chances, presences } = column;
  const filesOf = (commit: Commit): string[] => reading.store.pathsOf(commit).map((path) => posix.basename(path));
  const touching = new Map<string, Set<string>[]>();
  const unreleased = maintained.own.filter(({ time }) => time >= (release?.time ?? 0));
  for (const files of unreleased.map((commit) => new Set(filesOf(commit))))
    for (const file of files) append(touching, file, files);
  const mayBeInside = (files: string[]): boolean =>
    !!touching.get(files[0] ?? '')?.some((own) => files.every((file) => own.has(file)));
  const isWorthALook = (change: MainlineChange): boolean =>
    column.cellOf(change).state === 'needed' ||
    (chances.get(change)?.share !== undefined && mayBeInside(filesOf(change.commit)));
  const unknown = [...chances.keys()].filter((change) => !presences.has(change) && isWorthALook(change));
  await addPresences(reading, column, withoutCopies(unknown));
}

export async function findPushed({ snapshot, git, store, changes, slicer }: Reading, column: Column): Promise<void> {
  const topics = pushedTopics(snapshot, column.maintained.branch);
  const topicOf = new Map(topics.flatMap(({ name, commits }) => commits.map((oid) => [oid, name])));
  const commits = (await describeCommits(git, [...topicOf.keys()])).filter((commit) => !isMerge(commit));
  if (!commits.length) return;
  await store.readPaths(commits);
  const maintained = { ...column.maintained, own: commits };
  const lacking = changes.filter((change) => !column.has(change));
  const { copies, parts } = required(
    (await findAllCopies(lacking, [maintained], store, slicer)).get(maintained),
    'the pushed copies',
  );
  const completing = [...parts].filter(
    ([change, { length }]) => length + (column.pickedParts.get(change) ?? 0) >= change.members.length,
  );
  for (const [change, [copy]] of [...copies, ...completing])
    column.pushed.set(change, topicOf.get(copy?.oid ?? '') ?? '');
}
