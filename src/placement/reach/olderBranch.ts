import { posix } from 'node:path';
import { changedFiles, type FileChange } from '../../git/diff';
import type { Git, Oid } from '../../git/git';
import { readObjects } from '../../git/objects';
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

/** An older branch, seen from the commit that a change builds on. */
export class OlderBranch {
  private differences?: Promise<FileChange[]>;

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
    const gone = (await this.differing()).filter(({ status }) => status === 'D');
    const closeness = (old: string): number =>
      Math.max(
        ...[...wanted.keys()].map(
          (path) =>
            CLOSENESS.sameName * Number(stemOf(old) === stemOf(path)) +
            CLOSENESS.sameFolder * Number(posix.dirname(old) === posix.dirname(path)) +
            CLOSENESS.sameExtension * Number(posix.extname(old) === posix.extname(path)),
        ),
      );
    const candidates = gone
      .map((file) => ({ file, closeness: closeness(file.path) }))
      .filter((each) => gone.length <= MOST_CANDIDATES || each.closeness > CLOSENESS.sameExtension)
      .sort((a, b) => b.closeness - a.closeness)
      .slice(0, MOST_CANDIDATES)
      .map(({ file }) => file);
    const blobs = await readObjects(
      this.git,
      candidates.map((file) => file.oldOid),
    );
    const texts = blobs.map((blob) => new FileText(blob?.type === 'blob' ? blob.content.toString() : ''));
    const found = new Map<string, { path: string; text: FileText }>();
    for (const [path, newer] of wanted) {
      const scores = texts.map((text) => text.likeness(newer));
      const best = scores.indexOf(Math.max(RENAME_LIKENESS, ...scores));
      const [candidate, text] = [candidates[best], texts[best]];
      if (candidate && text) found.set(path, { path: candidate.path, text });
    }
    return found;
  }
}
