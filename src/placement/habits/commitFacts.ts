// What learning needs of each commit's patch. Reading patches is most of the work, so each is read once.
import { CacheFile } from '../../git/cacheFile';
import { readEachPatch, type CommitPatch, type KnownPaths } from '../../git/commitPatches';
import type { Git, Oid } from '../../git/git';
import type { Commit } from '../../git/log';
import type { FilePatch, PatchLine } from '../../git/patchParser';
import type { Repository } from '../../git/repository';
import { TimeSlicer } from '../../util/timeSlicer';
import { fingerprintOf, hashLine, type Fingerprint } from '../../workflow/copies/fingerprint';
import { kindOfPath } from '../change/paths';
import { shapeSignals } from '../intent/shape';

/** Raise it when `shapeSignals`, `kindOfPath` or the fingerprint changes. */
const CACHE_VERSION = 2;
const LIMITS = { files: 40, bytes: 100_000, fileBytes: 500_000, isOwnCodeOnly: true, batch: 250 };
const MOST_LINES = { touched: 20, added: 150 };

export interface CommitFacts {
  paths: string[];
  /** The names of its shape's signals. */
  shape: string[];
  fingerprint: Fingerprint;
  /** Hashes of the lines that it replaces or adds to. Missing when the patch was not read. */
  touched?: number[];
  /** Hashes of the lines that it brings. */
  added: number[];
}

export type Progress = (done: number, total: number) => void;

export class FactStore {
  private readonly file: CacheFile<Record<Oid, CommitFacts>>;
  private readonly kept: Record<Oid, CommitFacts>;
  /** Only what was asked for is kept, so the file does not grow with the history. */
  private readonly used = new Map<Oid, CommitFacts>();
  private hasNews = false;

  constructor(
    repository: Repository,
    private readonly isPartialClone: boolean,
    name = 'commits',
    private readonly paths?: KnownPaths,
  ) {
    this.file = new CacheFile(repository, name, CACHE_VERSION);
    this.kept = this.file.read() ?? {};
  }

  async read(git: Git, commits: Commit[], progress: Progress): Promise<ReadonlyMap<Oid, CommitFacts>> {
    for (const { oid } of commits) if (this.kept[oid]) this.used.set(oid, this.kept[oid]);
    const unread = commits.filter(({ oid }) => !this.used.has(oid));
    const total = unread.length;
    // A partial clone has few of the old files, and asking for each in vain is slow.
    const limits = this.isPartialClone ? { ...LIMITS, bytes: 0 } : LIMITS;
    const slicer = new TimeSlicer();
    let done = 0;
    await readEachPatch(git, unread, limits, this.paths, (oid, patch) => {
      if (done++ % limits.batch === 0) progress(done - 1, total);
      this.used.set(oid, factsOf(patch));
      return slicer.pause();
    });
    this.hasNews ||= total > 0;
    if (total) progress(total, total);
    return this.used;
  }

  get(oid: Oid): CommitFacts | undefined {
    return this.used.get(oid) ?? this.kept[oid];
  }

  async save(): Promise<void> {
    if (this.hasNews) await this.file.write(Object.fromEntries(this.used));
  }
}

function factsOf(patch: CommitPatch): CommitFacts {
  const { paths, files } = patch;
  const facts = { paths, fingerprint: fingerprintOf(patch) };
  if (!files) return { ...facts, shape: [], added: [] };
  const added = files.flatMap((file) => {
    const moved = new Set(hashesOf(file, '-'));
    return hashesOf(file, '+').filter((hash) => !moved.has(hash));
  });
  return {
    ...facts,
    shape: [...shapeSignals(files).keys()],
    touched: touchedLines(files),
    added: added.slice(0, MOST_LINES.added),
  };
}

export function touchedLines(files: FilePatch[]): number[] {
  const source = files.filter(({ path }) => kindOfPath(path) === 'source');
  const touched = (source.length ? source : files).slice(0, MOST_LINES.touched).flatMap((file) => {
    const removed = hashesOf(file, '-');
    return removed.length ? removed : hashesOf(file, ' ');
  });
  return touched.slice(0, MOST_LINES.touched);
}

function hashesOf({ path, hunks }: FilePatch, sign: PatchLine['sign']): number[] {
  const ofPath = hashLine(path);
  const lines = hunks.flat().filter((line) => line.sign === sign && /\w/.test(line.text));
  return lines.map(({ text }) => hashLine(text, ofPath));
}
