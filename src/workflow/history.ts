import type { Git, Oid } from '../git/git';
import { commitTimes, not, readCommits, type Commit } from '../git/log';
import { DAY } from './words';

const MOST_COMMITS = 1200;
const WINDOW = 365 * DAY;

/** Dates of branch tips, and the recent first-parent commits of integration branches. Reads only what is new. */
export class RecentHistory {
  private readonly times = new Map<Oid, number>();
  private readonly commits = new Map<Oid, Commit>();
  private tips: Oid[] = [];

  async loadTimes(git: Git, tips: Oid[]): Promise<void> {
    const missing = tips.filter((tip) => !this.times.has(tip));
    for (const [oid, time] of await commitTimes(git, missing)) this.times.set(oid, time);
  }

  timeOf(tip: Oid): number {
    return this.times.get(tip) ?? 0;
  }

  async load(git: Git, tips: Oid[], newest: number): Promise<void> {
    const fresh = tips.filter((tip) => !this.tips.includes(tip));
    if (!fresh.length) return;
    const options = ['--first-parent', `--max-count=${MOST_COMMITS}`, `--max-age=${Math.max(0, newest - WINDOW)}`];
    const known = this.tips.filter((tip) => this.commits.has(tip)).map(not);
    const revs = [...fresh, ...known];
    const found = await readCommits(git, revs, [...options, '--ignore-missing', '--exclude-first-parent-only']);
    for (const commit of found) this.commits.set(commit.oid, commit);
    this.tips = tips;
  }

  /** Newest first. */
  chain(tip: Oid): Commit[] {
    const chain: Commit[] = [];
    let commit = this.commits.get(tip);
    for (; commit && chain.length < MOST_COMMITS; commit = this.commits.get(commit.parents[0]!)) chain.push(commit);
    return chain;
  }
}
