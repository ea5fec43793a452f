import { posix } from 'node:path';
import { changedFiles, type FileChange } from '../../git/diff';
import type { Git, Oid } from '../../git/git';
import { readBlobs } from '../../git/objects';
import { TimeSlicer } from '../../util/timeSlicer';
import { FileText } from './fileText';

/** Ranks the deleted files that may be another file's old name. */
const CLOSENESS = { sameName: 4, sameFolder: 2, sameExtension: 1 };
const MOST_CANDIDATES = 60;
const RENAME_LIKENESS = 0.5;

export const stemOf = (path: string): string =>
  posix
    .basename(path)
    .replace(/(?<=.)\..*/, '')
    .toLowerCase();

interface NameParts {
  stem: string;
  folder: string;
  extension: string;
}

const nameParts = (path: string): NameParts => ({
  stem: stemOf(path),
  folder: posix.dirname(path),
  extension: posix.extname(path),
});

function closestTo(
  { stem, folder, extension }: NameParts,
  gone: { file: FileChange; name: NameParts }[],
): FileChange[] {
  const closeness = (other: NameParts): number =>
    CLOSENESS.sameName * Number(other.stem === stem) +
    CLOSENESS.sameFolder * Number(other.folder === folder) +
    CLOSENESS.sameExtension * Number(other.extension === extension);
  return gone
    .filter(({ name }) => gone.length <= MOST_CANDIDATES || closeness(name) > CLOSENESS.sameExtension)
    .sort((a, b) => closeness(b.name) - closeness(a.name))
    .slice(0, MOST_CANDIDATES)
    .map(({ file }) => file);
}

/** An older branch, seen from the commit that a change builds on. */
export class OlderBranch {
  private differences?: Promise<FileChange[]>;
  private readonly renamed = new Map<string, string | undefined>();

  constructor(
    readonly git: Git,
    readonly tip: Oid,
    readonly parent: Oid,
  ) {}

  /** The files that differ, from the older branch to the parent. Compares trees only. */
  differing(): Promise<FileChange[]> {
    this.differences ??= changedFiles(this.git, { from: this.tip, to: this.parent });
    return this.differences;
  }

  /**
   * Finds under which names the branch has these files. Git's own rename detection would compare every added
   * file with every deleted one, which takes seconds between major versions.
   */
  async findRenamed(wanted: Map<string, FileText>): Promise<Map<string, { path: string; text: FileText }>> {
    const gone = (await this.differing())
      .filter(({ status }) => status === 'D')
      .map((file) => ({ file, name: nameParts(file.path) }));
    const candidates = new Map([...wanted.keys()].map((path) => [path, closestTo(nameParts(path), gone)]));
    const oids = [...candidates.values()].flat().map(({ oldOid }) => oldOid);
    const slicer = new TimeSlicer();
    const texts = new Map<Oid, FileText>();
    for (const [oid, { content }] of await readBlobs(this.git, oids)) {
      texts.set(oid, new FileText(content.toString()));
      await slicer.pause();
    }
    const found = new Map<string, { path: string; text: FileText }>();
    for (const [path, newer] of wanted) {
      const files = candidates.get(path) ?? [];
      const scores = files.map(({ oldOid }) => texts.get(oldOid)?.likeness(newer) ?? 0);
      const best = files[scores.indexOf(Math.max(RENAME_LIKENESS, ...scores))];
      const text = best && texts.get(best.oldOid);
      if (best && text) found.set(path, { path: best.path, text });
      await slicer.pause();
    }
    return found;
  }

  /** `files` has an object name for each path that the branch lacks. Returns the branch's text of those it has elsewhere. */
  async readRenamed(files: ReadonlyMap<string, string>): Promise<Map<string, string>> {
    const unasked = new Map([...files].filter(([path]) => !this.renamed.has(path)));
    const blobs = await readBlobs(this.git, [...unasked.values()]);
    const wanted = new Map<string, FileText>();
    for (const [path, name] of unasked) {
      const blob = blobs.get(name);
      this.renamed.set(path, undefined);
      if (blob) wanted.set(path, new FileText(blob.content.toString()));
    }
    for (const [path, { text }] of wanted.size ? await this.findRenamed(wanted) : []) this.renamed.set(path, text.raw);
    return new Map([...this.renamed].flatMap(([path, text]) => (text && files.has(path) ? [[path, text]] : [])));
  }
}
