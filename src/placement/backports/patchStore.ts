// What the board knows of each commit's patch: the paths of all, and the lines of the few that need a closer look.
import { posix } from 'node:path';
import { CacheFile } from '../../git/cacheFile';
import { readEachPatch, type KnownPaths } from '../../git/commitPatches';
import type { Git, Oid } from '../../git/git';
import type { Commit } from '../../git/log';
import { pathMatcher } from '../../util/pathPatterns';
import type { Fingerprint } from '../../workflow/copies/fingerprint';
import type { Layout } from '../../workflow/layout';
import { isNote } from '../change/paths';
import { FactStore, type CommitFacts } from '../habits/commitFacts';
import type { MainlineChange } from './changes';

const PATHS_ONLY = { files: 40, bytes: 0, fileBytes: 0, batch: 800 };

export class PatchStore {
  private readonly facts = new Map<Oid, CommitFacts>();
  /** What learning reads into. */
  readonly learned: FactStore;
  private readonly file: CacheFile<Record<Oid, string[]>>;
  private readonly kept: Record<Oid, string[]>;
  private readonly paths = new Map<Oid, string[]>();
  private readonly factStore: FactStore;
  private readonly isIgnored: (path: string) => boolean;
  private hasNews = false;

  constructor(
    layout: Layout,
    private readonly git: Git,
    private readonly known: KnownPaths,
  ) {
    const { repository, config } = layout;
    this.isIgnored = pathMatcher(layout.policy.ignorePaths);
    this.file = new CacheFile(repository, 'backport-paths', 1);
    this.kept = this.file.read() ?? {};
    this.factStore = new FactStore(repository, config.partialClone, 'backport-commits', known);
    this.learned = new FactStore(repository, config.partialClone, 'commits', known);
  }

  pathsOf({ oid }: Commit): string[] {
    return this.paths.get(oid) ?? [];
  }

  /** Without changelogs and news files, which say nothing about the code. */
  filesOf(commit: Commit): string[] {
    return this.pathsOf(commit).filter((path) => !isNote(path));
  }

  /** Without those that the policy ignores. */
  judgedPathsOf(commit: Commit): string[] {
    return this.pathsOf(commit).filter((path) => !this.isIgnored(path));
  }

  /** Missing where the patch has not been read. */
  factsOf({ oid }: Pick<Commit, 'oid'>): CommitFacts | undefined {
    return this.facts.get(oid);
  }

  /** Learning has opened the latest patches. A pull request of one commit has that commit's. */
  useLearnedFacts(changes: MainlineChange[]): void {
    for (const { commit, members } of changes) {
      const facts = members.length === 1 && this.learned.get(members[0]?.oid ?? '');
      if (facts && facts.paths.join() === this.pathsOf(commit).join()) this.facts.set(commit.oid, facts);
    }
  }

  async readPaths(commits: Commit[]): Promise<void> {
    for (const { oid } of commits) if (this.kept[oid]) this.paths.set(oid, this.kept[oid]);
    // A list that was not cut short need not be read again with its patch.
    for (const [oid, paths] of this.paths) if (paths.length < PATHS_ONLY.files) this.known.set(oid, paths);
    const unread = commits.filter(({ oid }) => !this.paths.has(oid));
    this.hasNews ||= unread.length > 0;
    await readEachPatch(this.git, unread, PATHS_ONLY, this.known, (oid, { paths }) => this.paths.set(oid, paths));
  }

  async readLines(commits: Commit[]): Promise<void> {
    for (const { oid } of commits) {
      const facts = this.learned.get(oid);
      if (facts) this.facts.set(oid, facts);
    }
    const unread = [...new Set(commits)].filter(({ oid }) => !this.facts.has(oid));
    for (const [oid, facts] of await this.factStore.read(this.git, unread, () => undefined)) this.facts.set(oid, facts);
  }

  /** Without the lines where they have not been read. */
  fingerprints(): Map<Oid, Fingerprint> {
    const fromPaths = (paths: string[]): Fingerprint => ({
      files: paths.map((path) => posix.basename(path)),
      lines: [],
    });
    return new Map(
      [...this.paths].map(([oid, paths]) => [oid, this.factsOf({ oid })?.fingerprint ?? fromPaths(paths)]),
    );
  }

  async save(): Promise<void> {
    if (this.hasNews) await this.file.write(Object.fromEntries(this.paths));
    await this.factStore.save();
  }
}
