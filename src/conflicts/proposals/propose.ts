// Works out a proposal for each conflicted file. The first kind that has one is taken.
import { goOnWith } from '../../git/caught';
import type { Stages } from '../../git/staging';
import { TimeSlicer } from '../../util/timeSlicer';
import { isRegular } from '../conflicts';
import { droppedLines, quoteDropped } from '../usual/dropped';
import { newerSide } from '../usual/keepNewer';
import { verify } from '../verifier/verify';
import { proposeDeletion, proposeForAbsent, proposeNewPlace } from './absentFile';
import { proposeFromCopy } from './adaptedCopy';
import { proposeForEdited } from './editedFile';
import { isLockFile } from './manifests';
import type { ConflictedMerge, Proposal, Suggestion } from './proposal';

/** With more conflicts than these, the branches have drifted too far for any rule to be worth the wait. */
const MOST_FILES = 60;
const AT_ONCE = 4;

export const propose = async (merge: ConflictedMerge): Promise<Proposal[]> => verify(merge, await suggest(merge));

/** For a trial that only asks what can be settled at all. None of these is sure. */
export const proposeUnverified = async (merge: ConflictedMerge): Promise<Proposal[]> =>
  (await suggest(merge)).map((suggestion) => ({ ...suggestion, isSure: false }));

async function suggest(merge: ConflictedMerge): Promise<Suggestion[]> {
  const fromCopy = new Map((await proposeFromCopy(merge).catch(goOnWith([]))).map((each) => [each.path, each]));
  const waiting = [...merge.conflicts].filter(([path], i) => i < MOST_FILES || merge.usual?.has(path));
  const found = new Map<string, Suggestion | undefined>();
  const slicer = new TimeSlicer();
  const work = async (): Promise<void> => {
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      const [path, stages] = next;
      found.set(path, fromCopy.get(path) ?? (await proposeFor(merge, path, stages).catch(goOnWith(undefined))));
      await slicer.pause();
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  return withoutRivals([...merge.conflicts.keys()].flatMap((path) => found.get(path) ?? []));
}

async function proposeFor(merge: ConflictedMerge, path: string, stages: Stages): Promise<Suggestion | undefined> {
  const { 1: base, 2: ours, 3: theirs } = stages;
  const evidence = merge.usual?.get(path);
  if (evidence) {
    const dropped = await droppedLines(merge.git, stages);
    const why = `As usual, ${evidence}.${dropped.length ? ` That leaves out ${quoteDropped(dropped)}.` : ''}`;
    return { path, kind: 'usual', why, files: [{ path, entry: await newerSide(merge.git, stages) }] };
  }
  const entries = Object.values(stages);
  if (!entries.every(({ mode }) => isRegular(mode))) return undefined;
  if (entries.length < 2) return proposeNewPlace(merge, path, stages);
  // What the newer branch has gone on with, it usually still needs.
  if (base && !theirs) return merge.isUpwards ? undefined : proposeDeletion(merge, path);
  if (!ours) return proposeForAbsent(merge, path, stages);
  if (!isLockFile(path)) return proposeForEdited(merge, path, stages);
  const why = `This is a lock file, so ${merge.target.name}’s stays as it is.`;
  const check = 'It needs regenerating with the tool that writes it.';
  return { path, kind: 'lock-file', why, check, files: [{ path, entry: ours }] };
}

/** Two proposals that change the same third file would each undo the other. */
function withoutRivals(proposals: Suggestion[]): Suggestion[] {
  const taken = new Set<string>();
  return proposals.filter(({ files }) => {
    const isFree = !files.some(({ path }) => taken.has(path));
    if (isFree) for (const { path } of files) taken.add(path);
    return isFree;
  });
}
