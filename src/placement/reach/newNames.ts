// Notices a change that uses something which the older branch does not have.
import { posix } from 'node:path';
import { blobsOf } from '../../git/diff';
import { filesWithWords, namesAt, readObjects, treeMentions, wordsInTree } from '../../git/objects';
import type { FilePatch } from '../../git/patchParser';
import { linesOf } from '../change/change';
import { kindOfPath } from '../change/paths';
import { isComment } from './changedLines';
import { stemOf, type OlderBranch } from './olderBranch';
import { codeOf, relatedEndings } from './sourceText';

/** Ranks the files that may define a name. One with less than 1 is not opened. */
const CLOSENESS = { changedFile: 4, namedInChange: 2, fewDiffer: 1, sameFolder: 0.5 };
const FEW_DIFFERING = 120;
const MOST_FILES = 30;
const MOST_NAMES = 40;
const USED = /\b[A-Za-z_]\w{2,}(?=\(|::)|\b[A-Z][A-Z0-9]*_[A-Z0-9_]+\b|(?<=\b(?:new|instanceof|extends) )[A-Z]\w+/g;

const ANY_NAME = /\b[A-Za-z_]\w{2,}\b/g;
const MOST_SEARCHED = 200;
const MOST_HOLDERS = 100;

export const mentions = (text: string, name: string): boolean =>
  text.includes(name) && new RegExp(`\\b${name}\\b`).test(text);

export function defines(text: string, name: string): boolean {
  const keyword = `\\b(function|def|fn|func|class|interface|trait|enum|struct|type|const|let|var|define|sub)\\s+(?:\\([^)\\n]*\\) |self\\.)?[&*]?${name}\\b`;
  const typed = `^(?:[\\w*<>]+ +\\**){1,5}${name}\\(|^\\s*(?:public|private|protected|static|async) [^=(\\n]*\\b${name}\\(`;
  return text.includes(name) && new RegExp(`${keyword}|${typed}|^${name} *=`, 'm').test(text);
}

/** In a list of constants, fields or members, where no keyword says so. */
const declares = (text: string, name: string): boolean =>
  new RegExp(
    `^[ \\t]+${name}(?: +[\\w.*[\\]]+)? *(?:=[^=]|:=|,?$|\\?:|: (?:string|number|boolean|str|int|bool)\\b)|^(?:static |extern |const )+[\\w *]+\\b${name}\\b`,
    'm',
  ).test(text);

/** The names in `added` that the changed files cannot vouch for. */
function newNamesIn(added: string, pattern: RegExp, source: FilePatch[], older: string[], most: number): string[] {
  const removed = linesOf(source, '-').join('\n');
  // A name that the replaced lines used too comes with them, and is judged with them.
  return [...new Set(added.match(pattern))]
    .slice(0, most)
    .filter((name) => !defines(added, name) && ![removed, ...older].some((text) => mentions(text, name)));
}

/** Every name that the branch lacks, with a file that defines it. It searches both trees, which the warning cannot wait for. */
export async function allMissingNames(
  branch: OlderBranch,
  files: FilePatch[],
  older: string[],
): Promise<{ name: string; path: string }[]> {
  const { git, tip, parent } = branch;
  const added = codeOf(linesOf(files, '+')).join('\n');
  const names = newNamesIn(added, ANY_NAME, files, older, MOST_SEARCHED).filter((name) => !isAssigned(added, name));
  if (!names.length) return [];
  const endings = [...new Set(files.flatMap(({ path }) => relatedEndings(path)))];
  const notIn = async (some: string[], among?: string[]): Promise<string[]> => {
    const present = some.length ? await wordsInTree(git, tip, some, { endings, among }) : undefined;
    return some.filter((name) => !present?.has(name));
  };
  // Only a file that differs can define such a name. Those are far fewer, so the whole branch is searched last.
  const among = (await branch.differing())
    .map(({ path }) => path)
    .filter((path) => endings.includes(posix.extname(path)));
  const suspects = among.length ? await notIn(names, among) : [];
  const paths = suspects.length
    ? (await filesWithWords(git, parent, suspects, { endings, among })).slice(0, MOST_HOLDERS)
    : [];
  const blobs = await readObjects(git, namesAt(parent, paths));
  const texts = blobs.map((blob) => blob?.content.toString('latin1') ?? '');
  // A name that nothing here defines is a library's.
  const defined = suspects.flatMap((name) => {
    const at = texts.findIndex((text) => defines(text, name));
    const path = paths[at < 0 ? texts.findIndex((text) => declares(text, name)) : at];
    return path ? { name, path } : [];
  });
  const lacking = await notIn(defined.map(({ name }) => name));
  return defined.filter(({ name }) => lacking.includes(name));
}

const isAssigned = (text: string, name: string): boolean =>
  new RegExp(`(?<![.>\\w])${name}\\b(?:, *\\w+)* *:?=[^=]|\\b(?:as|for) ${name}\\b`).test(text);

/** The first such name whose definition is near. `older` holds the older branch's versions of the changed files. */
export async function missingName(
  branch: OlderBranch,
  files: FilePatch[],
  older: string[],
): Promise<string | undefined> {
  const source = files.filter((file) => kindOfPath(file.path) === 'source');
  const added = linesOf(source, '+')
    .filter((line) => !isComment(line))
    .join('\n');
  const names = newNamesIn(added, USED, source, older, MOST_NAMES);
  if (!names.length) return undefined;

  // Searching a whole tree is slow, so it is only done for a name defined in a file that is near and differs.
  const differing = (await branch.differing()).filter(({ status }) => status !== 'D');
  const words = new Set(added.toLowerCase().match(/[\w-]+/g));
  const closeness = (path: string): number =>
    CLOSENESS.changedFile * Number(source.some((file) => file.oldPath === path)) +
    CLOSENESS.namedInChange *
      Number(words.has(stemOf(path)) || names.some((name) => name.toLowerCase().startsWith(`${stemOf(path)}_`))) +
    CLOSENESS.fewDiffer * Number(differing.length <= FEW_DIFFERING) +
    CLOSENESS.sameFolder * Number(source.some((file) => posix.dirname(file.path) === posix.dirname(path)));
  const near = differing
    .map((file) => ({ ...file, closeness: closeness(file.path) }))
    .filter((file) => file.closeness >= 1 && kindOfPath(file.path) === 'source')
    .sort((a, b) => b.closeness - a.closeness)
    .slice(0, MOST_FILES);
  const blobs = await readObjects(branch.git, blobsOf(near));
  const texts = blobs.map((blob) => (blob?.type === 'blob' ? blob.content.toString('latin1') : ''));
  const [before, after] = [texts.filter((_, i) => i % 2 === 0), texts.filter((_, i) => i % 2 === 1)];
  const suspects = names.filter(
    (name) => after.some((text) => defines(text, name)) && !before.some((text) => mentions(text, name)),
  );
  for (const name of suspects.slice(0, 2)) if (!(await treeMentions(branch.git, branch.tip, name))) return name;
  return undefined;
}
