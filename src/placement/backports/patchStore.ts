// What the board knows of each commit's patch: the paths of all, and the lines of the few that need a closer look.
import { posix } from 'node:path';
import { CacheFile } from '../../git/cacheFile';
import { readPatches } from '../../git/commitPatches';
import type { Git, Oid } from '../../git/git';
import type { Commit } from '../../git/log';
import type { Fingerprint } from '../../workflow/copies/fingerprint';
import type { Layout } from '../../workflow/layout';
import { FactStore, type CommitFacts } from '../habits/commitFacts';

const PATHS_ONLY = { files: 40, bytes: 0, fileBytes: 0 };
const BATCH = 800;
const AT_ONCE = 2;

export class PatchStore {
  facts: ReadonlyMap<Oid, CommitFacts> = new Map();
  private readonly file: CacheFile<Record<Oid, string[]>>;
  private readonly kept: Record<Oid, string[]>;
  private readonly paths = new Map<Oid, string[]>();
  private readonly factStore: FactStore;
  private hasNews = false;

  constructor(
    { repository, config }: Layout,
    private readonly git: Git,
  ) {
    this.file = new CacheFile(repository, 'backport-paths', 1);
    this.kept = this.file.read() ?? {};
    this.factStore = new FactStore(repository, config.partialClone, 'backport-commits');
  }

  pathsOf({ oid }: Commit): string[] {
    return this.paths.get(oid) ?? [];
  }

  async readPaths(commits: Commit[]): Promise<void> {
    for (const { oid } of commits) if (this.kept[oid]) this.paths.set(oid, this.kept[oid]);
    const unread = commits.filter(({ oid }) => !this.paths.has(oid));
    this.hasNews ||= unread.length > 0;
    const work = async (): Promise<void> => {
      while (unread.length)
        for (const [oid, { paths }] of await readPatches(this.git, unread.splice(0, BATCH), PATHS_ONLY))
          this.paths.set(oid, paths);
    };
    await Promise.all(Array.from({ length: AT_ONCE }, work));
  }

  async readLines(commits: Commit[]): Promise<void> {
    this.facts = await this.factStore.read(this.git, [...new Set(commits)], () => undefined);
  }

  /** Without the lines where they have not been read. */
  fingerprints(): Map<Oid, Fingerprint> {
    const fromPaths = (paths: string[]): Fingerprint => ({
      files: paths.map((path) => posix.basename(path)),
      lines: [],
    });
    return new Map([...this.paths].map(([oid, paths]) => [oid, this.facts.get(oid)?.fingerprint ?? fromPaths(paths)]));
  }

  async save(): Promise<void> {
    if (this.hasNews) await this.file.write(Object.fromEntries(this.paths));
    await this.factStore.save();
  }
}
