// Shows that a change to a file which the target lacks has nothing to apply to there.
import { posix } from 'node:path';
import { blobsOf, type FileChange } from '../../git/diff';
import { readObjects } from '../../git/objects';
import { kindOfPath } from '../../placement/change/paths';
import { TELLING_LINE } from '../../placement/presence/omissions';
import { outlineOfCode } from '../../syntax/codeOutline';
import { readSource, sourceIn } from '../../syntax/reading';
import { nearbyFiles } from '../nearbyFiles';
import type { ConflictedMerge } from '../proposals/proposal';

/** A file that has gained this share of another's lines has taken over from it. */
const SHARE_OF_LINES = 0.3;

/** A name or lines that more files have are boilerplate. */
const MOST_ALIKE = 3;

const firstOfFew = (files: FileChange[]): FileChange | undefined => (files.length > MOST_ALIKE ? undefined : files[0]);

/** The same for `test_cart.py`, `CartTest.java` and `cart-2.0.spec.ts`. */
const purposeOf = (path: string): string =>
  posix
    .basename(path)
    .replace(/(?<=.)\.[a-z]+$/, '')
    .toLowerCase()
    .replace(/tests?|spec|[^a-z]/g, '');

const linesIn = (content?: Buffer): string[] =>
  (content?.toString() ?? '')
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => line.length >= TELLING_LINE);

/** A comment or an import means nothing without the file around it, and plain text is no code. */
async function editsCode(path: string, base: Buffer, changed: Buffer): Promise<boolean> {
  if (path.endsWith('.txt') && kindOfPath(path) === 'source') return false;
  const codeIn = async (bytes: Buffer): Promise<string | undefined> => {
    const { code } = await readSource(path, sourceIn(bytes));
    return (
      code &&
      outlineOfCode(code.tree)
        .lines.flatMap(({ role, key }) => (role ? [] : key))
        .join('\n')
    );
  };
  const before = await codeIn(base);
  return before === undefined || before !== (await codeIn(changed));
}

/** One that only the target has, or that has lines of the absent one which it lacks on the other side. */
async function standIn(
  merge: ConflictedMerge,
  path: string,
  base: Buffer,
  changed: Buffer,
): Promise<FileChange | undefined> {
  const files = await nearbyFiles(merge, path);
  const purpose = purposeOf(path);
  const namesake = firstOfFew(
    files.filter((file) => purpose && file.status === 'A' && purposeOf(file.path) === purpose),
  );
  if (namesake) return namesake;
  const [all, kept] = [linesIn(base), new Set(linesIn(changed))];
  const edited = all.filter((line) => !kept.has(line));
  const blobs = await readObjects(merge.git, blobsOf(files));
  const heirs = files.filter((_, i) => {
    const [elsewhere, now] = [blobs[2 * i], blobs[2 * i + 1]].map((blob) => new Set(linesIn(blob?.content)));
    const hasGained = (lines: string[]): boolean =>
      lines.filter((line) => now?.has(line) && !elsewhere?.has(line)).length > SHARE_OF_LINES * lines.length;
    return hasGained(all) || hasGained(edited);
  });
  return firstOfFew(heirs);
}

/** The thing to check, if there is one. */
export async function verifyAbsent(
  merge: ConflictedMerge,
  path: string,
  base: Buffer,
  changed: Buffer,
): Promise<string | undefined> {
  const { name } = merge.target;
  // Each series of releases has notes of its own.
  if (kindOfPath(path) === 'changelog' && merge.isUpwards) return undefined;
  const other = await standIn(merge, path, base, changed);
  if (other) return `Check that ${other.path} on ${name} does not need it.`;
  // Nothing can show that a branch does not have the same fault in other words.
  const mayBeFix = ['source', 'changelog'].includes(kindOfPath(path)) && (await editsCode(path, base, changed));
  return mayBeFix ? `Check that ${name} does not need it elsewhere.` : undefined;
}
