import type { Git, Oid } from '../git/git';
import { commitFromObject, not, readCommits, type Commit } from '../git/log';
import { committerTime, readObjects, type GitObject } from '../git/objects';
import { Pacer } from './pacer';
import { DAY } from './words';

/** First-parent commits, over all branches together. Most layouts are plain from a glance at the newest. */
export const GLANCE = 200;
export const STUDY = 1200;
const FEW = 20;
const MOST_LINES = 200;
const WINDOW = 365 * DAY;

/** Dates of branch tips, and the recent first-parent commits of integration branches. Reads only what is new. */
export class RecentHistory {
  private readonly times = new Map<Oid, number>();
  private readonly commits = new Map<Oid, Commit>();
  private tips: Oid[] = [];
  private depth = 0;
  /** Tips that were just read whole. One that sits on known commits, as after a commit, needs no walk. */
  newTips: Commit[] = [];
  private readonly pacer = new Pacer();
  /** The chains of recent tips, for a moved tip to continue from. */
  private readonly lines = new Map<Oid, Commit[]>();

  /** Dates the tips. `others` are further objects to read with the same process. */
  async loadTimes(git: Git, tips: Oid[], others: string[] = []): Promise<(GitObject | undefined)[]> {
    const missing = [...new Set(tips.filter((tip) => !this.times.has(tip)))];
    if (!missing.length && !others.length) return [];
    const objects = await readObjects(git, [...missing, ...others]);
    for (const [i, tip] of missing.entries()) {
      if (i % 500 === 0) await this.pacer.pause();
      this.times.set(tip, objects[i] ? committerTime(objects[i]) : 0);
    }
    this.newTips =
      this.tips.length && missing.length <= FEW
        ? objects.slice(0, missing.length).flatMap((object) => (object && commitFromObject(object)) ?? [])
        : [];
    return objects.slice(missing.length);
  }

  timeOf(tip: Oid): number {
    return this.times.get(tip) ?? 0;
  }

  async load(git: Git, tips: Oid[], newest: number, depth: number): Promise<void> {
    if (depth > this.depth) this.tips = [];
    const direct = this.newTips.filter(({ oid, parents }) => tips.includes(oid) && this.tips.includes(parents[0]!));
    for (const commit of direct) this.commits.set(commit.oid, commit);
    const fresh = tips.filter((tip) => !this.tips.includes(tip) && !direct.some(({ oid }) => oid === tip));
    if (this.lines.size > MOST_LINES) this.lines.clear();
    if (!fresh.length) return void (this.tips = tips);
    this.depth = Math.max(this.depth, depth);
    const options = ['--first-parent', `--max-count=${this.depth}`, `--max-age=${Math.max(0, newest - WINDOW)}`];
    const known = this.tips.filter((tip) => this.commits.has(tip)).map(not);
    const found = await readCommits(git, [...fresh, ...known], [...options, '--ignore-missing']);
    for (const commit of found) this.commits.set(commit.oid, commit);
    // Only new commits on top of known ones leave the known chains as they are.
    if (!known.length) this.lines.clear();
    this.tips = tips;
    // A branch that was moved to commits which another had merged is hidden behind that one's tip.
    if (known.length && fresh.some((tip) => !this.commits.has(tip) && this.timeOf(tip) > newest - WINDOW)) {
      this.tips = [];
      await this.load(git, tips, newest, depth);
    }
  }

  /** Each tip's line, newest first, within the newest `depth` commits of all. The same however much more is loaded. */
  chains(tips: Oid[], depth: number): { chains: Commit[][]; complete: boolean } {
    const chains = tips.map((tip) => this.chain(tip));
    const seen = new Set<Commit>();
    // Once two lines meet, they are the same from there on.
    for (const chain of chains)
      for (let i = 0; i < Math.min(depth, chain.length) && !seen.has(chain[i]!); i++) seen.add(chain[i]!);
    const times = new Float64Array([...seen].map(({ time }) => time)).sort();
    if (times.length < depth) return { chains, complete: true };
    const horizon = times[times.length - depth]!;
    return {
      chains: chains.map((chain) => chain.slice(0, depth).filter(({ time }) => time >= horizon)),
      complete: false,
    };
  }

  private chain(tip: Oid): Commit[] {
    const chain: Commit[] = [];
    for (
      let commit = this.commits.get(tip);
      commit && !this.lines.has(commit.oid);
      commit = this.commits.get(commit.parents[0]!)
    ) {
      if (chain.push(commit) === STUDY) break;
    }
    const whole = chain.concat(this.lines.get(chain.length ? chain.at(-1)!.parents[0]! : tip) ?? []).slice(0, STUDY);
    this.lines.set(tip, whole);
    return whole;
  }
}
