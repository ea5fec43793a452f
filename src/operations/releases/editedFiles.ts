// A commit's text files, edited in memory.
import { bytesOf, readable, readText, type Text } from '../../conflicts/proposals/text';
import type { Git, Oid } from '../../git/git';
import { entriesIn, readBlobs, writeBlob } from '../../git/objects';
import { ABSENT, SUBMODULE, type IndexEntry, type PathEntry } from '../../git/staging';

export class EditedFiles {
  private readonly originals = new Map<string, Text & IndexEntry>();
  private readonly edited = new Map<string, string[]>();

  constructor(
    private readonly git: Git,
    readonly base: Oid,
  ) {}

  /** A path that is missing, or no text, stays unknown. */
  async load(paths: string[]): Promise<void> {
    const wanted = paths.filter((path) => !this.originals.has(path));
    if (!wanted.length) return;
    const entries = (await entriesIn(this.git, this.base, wanted)).filter(
      ({ mode }) => ![ABSENT, SUBMODULE].includes(mode),
    );
    const blobs = await readBlobs(
      this.git,
      entries.map(({ oid }) => oid),
    );
    for (const { path, mode, oid } of entries) {
      const blob = blobs.get(oid);
      const text = blob && readText(blob.content);
      if (text) this.originals.set(path, { ...text, mode, oid });
    }
  }

  original(path: string): (Text & IndexEntry) | undefined {
    return this.originals.get(path);
  }

  lines(path: string): string[] {
    return this.edited.get(path) ?? this.originals.get(path)?.lines ?? [];
  }

  replace(path: string, start: number, end: number, lines: string[]): void {
    const old = this.lines(path);
    this.edited.set(path, [...old.slice(0, start), ...lines, ...old.slice(end)]);
  }

  get paths(): string[] {
    return [...this.edited].flatMap(([path, lines]) =>
      lines.join('\n') === this.original(path)?.lines.join('\n') ? [] : path,
    );
  }

  /** To show. */
  newLines(path: string): string[] {
    const old = new Set(this.original(path)?.lines);
    return this.lines(path).flatMap((line) => (old.has(line) ? [] : readable(line).trim()));
  }

  async write(): Promise<PathEntry[]> {
    const entries: PathEntry[] = [];
    for (const path of this.paths) {
      const text = this.original(path);
      if (text)
        entries.push({
          path,
          mode: text.mode,
          oid: await writeBlob(this.git, bytesOf({ ...text, lines: this.lines(path) })),
        });
    }
    return entries;
  }
}
