import { isKind } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { commitFromObject, type Commit } from '../../git/log';
import { committerTime, parentsOfObject, readObjects } from '../../git/objects';
import type { GitObject } from '../../git/openObjects';
import { TimeSlicer } from '../../util/timeSlicer';

const MOST_FRESH = 20;
const PARSED_AT_ONCE = 500;

/** The dates and parents of branch tips. Reads only those that it has not seen. */
export class Tips {
  private readonly known = new Map<Oid, { time: number; parents: Oid[] }>();
  /** The tips that moved since the last load, if few did. Where their parents are known, the graph needs no new walk. */
  fresh: Commit[] = [];

  /** `others` are further objects to read with the same process. They are left out where they are not downloaded. */
  async load(git: Git, tips: Oid[], others: string[] = []): Promise<(GitObject | undefined)[]> {
    const missing = [...new Set(tips.filter((tip) => !this.known.has(tip)))];
    const objects = await readObjects(git, [...missing, ...others]).catch((error: unknown) => {
      if (isKind(error, 'not-downloaded')) return readObjects(git, missing);
      throw error;
    });
    const slicer = new TimeSlicer();
    for (const [i, tip] of missing.entries()) {
      if (i % PARSED_AT_ONCE === 0) await slicer.pause();
      const object = objects[i];
      this.known.set(
        tip,
        object ? { time: committerTime(object), parents: parentsOfObject(object) } : { time: 0, parents: [] },
      );
    }
    if (missing.length) {
      const few =
        missing.length <= MOST_FRESH && missing.length < this.known.size ? objects.slice(0, missing.length) : [];
      this.fresh = few.flatMap((object) => (object && commitFromObject(object)) ?? []);
    }
    return objects.slice(missing.length);
  }

  timeOf(tip: Oid): number {
    return this.known.get(tip)?.time ?? 0;
  }

  /** The later of a branch's tips. */
  latestOf(tips: Oid[]): Oid {
    return tips.reduce((a, b) => (this.timeOf(b) > this.timeOf(a) ? b : a));
  }

  /** Undefined for a merge. */
  onlyParentOf(tip: Oid): Oid | undefined {
    const parents = this.known.get(tip)?.parents ?? [];
    return parents.length === 1 ? parents[0] : undefined;
  }
}
