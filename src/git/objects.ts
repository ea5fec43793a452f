import { escapeRegExp } from 'es-toolkit/string';
import { NEWLINE } from '../util/bytes';
import { nowInSeconds } from '../util/time';
import { TimeSlicer } from '../util/timeSlicer';
import { askInPortions, fitsCommandLine } from './commandLine';
import { inWholeRecords, type Git, type Oid } from './git';
import { askOpenObjects, OBJECT_HEADER, writeOpenCommit, type GitObject } from './openObjects';

/** Thousands of objects must not hold up the event loop. */
const PARSED_AT_ONCE = 1000;

/** Reads many objects, named by id or as `commit:path`, with one process. A missing one is undefined. */
export const readObjects = (git: Git, names: readonly string[]): Promise<(GitObject | undefined)[]> =>
  batch(git, names, true);

/** As `readObjects`, with empty contents. */
export const probeObjects = (git: Git, names: readonly string[]): Promise<(GitObject | undefined)[]> =>
  batch(git, names, false);

/** The names of files in a commit or a tree, for those two. */
export const namesAt = (tree: string, files: Iterable<string | { path: string }>): string[] =>
  Array.from(files, (file) => `${tree}:${typeof file === 'string' ? file : file.path}`);

/** The contents of blobs, by name. One that is missing or larger than `mostBytes` is left out, and is not opened. */
export async function readBlobs(
  git: Git,
  names: readonly string[],
  mostBytes = Infinity,
): Promise<Map<string, GitObject>> {
  const all = [...new Set(names)];
  const sizes = mostBytes < Infinity ? await probeObjects(git, all) : undefined;
  const small = all.filter((_, i) => !sizes || (sizes[i]?.size ?? Infinity) <= mostBytes);
  const objects = await readObjects(git, small);
  return new Map(small.flatMap((name, i) => (objects[i]?.type === 'blob' ? [[name, objects[i]]] : [])));
}

export interface TreeFile {
  path: string;
  content: Buffer;
}

/** Those of the paths that are files there. */
export async function readFiles(git: Git, tree: string, paths: readonly string[]): Promise<TreeFile[]> {
  const blobs = await readObjects(git, namesAt(tree, paths));
  return paths.flatMap((path, i) => (blobs[i]?.type === 'blob' ? { path, content: blobs[i].content } : []));
}

async function batch(git: Git, names: readonly string[], contents: boolean): Promise<(GitObject | undefined)[]> {
  if (!names.length) return [];
  const answers = await askOpenObjects(git, names, contents);
  if (answers) return answers;
  // Lines work on every version, so -z is kept for the names that need it.
  const end = names.some((name) => /[\r\n]/.test(name)) ? '\0' : '\n';
  const args = ['cat-file', contents ? '--batch' : '--batch-check', '--buffer', ...(end === '\0' ? ['-z'] : [])];
  return parseBatch((await git.run(args, { input: names.join(end) + end })).stdout, names, contents);
}

async function parseBatch(
  output: Buffer,
  names: readonly string[],
  contents: boolean,
): Promise<(GitObject | undefined)[]> {
  let at = 0;
  const next = (name: string): GitObject | undefined => {
    const end = output.indexOf(NEWLINE, at);
    const header = OBJECT_HEADER.exec(output.toString('latin1', at, end));
    if (!header) {
      // Git repeats the name, which may hold line breaks, before "missing".
      for (let lines = name.split('\n').length; lines > 0; lines--) at = output.indexOf(NEWLINE, at) + 1;
      return undefined;
    }
    const [, oid = '', type = '', sizeText] = header;
    const size = Number(sizeText);
    at = end + 1 + (contents ? size + 1 : 0);
    return { oid, type, size, content: output.subarray(end + 1, contents ? at - 1 : at) };
  };
  const objects: (GitObject | undefined)[] = [];
  const slicer = new TimeSlicer();
  for (const name of names) {
    objects.push(next(name));
    if (objects.length % PARSED_AT_ONCE === 0) await slicer.pause(true);
  }
  return objects;
}

export async function writeBlob(git: Git, content: Buffer | string): Promise<Oid> {
  return git.line(['hash-object', '-w', '--no-filters', '--stdin'], { input: content });
}

