// Reads the result of a pick or a merge that had no conflict, and finds what no longer fits together.
import { posix } from 'node:path';
import { difference, groupBy, intersection, maxBy, uniqBy } from 'es-toolkit/array';
import { once } from 'es-toolkit/function';
import { blobsOf, changedFiles, type FileChange } from '../../git/diff';
import type { Oid } from '../../git/git';
import { filesWithWords } from '../../git/objects';
import { signaturesIn } from '../../syntax/calls';
import { misfiledUnder } from '../../syntax/changelog';
import { isData } from '../../syntax/data';
import { newFlaws, newlyUndefined } from '../../syntax/flaws';
import { grammarOf } from '../../syntax/grammars';
import type { Code, FileReading } from '../../syntax/reading';
import { TimeSlicer } from '../../util/timeSlicer';
import { kindOfPath } from '../change/paths';
import { relatedEndings } from '../reach/sourceText';
import { readBlob, readTexts, type Break, type Reference, type ResultTrees } from './break';
import { manifestsOf } from './manifests';
import { brokenImports, brokenUses, type User } from './uses';

const MOST = { files: 60, users: 20, names: 100 };
/** These have no grammar here. */
const WITH_IMPORTS = /\.(kts?|scala|groovy)$/;
const OTHERS_CODE = /(^|\/)(vendor|node_modules|third_party|fixtures|testdata)\//i;

/** One file that the pick or the merge changes. */
interface ChangedFile {
  path: string;
  target: FileReading;
  source: FileReading;
  result: FileReading;
}

/** Whether the line at an offset is one that the other version does not have. */
function isNotIn(other: string, { source }: FileReading): (at: number) => boolean {
  const known = new Set(other.split('\n').map((line) => line.trim()));
  const text = `${source}\n`;
  return (at) => !known.has(text.slice(text.lastIndexOf('\n', at) + 1, text.indexOf('\n', at)).trim());
}

function inFileItself({ path, target, source, result }: ChangedFile): Break[] {
  if (result === source || !result.source) return [];
  if (kindOfPath(path) === 'changelog')
    return misfiledUnder(target.source, source.source, result.source).map((name) => ({ kind: 'entry', name, path }));
  // Versions that were read in different ways cannot be compared.
  if ([target, source].some(({ code }) => !code !== !result.code)) return [];
  const [inTarget, inSource] = [target.code?.names(), source.code?.names()];
  const lacks = (name: string): Break => {
    const isImport = [inTarget, inSource].some((names) => !names || names.imports.some(({ local }) => local === name));
    const isNew = !new RegExp(`(?<!\\w)${name.replace('$', '\\$')}\\b`).test(target.source);
    const isRemoved = !isNew && !new RegExp(`(?<!\\w)${name.replace('$', '\\$')}\\b`).test(source.source);
    return { kind: (isRemoved && 'removed') || (isImport ? 'import' : 'name'), name, path };
  };
  return [
    ...newlyUndefined(result, target, source).map(lacks),
    ...newFlaws(result.flaws(), target.flaws(), source.flaws()).map((name): Break => ({ kind: 'flaw', name, path })),
  ];
}

async function inNewLines(
  trees: ResultTrees,
  { path, target, result }: ChangedFile,
  reference: Reference,
): Promise<Break[]> {
  const { code } = result;
  if (!code) return [];
  const [known, knownThere] = await Promise.all(
    [trees.result, trees.source].map((tree) => manifestsOf(trees.git, tree, path)),
  );
  const user: User = { path, code, isAsked: isNotIn(target.source, result), root: known?.root };
  const modules = code.names().imports.flatMap(({ module, at }): Break[] => {
    const name = user.isAsked(at) && !known?.knows(module) && knownThere?.knows(module);
    return name && knownThere?.path ? [{ kind: 'module', name, path: knownThere.path }] : [];
  });
  return [...modules, ...(await brokenImports(trees, user, reference)), ...(await brokenUses(trees, user, reference))];
}

/** The names that a file no longer offers, or that take other arguments now. */
function withdrawnFrom({ target, result }: ChangedFile): string[] {
  const offered = (code?: Code): string[] =>
    code
      ? [
          ...code.names().exported,
          ...code.names().members,
          ...signaturesIn(code.tree).map((each) => `${each.name} ${JSON.stringify(each)}`),
        ]
      : [];
  const imported = target.code?.names().imports.map(({ local }) => local) ?? [];
  const names = difference(offered(target.code), offered(result.code)).map((each) => each.replace(/ .*/, ''));
  return names.filter((name) => /^\w{3,}$/.test(name) && !imported.includes(name));
}

