// What a rebuild needs to know about conflicts: which topics are behind one, and what the old merges did by hand.
import { changedFiles, mergesChangedByHand } from '../../git/diff';
import type { Oid } from '../../git/git';
import { not, readCommits, type Commit } from '../../git/log';
import type { Merger } from '../../git/merger';
import { standInCommit } from '../../git/objects';
import type { Source } from '../plan/planBuilder';

export class ConflictPartners {
  private readonly onBase = new Map<Oid, Oid>();

  constructor(
    private readonly merger: Merger,
    private readonly base: Source,
  ) {}

  /** The base, or the earlier topics, with which the topic conflicts in those paths. Only topics that touch them are tried. */
  async find(topic: Source, earlier: Source[], paths: string[]): Promise<{ name: string; paths: string[] }[]> {
    const { merger, base } = this;
    const alone = (await merger.merge(base.oid, topic.oid)).conflicts;
    const partners = alone.length ? [{ name: base.label, paths: alone }] : [];
    const open = paths.filter((path) => !alone.includes(path));
    for (const other of open.length ? await this.touching(earlier, open, topic) : []) {
      const { conflicts } = await merger.merge(await this.mergedOnBase(other), topic.oid);
      const shared = conflicts.filter((path) => open.includes(path));
      if (shared.length) partners.push({ name: other.label, paths: shared });
    }
    return partners;
  }

  private async touching(topics: Source[], paths: string[], except: Source): Promise<Source[]> {
    const found: Source[] = [];
    for (const topic of topics) {
      const range = [topic.oid, not(this.base.oid), not(except.oid)];
      if ((await readCommits(this.merger.git, range, ['--max-count=1', '--no-merges'], paths)).length)
        found.push(topic);
    }
    return found;
  }

  private async mergedOnBase({ oid }: Source): Promise<Oid> {
    const known = this.onBase.get(oid);
    if (known) return known;
    const { conflicts, tree } = await this.merger.merge(this.base.oid, oid);
    const merged = conflicts.length ? oid : await standInCommit(this.merger.git, tree, [this.base.oid, oid]);
    this.onBase.set(oid, merged);
    return merged;
  }
}

export interface OldMerges {
  /** Those that had a conflict, which rerere can learn from. */
  resolved: Oid[];
  /** Changes beyond the conflicts, which are in no topic and which rerere does not keep. */
  fixUps: { topic: string; oid: Oid; paths: string[] }[];
}

/** `conflicting` names the topics that conflict now. Of the other merges, only those that show an edit are replayed. */
export async function readOldMerges(
  merger: Merger,
  merges: { name: string; commit: Commit }[],
  conflicting: Set<string>,
): Promise<OldMerges> {
  const { git } = merger;
  const edited = await mergesChangedByHand(
    git,
    merges.map(({ commit }) => commit.oid),
  );
  const found: OldMerges = { resolved: [], fixUps: [] };
  for (const { name, commit } of merges) {
    const [ours, theirs] = commit.parents;
    if (!ours || !theirs || !(edited.has(commit.oid) || conflicting.has(name))) continue;
    const { tree, conflicts, driven } = await merger.merge(ours, theirs);
    if (conflicts.length) found.resolved.push(commit.oid);
    const changed = (await changedFiles(git, { from: tree, to: commit.tree })).map(({ path }) => path);
    const explained = new Set([...conflicts, ...driven.map(({ path }) => path)]);
    const paths = changed.filter((path) => !explained.has(path));
    if (paths.length) found.fixUps.push({ topic: name, oid: commit.oid, paths });
  }
  return found;
}