/** Stores the bytes of a working file as `git add` would, through the filters that apply to its path. */
export const writeFiltered = (git: Git, path: string, content: Buffer): Promise<Oid> =>
  git.line(['-c', 'core.safecrlf=false', 'hash-object', '-w', `--path=${path}`, '--stdin'], {
    input: content,
    plain: true,
  });

export const emptyTree = (git: Git): Promise<Oid> => git.line(['hash-object', '-w', '-t', 'tree', '--stdin']);

export async function treeOf(git: Git, commit: string): Promise<Oid> {
  const name = `${commit}^{tree}`;
  return (await askOpenObjects(git, [name], false))?.[0]?.oid ?? git.line(['rev-parse', name]);
}

const NOBODY = {
  GIT_AUTHOR_NAME: 'Branchwise',
  GIT_AUTHOR_EMAIL: '',
  GIT_COMMITTER_NAME: 'Branchwise',
  GIT_COMMITTER_EMAIL: '',
};

/**
 * A commit that no ref holds. Its author is the user, unless `env` says otherwise. A text is stored as UTF-8, and
 * bytes are taken to be in i18n.commitEncoding.
 */
export function commitTree(
  git: Git,
  tree: string,
  parents: Oid[],
  message: string | Buffer,
  { env, sign }: { env?: Record<string, string>; sign?: boolean } = {},
): Promise<Oid> {
  const args = [
    ...(typeof message === 'string' ? ['-c', 'i18n.commitEncoding=UTF-8'] : []),
    'commit-tree',
    sign ? '--gpg-sign' : '--no-gpg-sign',
    ...parents.flatMap((oid) => ['-p', oid]),
    `${tree}^{tree}`,
  ];
  return git.line(args, { input: message, env, plain: sign });
}

/** For trial merges, which must work before the user has told git their name. */
export async function standInCommit(
  git: Git,
  tree: string,
  parents: Oid[],
  message: string | Buffer = 'stand-in',
): Promise<Oid> {
  const who = `${NOBODY.GIT_AUTHOR_NAME} <> ${Math.floor(nowInSeconds())} +0000`;
  const headers = [...new Set(parents)].map((oid) => `parent ${oid}\n`).join('');
  const textFor = (oid: Oid): string => `tree ${oid}\n${headers}author ${who}\ncommitter ${who}\n\n${message}`;
  const oid = typeof message === 'string' && (await writeOpenCommit(git, tree, textFor));
  return oid || commitTree(git, tree, parents, message, { env: NOBODY });
}

/** Those of the paths that a commit has. Needs trees only, so it also answers in a partial clone. */
export function pathsIn(git: Git, commit: Oid, paths: readonly string[]): Promise<string[]> {
  return askInPortions(paths, (some) =>
    git.records(['ls-tree', '-z', '--name-only', '--full-tree', commit, '--', ...some]),
  );
}

/** What a tree has at each of the paths. For a folder or nothing, the mode and the id are zeros. */
export async function entriesIn(
  git: Git,
  tree: Oid,
  paths: readonly string[],
): Promise<{ path: string; mode: string; oid: Oid }[]> {
  const found = new Map<string, { mode: string; oid: Oid }>();
  const records = await askInPortions(paths, (some) =>
    git.records(['ls-tree', '-z', '--full-tree', tree, '--', ...some]),
  );
  for (const record of records) {
    const [, mode = '', type, oid = '', path = ''] = /^(\d+) (\w+) (\w+)\t(.*)$/s.exec(record) ?? [];
    if (type !== 'tree') found.set(path, { mode, oid });
  }
  return paths.map((path) => ({ path, ...(found.get(path) ?? { mode: '000000', oid: '0'.repeat(tree.length) }) }));
}

export const listFiles = (git: Git, commit: Oid): Promise<string[]> =>
  git.records(['ls-tree', '-r', '-z', '--name-only', '--full-tree', commit]);

export async function treeMentions(git: Git, commit: Oid, word: string): Promise<boolean> {
  return git.holds(['grep', '--quiet', '-I', '--word-regexp', '--fixed-strings', '-e', word, commit, '--']);
}

const withEnding = (ending: string): string => `*${ending.replace(/[^\w.]/g, '?')}`;

/** The files with one of the endings. `among` only saves time, and is dropped where a command line could not hold it. */
export interface SearchedFiles {
  endings: string[];
  among?: string[];
}

