// Finds the squashed and rebased topics a few at a time, and remembers the answers between runs.
import { CacheFile } from '../../git/cacheFile';
import { goOnWith } from '../../git/caught';
import { changedFiles } from '../../git/diff';
import type { Git, Oid } from '../../git/git';
import { mergeBase } from '../../git/log';
import type { Repository } from '../../git/repository';
import type { Snapshot } from '../snapshot';
import { findLanding, possibleTargets, type Landing } from './landing';
import type { Topic } from './topics';

const CACHE_VERSION = 3;

interface CachedLanding {
  landing?: Landing;
  /** The tips of the branches that it was looked for in. */
  targets: Record<string, Oid>;
  /** The files that the topic changes. The answer holds until a target changes one of them. */
  paths: string[];
}

/** A topic as the views show it. */
export interface ShownTopic extends Topic {
  landed?: Landing['how'];
}

const keyOf = ({ name, tip }: Topic): string => `${tip} ${name}`;
const mayHaveLanded = ({ stage }: Topic): boolean => stage !== 'graduated' && stage !== 'reverted';

export class LandingCache {
  private readonly file: CacheFile<[string, CachedLanding][]>;
  private kept?: Map<string, CachedLanding>;

  constructor(repository: Repository) {
    this.file = new CacheFile(repository, 'topics', CACHE_VERSION);
  }

  private get checked(): Map<string, CachedLanding> {
    this.kept ??= new Map(this.file.read());
    return this.kept;
  }

  /** The topics, with those that are known to have landed as graduated. Starts no git process. */
  apply(topics: Topic[]): ShownTopic[] {
    return topics.map((topic) => {
      const landing = mayHaveLanded(topic) && this.checked.get(keyOf(topic))?.landing;
      return landing
        ? { ...topic, stage: 'graduated', reached: landing.branch, partly: [], landed: landing.how }
        : topic;
    });
  }

  /** Checks `topics` in order for as long as `goesOn`, and calls `changed` after each answer that differs from before. */
  async update(snapshot: Snapshot, topics: Topic[], goesOn: () => boolean, changed: () => void): Promise<void> {
    const diffs = new Map<string, Promise<string[] | undefined>>();
    const changedPaths = (from: Oid, to: Oid): Promise<string[] | undefined> => {
      // The earlier tip may have been pruned.
      const diff = diffs.get(from + to) ?? pathsBetween(snapshot.repository.git, from, to).catch(goOnWith(undefined));
      diffs.set(from + to, diff);
      return diff;
    };
    let hasNews = false;
    for (const topic of topics.filter(mayHaveLanded)) {
      if (!goesOn()) break;
      const targets = Object.fromEntries(possibleTargets(snapshot, topic).map(({ name, tip }) => [name, tip]));
      const earlier = this.checked.get(keyOf(topic));
      if (JSON.stringify(earlier?.targets) === JSON.stringify(targets)) continue;
      const holds = earlier && (await stillHolds(earlier, targets, changedPaths));
      const now = holds ? { ...earlier, targets } : await check(snapshot, topic, targets);
      this.checked.set(keyOf(topic), now);
      hasNews = true;
      if (now.landing?.branch !== earlier?.landing?.branch) changed();
    }
    const current = new Set(snapshot.topics.map(keyOf));
    if (hasNews) await this.file.write([...this.checked].filter(([key]) => current.has(key)));
  }
}

async function pathsBetween(git: Git, from: Oid, to: Oid): Promise<string[]> {
  return from === to ? [] : (await changedFiles(git, { from, to })).map(({ path }) => path);
}

async function stillHolds(
  earlier: CachedLanding,
  targets: CachedLanding['targets'],
  changedPaths: (from: Oid, to: Oid) => Promise<string[] | undefined>,
): Promise<boolean> {
  if (Object.keys(earlier.targets).join() !== Object.keys(targets).join()) return false;
  const own = new Set(earlier.paths);
  for (const [name, tip] of Object.entries(targets)) {
    const paths = await changedPaths(earlier.targets[name] ?? '', tip);
    if (!paths || paths.some((path) => own.has(path))) return false;
  }
  return true;
}

async function check(snapshot: Snapshot, topic: Topic, targets: CachedLanding['targets']): Promise<CachedLanding> {
  const { git } = snapshot.repository;
  const [target] = Object.values(targets);
  const base = target && topic.commits.length ? await mergeBase(git, topic.tip, target) : undefined;
  const paths = base ? await pathsBetween(git, base, topic.tip) : [];
  return { landing: await findLanding(snapshot, topic), targets, paths };
}
