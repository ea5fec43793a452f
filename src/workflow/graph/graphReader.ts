import { CacheFile } from '../../git/cacheFile';
import type { Git, Oid } from '../../git/git';
import { mergeBase, not, walkParents, type Commit } from '../../git/log';
import type { Repository } from '../../git/repository';
import { isShallow } from '../../git/state';
import { MB } from '../../util/bytes';
import { required } from '../../util/required';
import { TimeSlicer } from '../../util/timeSlicer';
import { Ancestry } from './ancestry';
import { CommitGraph, NONE } from './graph';

/** First-parent commits kept below the common base, so that recently merged topics can still be measured. */
const MARGIN = 200;
const CACHE_VERSION = 1;
const MOST_BYTES_KEPT = MB;

export interface GraphTips {
  /** Keyed by something that stays with a branch as it moves. */
  active: Map<string, Oid>;
  retired: Map<string, Oid>;
  topics: Oid[];
  /** Commits that have been read already. */
  known: Commit[];
  /** A commit whose near ancestors are probably in every active branch. */
  likelyBase?: Oid;
}

export interface GraphView {
  graph: CommitGraph;
  /** A commit that every active branch contains. Its history is not read. Missing when all history is. */
  boundary?: Oid;
  ancestries: Map<string, Ancestry>;
}

/** A walk's result, kept in a file. Walking is slow where one of the commits has an old date, as git then reads all since. */
interface Walk {
  base: Oid;
  active: Oid[];
  topics: Oid[];
  /** As `CommitGraph` takes them. Empty where there were too many to keep. */
  lines: string;
}

/** Keeps the part of the commit graph in which branches differ, and extends it as they move. */
export class GraphReader {
  private view?: GraphView;
  private readonly covered = new Set<Oid>();
  private lastTips: Oid[] = [];
  private readonly file?: CacheFile<Walk>;

  constructor(repository: Repository) {
    // Deepening a shallow clone gives known commits new parents.
    if (!isShallow(repository.commonDir)) this.file = new CacheFile(repository, 'graph', CACHE_VERSION);
  }

  async read(git: Git, tips: GraphTips, whole: boolean): Promise<GraphView> {
    const earlier = this.view;
    // A read that is cut short leaves gaps in the graph, so it is only kept on success.
    this.view = undefined;
    let view = earlier && !(whole && earlier.boundary) ? await this.extend(git, earlier, tips) : undefined;
    for (const base of whole ? [async () => undefined] : bases(git, tips)) {
      if (view && containsBoundary(view, tips)) break;
      const graph = new CommitGraph();
      const boundary = await this.startAbove(git, graph, tips, await base());
      view = await this.extend(git, { graph, boundary, ancestries: new Map() }, tips);
    }
    this.view = view;
    return required(view, 'the commit graph');
  }

  /** Fills a new graph down to `MARGIN` commits below `base`, and returns that boundary if the history is so long. */
  private async startAbove(git: Git, graph: CommitGraph, tips: GraphTips, base?: Oid): Promise<Oid | undefined> {
    this.covered.clear();
    this.lastTips = [];
    if (!base) return undefined;
    const kept = this.file?.read();
    const walk = kept?.base === base ? kept : await walkAbove(git, graph, tips, base);
    if (walk === kept) graph.addLines(Buffer.from(walk.lines));
    for (const tip of [...walk.active, ...walk.topics]) this.covered.add(tip);
    this.lastTips = walk.active;

    let boundary = graph.find(base);
    for (let i = 0; i < MARGIN && boundary !== NONE; i++) boundary = graph.parent(boundary);
    if (boundary === NONE) return undefined;
    if (walk !== kept && walk.lines) await this.file?.write(walk);
    return graph.oid(boundary);
  }

  private async extend(
    git: Git,
    { graph, boundary, ancestries: earlier }: GraphView,
    tips: GraphTips,
  ): Promise<GraphView> {
    const measured = [...tips.active, ...(boundary ? [] : tips.retired)];
    const wanted = [...measured.map(([, tip]) => tip), ...tips.topics];
    for (const { oid, parents, time } of tips.known) {
      if (!parents.length || !parents.every((parent) => graph.isWalked(graph.find(parent))) || !wanted.includes(oid))
        continue;
      graph.addLines(Buffer.from(`${time} ${[oid, ...parents].join(' ')}\n`));
      this.covered.add(oid);
    }
    const fresh = wanted.filter((tip) => !this.covered.has(tip));
    if (fresh.length) {
      await graph.load(git, [...fresh, ...[...this.lastTips, boundary ?? []].flat().map(not)], ['--ignore-missing']);
      fresh.forEach((tip) => this.covered.add(tip));
    }
    this.lastTips = [...tips.active.values()];
    const slicer = new TimeSlicer();
    const ancestries = new Map<string, Ancestry>();
    const byTip = new Map<Oid, Ancestry>();
    for (const [key, tip] of measured) {
      const ancestry = byTip.get(tip) ?? (await Ancestry.of(graph, tip, slicer, earlier.get(key)));
      byTip.set(tip, ancestry);
      ancestries.set(key, ancestry);
    }
    return { graph, boundary, ancestries };
  }
}

async function walkAbove(git: Git, graph: CommitGraph, tips: GraphTips, base: Oid): Promise<Walk> {
  const active = [...tips.active.values()];
  let lines = '';
  await walkParents(git, [...active, ...tips.topics, not(`${base}~${MARGIN}`)], ['--ignore-missing'], (more) => {
    graph.addLines(more);
    if (lines.length <= MOST_BYTES_KEPT) lines += more.toString('latin1');
  });
  return { base, active, topics: tips.topics, lines: lines.length <= MOST_BYTES_KEPT ? lines : '' };
}

/** Finding the common base costs as much as the walk itself, so a good guess is tried first. */
function bases(git: Git, { active, likelyBase }: GraphTips): (() => Promise<Oid | undefined>)[] {
  const distinct = [...new Set(active.values())];
  const common = async (): Promise<Oid | undefined> =>
    distinct.length > 1 ? mergeBase(git, ...distinct) : distinct[0];
  return likelyBase ? [async () => likelyBase, common] : [common];
}

function containsBoundary({ graph, boundary, ancestries }: GraphView, tips: GraphTips): boolean {
  return !boundary || [...tips.active.keys()].every((key) => ancestries.get(key)?.reaches(graph.find(boundary)));
}