function pathspecs({ endings, among }: SearchedFiles): string[] {
  const named = among?.map((path) => `:(literal)${path}`);
  return named && fitsCommandLine(named) ? named : endings.map(withEnding);
}

/** One pattern for all: with one each, git reads a file again for every match of any other. */
const anyOf = (words: string[]): string => `${words.map(escapeRegExp).join('|')}\n`;

const FOR_WORDS = ['-I', '--word-regexp', '--extended-regexp', '--no-recurse-submodules', '-f', '-'];
/** After so many matches, a search starts again without the common words. */
const MOST_MATCHES = 2000;

/** Those that have any of the words. */
export async function filesWithWords(git: Git, commit: Oid, words: string[], files: SearchedFiles): Promise<string[]> {
  const args = ['grep', '-l', '-z', '--full-name', ...FOR_WORDS, commit, '--', ...pathspecs(files)];
  const names = await git.records(args, { input: anyOf(words), env: { GIT_LITERAL_PATHSPECS: '0' }, ok: [0, 1] });
  return names.map((name) => name.slice(commit.length + 1));
}

/** Those of the words that one of the files has. Stops as soon as it has seen them all. */
export async function wordsInTree(
  git: Git,
  tree: Oid,
  words: string[],
  files: SearchedFiles,
  except: readonly string[] = [],
): Promise<Set<string>> {
  const options = ['-z', '--full-name', '--only-matching', '--no-line-number', '--no-column', ...FOR_WORDS];
  // They are left out of the answer and not of the search, as there may be more than a command line holds.
  const excepted = new Set(except.map((path) => `${tree}:${path}`));
  const found = new Set<string>();
  let matches = 0;
  await git.run(['grep', ...options, tree, '--', ...pathspecs(files)], {
    input: anyOf(words),
    env: { GIT_LITERAL_PATHSPECS: '0' },
    ok: [0, 1],
    onData: inWholeRecords(NEWLINE, (records) => {
      for (const line of records.toString().split('\n')) {
        const [file = '', word] = line.split('\0');
        if (!word || excepted.has(file)) continue;
        found.add(word);
        matches++;
      }
      return found.size < words.length && matches < MOST_MATCHES;
    }),
  });
  const left = words.filter((word) => !found.has(word));
  if (matches < MOST_MATCHES || !left.length || left.length === words.length) return found;
  return new Set([...found, ...(await wordsInTree(git, tree, left, files, except))]);
}

export async function treeHasText(git: Git, commit: Oid, text: string): Promise<boolean> {
  const args = ['grep', '--quiet', '-I', '--fixed-strings', '-f', '-', commit, '--'];
  return (await git.run(args, { input: text, ok: [0, 1] })).code === 0;
}

/** The id that a working file would get, after the filters that apply to its path. */
export const hashFile = (git: Git, path: string): Promise<Oid> => git.line(['hash-object', '--', path]);

export async function hashFiles(git: Git, paths: readonly string[]): Promise<Oid[]> {
  const quoted = paths.map((path) => `"${path.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"\n`);
  return paths.length ? git.lines(['hash-object', '--stdin-paths'], { input: quoted.join('') }) : [];
}

export const isStandIn = ({ author }: { author: string }): boolean => author === NOBODY.GIT_AUTHOR_NAME;

/** Reads the whole object store, which takes seconds in a large repository. */
export async function unreachableCommits(git: Git): Promise<Oid[]> {
  const args = ['fsck', '--connectivity-only', '--unreachable', '--no-reflogs', '--no-progress'];
  // The words around each id are translated, so the type is looked up.
  const oids = (await git.text(args, { ok: 'any' })).match(/\b[0-9a-f]{40,64}\b/g) ?? [];
  return (await probeObjects(git, oids)).flatMap((object) => (object?.type === 'commit' ? object.oid : []));
}

export function committerTime({ content }: GitObject): number {
  const line = content.indexOf('\ncommitter ');
  const end = content.indexOf(NEWLINE, line + 1);
  return parseInt(content.toString('latin1', content.lastIndexOf('> ', end) + 2, end)) || 0;
}

export function parentsOfObject({ content }: GitObject): Oid[] {
  const headers = content.toString('latin1', 0, content.indexOf('\nauthor '));
  return headers.split('\nparent ').slice(1);
}
