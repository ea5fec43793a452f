import type { Git, Oid } from '../../git/git';
import { not, readCommits, type Commit } from '../../git/log';
import { YEAR } from '../../util/time';
import type { Tips } from '../branches/tips';

/** First-parent commits, over all branches together. */
const DEPTH = 1200;
const ADOPTED_SHARE = 0.75;
const MOST_LINES = 200;
const WINDOW = YEAR;

/** The recent first-parent commits of integration branches. Reads only what is new. */
export class RecentHistory {
  private readonly commits = new Map<Oid, Commit>();
  private loaded: Oid[] = [];
  /** The chains of recent tips, for a moved tip to continue from. */
  private readonly lines = new Map<Oid, Commit[]>();

  constructor(private readonly dates: Tips) {}

  /** Each tip's line, newest first, within the newest commits of all. */
  async read(git: Git, tips: Oid[]): Promise<Commit[][]> {
    await this.load(git, tips);
    const firstParentLists = tips.map((tip) => this.firstParents(tip));
    const seen = new Set<Commit>();
    // Once two lines meet, they are the same from there on.
    for (const firstParents of firstParentLists) {
      for (const commit of firstParents) {
        if (seen.has(commit)) break;
        seen.add(commit);
      }
    }
    const times = new Float64Array([...seen].map(({ time }) => time)).sort();
    const oldestReadTime = times[times.length - DEPTH];
    return oldestReadTime
      ? firstParentLists.map((firstParents) => firstParents.filter(({ time }) => time >= oldestReadTime))
      : firstParentLists;
  }

  /** Reuses the commits that detection has read. That walk had more tips, so it counts only if it has most of what these need. */
  adopt(commits: Commit[], isAllHistory: boolean, tips: Oid[]): void {
    if (this.loaded.length) return;
    const since = this.since(tips);
    for (const commit of commits) if (commit.time >= since) this.commits.set(commit.oid, commit);
    const isWholeWindow = isAllHistory || this.commits.size < commits.length;
    const own = new Set(tips.flatMap((tip) => this.firstParents(tip)));
    if (isWholeWindow || own.size >= DEPTH * ADOPTED_SHARE) this.loaded = tips;
  }

  private since(tips: Oid[]): number {
    return Math.max(0, ...tips.map((tip) => this.dates.timeOf(tip) - WINDOW));
  }

  private async load(git: Git, tips: Oid[]): Promise<void> {
    const since = this.since(tips);
    const direct = this.dates.fresh.filter(
      ({ oid, parents }) => tips.includes(oid) && this.loaded.includes(parents[0] ?? ''),
    );
    for (const commit of direct) this.commits.set(commit.oid, commit);
    const unread = tips.filter((tip) => !this.loaded.includes(tip) && !direct.some(({ oid }) => oid === tip));
    if (this.lines.size > MOST_LINES) this.lines.clear();
    const known = this.loaded.filter((tip) => this.commits.has(tip)).map(not);
    if (unread.length) {
      const options = ['--first-parent', `--max-count=${DEPTH}`, `--max-age=${since}`, '--ignore-missing'];
      for (const commit of await readCommits(git, [...unread, ...known], options)) this.commits.set(commit.oid, commit);
      // Only new commits on top of known ones leave the known chains as they are.
      if (!known.length) this.lines.clear();
    }
    this.loaded = tips;
    // A branch that was moved to commits which another had merged is hidden behind that one's tip.
    if (known.length && unread.some((tip) => !this.commits.has(tip) && this.dates.timeOf(tip) > since)) {
      this.loaded = [];
      await this.load(git, tips);
    }
  }

  private firstParents(tip: Oid): Commit[] {
    const firstParents: Commit[] = [];
    let oid: Oid | undefined = tip;
    while (oid && !this.lines.has(oid) && firstParents.length < DEPTH) {
      const commit = this.commits.get(oid);
      if (commit) firstParents.push(commit);
      oid = commit?.parents[0];
    }
    const whole = firstParents.concat(this.lines.get(oid ?? '') ?? []).slice(0, DEPTH);
    this.lines.set(tip, whole);
    return whole;
  }
}
