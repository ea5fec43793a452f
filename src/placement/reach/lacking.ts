// What a change needs and a branch lacks, although its lines apply there: a name or a file, in any language.
import { posix } from 'node:path';
import { uniqBy } from 'es-toolkit/array';
import type { Git, Oid } from '../../git/git';
import { not, readCommits, type Commit } from '../../git/log';
import { filesWithWords, readObjects } from '../../git/objects';
import type { FilePatch } from '../../git/patchParser';
import { linesOf } from '../change/change';
import { kindOfPath } from '../change/paths';
import { isComment } from './changedLines';
import { missingParents } from './migrations';
import { allMissingNames } from './newNames';
import { OlderBranch, stemOf } from './olderBranch';
import { isImport, relatedEndings } from './sourceText';

const MOST_MOVES = 4;
/** A longer one is data. */
const LONGEST_LINE = 500;
const NOT_CODE = /\.(md|rst|txt|adoc|json|lock|sum|svg|po)$|(^|\/)(vendor|node_modules|third_party)\//;

export interface Lacking {
  kind: 'name' | 'import' | 'file';
  name: string;
  /** The file that defines it, imports it or is it, where the change was made. */
  path: string;
}

/** `files` is what would arrive on `tip`, and `parent` what the change was made on. */
export async function findLacking(git: Git, files: FilePatch[], tip: Oid, parent: Oid): Promise<Lacking[]> {
  const branch = new OlderBranch(git, tip, parent);
  const scripts = files.filter(
    ({ path, status }) =>
      status !== 'deleted' && !NOT_CODE.test(path) && !['docs', 'news', 'changelog'].includes(kindOfPath(path)),
  );
  const code = scripts.filter(({ path }) => kindOfPath(path) !== 'build' && posix.extname(path));
  const oldNames = code.map(({ oldPath }) => `${tip}:${oldPath}`);
  const blobs = await readObjects(git, oldNames);
  const older = blobs.map((blob) => blob?.content.toString('latin1') ?? '');
  const [names, absent, parents] = await Promise.all([
    allMissingNames(branch, code, older),
    missingFiles(branch, scripts, files),
    missingParents(branch, files),
  ]);
  const absentFiles = [...absent, ...parents].map((path): Lacking => ({ kind: 'file', name: path, path }));
  return uniqBy([...names.map((each): Lacking => ({ kind: 'name', ...each })), ...absentFiles], ({ name }) => name);
}

/** The files that only the newer side has, and that the added lines include or name. */
async function missingFiles(branch: OlderBranch, scripts: FilePatch[], all: FilePatch[]): Promise<string[]> {
  const named = scripts.flatMap((file) =>
    linesOf([file], '+')
      .filter((line) => line.length <= LONGEST_LINE && (isImport(line) || !isComment(line)))
      .flatMap((line) => pathsNamedIn(line, posix.dirname(file.path))),
  );
  if (!named.length) return [];
  const differing = await branch.differing();
  const moved = new Set(differing.filter(({ status }) => status === 'D').map(({ path }) => posix.basename(path)));
  const isNamed = (path: string): boolean => {
    const forms = [path, posix.join(posix.dirname(path), stemOf(path))].map((form) => `/${form.toLowerCase()}`);
    return named.some((text) => forms.some((form) => form.endsWith(`/${text}`)));
  };
  return differing
    .filter(({ status, path }) => status === 'A' && !moved.has(posix.basename(path)) && isNamed(path))
    .filter(({ path }) => !all.some((file) => file.path === path))
    .map(({ path }) => path);
}

/** Ends of paths, in lower case. A bare name counts only as one in the same folder, as too many files share it. */
function pathsNamedIn(line: string, folder: string): string[] {
  const [, dots = '', module] = /^\s*(?:from|import) (\.*)(\w[\w.]*)(?: import |$)/.exec(line) ?? [];
  const modulePath = module && `${dots && `./${'../'.repeat(dots.length - 1)}`}${module.replaceAll('.', '/')}`;
  const pattern = /\b(import|include|require\w*|from)\b/.test(line)
    ? /(?<=["'<])[\w./-]+(?=["'>])/g
    : /(?<![\w./-])[\w./-]*\w\/[\w./-]*\.\w+|(?<=["'])[\w-]+\.\w+(?=["'])/g;
  return [...(modulePath ? [modulePath] : []), ...(line.match(pattern) ?? [])]
    .flatMap((text) => [posix.join(folder, text), ...(/^\w.*\//.test(text) || /^\w+\.h\w*$/.test(text) ? [text] : [])])
    .map((path) => path.toLowerCase());
}

/** The commit that brought it in, and not one that only moved it. */
export async function whoAdded(
  git: Git,
  { kind, name, path }: Lacking,
  tip: Oid,
  parent: Oid,
): Promise<Commit | undefined> {
  const search =
    kind === 'file'
      ? ['--diff-filter=A', '--no-renames']
      : ['--pickaxe-regex', `-S(^|[^A-Za-z0-9_])${name}([^A-Za-z0-9_]|$)`];
  let [paths, end] = [[path], parent];
  let found: Commit | undefined;
  for (let moves = 0; moves < MOST_MOVES && paths.length; moves++) {
    const touching = await readCommits(git, [end, not(tip)], ['--no-merges'], paths);
    const matching = await commitsWhoseDiff(git, touching, search, paths);
    const first = touching.findLast(({ oid }) => matching.has(oid));
    const before = first?.parents[0];
    found = first ?? found;
    if (!before || kind !== 'name') break;
    [paths, end] = [
      (await filesWithWords(git, before, [name], { endings: relatedEndings(path) })).slice(0, MOST_MOVES),
      before,
    ];
  }
  return found;
}

async function commitsWhoseDiff(git: Git, commits: Commit[], options: string[], paths: string[]): Promise<Set<Oid>> {
  if (!commits.length) return new Set();
  const args = ['diff-tree', '--stdin', '-r', '--raw', '-z', '--no-textconv', ...options, '--', ...paths];
  return new Set(await git.records(args, { input: commits.map(({ oid }) => `${oid}\n`).join('') }));
}

export function describeLack({ kind, name, path }: Lacking): string {
  if (kind === 'import') return `the import of ${name} in ${posix.basename(path)}`;
  return name;
}
