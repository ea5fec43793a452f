// How often this project's maintainers have resolved a conflict in each of the ways that proposals do.
import { CacheFile } from '../../git/cacheFile';
import { cached } from '../../util/memoryCache';
import { count } from '../../util/words';
import type { ConflictedMerge } from '../proposals/proposal';
import ELSEWHERE from './elsewhere.json';
import { pastBackports, pastMergesUp } from './pastChanges';
import { replayAll, type Replay } from './replay';

const CACHE_VERSION = 1;
const MOST_CACHED = 3000;
/** The record of other projects counts for so many conflicts of this one. */
const WEIGHT_OF_OTHERS = 8;
/** Lines that go to a newer branch get adapted more often than the replay of small merges shows. */
const enoughFor = (way: string): number => (/^merge .* unaltered$/.test(way) ? 5 / 6 : 3 / 4);

export type Tally = [followed: number, all: number];

export function tally(replays: Replay[]): Map<string, Tally> {
  const tallies = new Map<string, Tally>();
  for (const [way, isFollowed] of replays) {
    const [followed, all] = tallies.get(way) ?? [0, 0];
    tallies.set(way, [followed + Number(isFollowed), all + 1]);
  }
  return tallies;
}

/** A partial clone must not fetch the files of its past for this. */
export function readRecord({
  repository,
  git,
  target,
  base,
  source,
  isUpwards,
}: ConflictedMerge): Promise<Map<string, Tally>> {
  const [offline, other] = [git.with({ online: false }), isUpwards ? source : base];
  return cached(`record ${target.oid} ${other} ${isUpwards}`, async () => {
    const changes = other ? await (isUpwards ? pastMergesUp : pastBackports)(offline, target.oid, other) : [];
    const file = new CacheFile<Record<string, Replay[]>>(repository, 'replays', CACHE_VERSION);
    const known = new Map(Object.entries(file.read() ?? {}));
    const fresh = await replayAll(
      offline,
      changes.filter(({ result }) => !known.has(result)),
      isUpwards,
    );
    if (fresh.size) await file.write(Object.fromEntries([...known, ...fresh].slice(-MOST_CACHED)));
    return tally(changes.flatMap(({ result }) => fresh.get(result) ?? known.get(result) ?? []));
  });
}

/** Undefined for a way that is followed often enough. */
export function doubtAboutRecord(way: string, [followed, all]: Tally = [0, 0]): string | undefined {
  const [followedElsewhere = 0, allElsewhere = 0] = (ELSEWHERE as Record<string, number[]>)[way] ?? [];
  // A way that has seldom been seen must not pass on a lucky few.
  const expected = followedElsewhere / (allElsewhere + 2);
  if ((followed + WEIGHT_OF_OTHERS * expected) / (all + WEIGHT_OF_OTHERS) >= enoughFor(way)) return undefined;
  if (followed < all)
    return `This project’s maintainers did otherwise in ${all - followed} of ${count(all, 'such conflict')}.`;
  return followedElsewhere < allElsewhere
    ? `In other projects, maintainers did otherwise in ${allElsewhere - followedElsewhere} of ${count(allElsewhere, 'such conflict')}.`
    : 'Too few such conflicts are known to say what maintainers do.';
}