/** Only a line that the source does not have can have been overlooked there. */
async function inOwnLines(
  trees: ResultTrees,
  files: ChangedFile[],
  changes: Reference,
  differing: Reference,
): Promise<Break[]> {
  const { git, result } = trees;
  const names = [...new Set(files.flatMap(withdrawnFrom))].slice(0, MOST.names);
  if (!names.length) return [];
  const endings = [...new Set(files.flatMap(({ path, target }) => (target.code ? relatedEndings(path) : [])))];
  const paths = new Set(await filesWithWords(git, result, names, { endings }));
  const candidates = differing.filter(({ path }) => paths.has(path) && !OTHERS_CODE.test(path));
  const textOf = await readTexts(git, blobsOf(candidates));
  const mentions = new RegExp(`\\b(?:${names.join('|')})\\b`);
  const hasOwnUse = ({ oldOid, oid }: FileChange): boolean =>
    textOf(oid)
      .split('\n')
      .some((line) => mentions.test(line) && !textOf(oldOid).includes(line.trim()));
  const breaks: Break[] = [];
  for (const { path, oid, oldOid } of candidates.filter(hasOwnUse).slice(0, MOST.users)) {
    const reading = await readBlob(path, oid, textOf(oid));
    const { root } = await manifestsOf(git, result, path);
    const user = reading.code && { path, code: reading.code, isAsked: isNotIn(textOf(oldOid), reading), root };
    for (const { kind, name } of user ? await brokenUses(trees, user, changes) : [])
      breaks.push({ kind: kind === 'name' ? 'removed' : kind, name, path });
  }
  return breaks;
}

/** For the files that the source has otherwise. Git may have followed one to another folder. Empty where it is not found. */
function versionsInSource(files: FileChange[], differing: Reference): Map<string, Oid> {
  const byPath = new Map(differing.map((file) => [file.path, file]));
  const elsewhere = groupBy(
    differing.filter(({ status }) => status === 'D'),
    ({ path }) => `/${posix.basename(path)}`,
  );
  const versions = new Map<string, Oid>();
  for (const { path, status, oldOid } of files.flatMap((file) => byPath.get(file.path) ?? [])) {
    const folders = path.split('/');
    const sharedFolders = (other: FileChange): number => intersection(other.path.split('/'), folders).length;
    const moved = maxBy(elsewhere[`/${posix.basename(path)}`] ?? [], sharedFolders);
    versions.set(path, status === 'A' ? (moved?.oldOid ?? '') : oldOid);
  }
  return versions;
}

/** `except` are the files that conflict. */
export async function findBreaks(trees: ResultTrees, except: readonly string[] = []): Promise<Break[]> {
  const { git, target, source, result } = trees;
  const isRead = ({ path, submodule }: FileChange): boolean =>
    !submodule &&
    !except.includes(path) &&
    !OTHERS_CODE.test(path) &&
    (!!grammarOf(path) || isData(path) || WITH_IMPORTS.test(path) || kindOfPath(path) === 'changelog');
  const changes = await changedFiles(git, { from: target, to: result });
  const read = changes.filter(isRead).slice(0, MOST.files);
  if (!read.length) return [];
  const differing = (await changedFiles(git, { from: source, to: result })).filter(
    ({ path }) => !except.includes(path),
  );
  if (!differing.length) return [];
  const inSource = versionsInSource(read, differing);
  const versionsOf = ({ path, oldOid, oid }: FileChange): string[] => [oldOid, inSource.get(path) ?? oid, oid];
  const wanted = read.filter(({ path }) => (inSource.has(path) ? inSource.get(path) : grammarOf(path)));
  const textOf = await readTexts(git, wanted.flatMap(versionsOf));

  const slicer = new TimeSlicer();
  const files: ChangedFile[] = [];
  for (const change of wanted) {
    const readings: FileReading[] = [];
    for (const oid of versionsOf(change)) {
      readings.push(await readBlob(change.path, oid, textOf(oid)));
      await slicer.pause();
    }
    const [before, meant, after] = readings;
    if (before && meant && after) files.push({ path: change.path, target: before, source: meant, result: after });
  }
  // Go lets a name move to another file of its folder.
  const hasMoved = once(
    () =>
      new Set(
        files.flatMap((file) =>
          file.path.endsWith('.go')
            ? [...(file.result.code?.names().exported ?? [])].map((name) => posix.join(file.path, '..', name))
            : [],
        ),
      ),
  );
  const breaks = files
    .flatMap(inFileItself)
    .filter(({ kind, name, path }) => kind !== 'removed' || !hasMoved().has(posix.join(path, '..', name)));
  for (const file of files) breaks.push(...(await inNewLines(trees, file, differing)));
  breaks.push(
    ...(await inOwnLines(
      trees,
      files,
      changes.filter(({ path }) => !except.includes(path)),
      differing,
    )),
  );
  return uniqBy(breaks, ({ name }) => name);
}
