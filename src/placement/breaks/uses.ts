// Follows the names that some lines use to the files that define them, in the result and where those lines worked.
import { posix } from 'node:path';
import { memoize } from 'es-toolkit/function';
import { escapeRegExp } from 'es-toolkit/string';
import { blobsOf, type FileChange } from '../../git/diff';
import { probeObjects } from '../../git/objects';
import { callsIn, signaturesIn, takes, type Call } from '../../syntax/calls';
import { grammarOf } from '../../syntax/grammars';
import type { Import } from '../../syntax/imports';
import type { Use } from '../../syntax/names';
import type { Code } from '../../syntax/reading';
import { append } from '../../util/lists';
import { TimeSlicer } from '../../util/timeSlicer';
import { relatedEndings } from '../reach/sourceText';
import { readBlob, readTexts, type Break, type Reference, type ResultTrees } from './break';
import type { Manifests } from './manifests';
import { filesOf, isBeside, type PathTest } from './modules';

const MOST = { names: 300, opened: 200, parsed: 6 };

export interface User {
  path: string;
  code: Code;
  /** Whether the text at this offset is in question. */
  isAsked: (at: number) => boolean;
  root: Manifests['root'];
}

interface Question {
  name: string;
  isMember: boolean;
  /** The files that could define it. */
  isIn: PathTest;
  calls: Call[];
}

function questionsOf({ path, code: { tree, names }, isAsked, root }: User): Question[] {
  const { imports, unbound, memberUses } = names();
  const tests = new Map(imports.map((each) => [each, filesOf(each, path, root)]));
  const beside = isBeside(path);
  // Most questions share one of these two, and each is asked about every file that differs.
  const [inImported, inOpened] = [imports, imports.filter(({ local }) => !local)].map((some): PathTest =>
    memoize((other: string) => beside(other) || some.some((each) => tests.get(each)?.(other))),
  );
  const whole = (each: Import): PathTest =>
    filesOf(
      {
        module:
          each.name && tree.grammar === 'python' ? `${each.module.replace(/\w$/, '$&.')}${each.name}` : each.module,
      },
      path,
      root,
    );
  const questions = new Map<string, Question>();
  const ask = ({ name, owner }: Use): Question => {
    const from = imports.find(({ local }) => local === (owner ?? name));
    const isModule =
      !!from &&
      owner !== undefined &&
      ['go', 'python', 'typescript', 'tsx'].includes(tree.grammar) &&
      (!from.name || /^[a-z]/.test(from.name));
    const isMember = owner !== undefined && !isModule;
    const key = `${isMember} ${from?.local} ${name}`;
    const nearby = (isMember ? inImported : inOpened) ?? beside;
    const isIn = (isModule ? whole(from) : from && !isMember && tests.get(from)) || nearby;
    const question = questions.get(key) ?? {
      name: (owner === undefined && from?.name) || name,
      isMember,
      isIn,
      calls: [],
    };
    questions.set(key, question);
    return question;
  };
  const imported = imports.flatMap(({ name, local, at }): Use[] => (name && local ? [{ name: local, at }] : []));
  for (const use of [...imported, ...unbound, ...memberUses]) if (isAsked(use.at) && /^\w+$/.test(use.name)) ask(use);
  for (const call of callsIn(tree)) if (isAsked(call.at)) ask(call).calls.push(call);
  return [...questions.values()].slice(0, MOST.names);
}

/** For each name, the places that may define it, each with what follows up to the end of any parameters. */
function definingText(text: string, pattern: RegExp): Map<string, string[]> {
  const found = new Map<string, string[]>();
  for (const { 0: name, index } of text.matchAll(pattern)) {
    const before = text.slice(Math.max(0, index - 60), index).replace(/^[^]*\n/, '');
    const after = /^\w+(?:<[^>\n]*>)?(?: *=[^(\n]*)?(?:\([^]{0,400}?\) *(?:[:{\n]|->|=>)|.*)/.exec(
      text.slice(index, index + 600),
    )?.[0];
    const isUse = /(?<!\b(?:self|this))(?:\.|->)$|[=(] *$|\b(?:return|if|await|new) $|\/\/|#/.test(before);
    if (!isUse) append(found, name, /\bexport\b/.test(before) ? `export ${after}` : (after ?? ''));
  }
  return found;
}

function defines(code: Code | undefined, { name, isMember }: Question): boolean {
  const names = code?.names();
  return !!names && (isMember ? names.members.has(name) : names.exported.has(name));
}

const accepts = (codes: (Code | undefined)[], call: Call, name: string): boolean =>
  codes.some((code) => code && signaturesIn(code.tree).some((each) => each.name === name && takes(each, call)));

/** A file that is the same on both sides cannot be the cause, so only those that differ are opened. */
export async function brokenUses({ git }: ResultTrees, user: User, reference: Reference): Promise<Break[]> {
  const endings = relatedEndings(user.path);
  const related = reference.filter(({ path }) => endings.includes(posix.extname(path)) && grammarOf(path));
  const questions = related.length ? questionsOf(user) : [];
  const tests = [...new Set(questions.map(({ isIn }) => isIn))];
  const files = related.filter(({ path }) => tests.some((isIn) => isIn(path))).slice(0, MOST.opened);
  if (!files.length) return [];
  const textOf = await readTexts(git, blobsOf(files));
  const pattern = new RegExp(
    `\\b(?:${[...new Set(questions.map(({ name }) => escapeRegExp(name)))].join('|')})\\b`,
    'g',
  );
  const places = new Map(
    files.map((file) => [file, [file.oldOid, file.oid].map((oid) => definingText(textOf(oid), pattern))]),
  );
  const slicer = new TimeSlicer();
  const codesOf = async (some: FileChange[], side: 'oldOid' | 'oid'): Promise<(Code | undefined)[]> => {
    const codes: (Code | undefined)[] = [];
    for (const file of some) {
      await slicer.pause();
      codes.push((await readBlob(file.path, file[side], textOf(file[side]))).code);
    }
    return codes;
  };

  const breaks: Break[] = [];
  for (const question of questions) {
    const { name, isIn, calls } = question;
    const at = (file: FileChange, side: number): string[] => places.get(file)?.[side]?.get(name) ?? [];
    const visible = files.filter(({ path }) => isIn(path));
    const suspects = visible.filter(
      (file) =>
        at(file, 0).some((text) => !at(file, 1).includes(text)) ||
        (calls.length > 0 && /^[A-Z]/.test(name) && !question.isMember && at(file, 0).length > 0),
    );
    const now = visible.filter((file) => at(file, 1).length || suspects.includes(file));
    if (!suspects.length || now.length > MOST.parsed) continue;
    const before = await codesOf(suspects, 'oldOid');
    const origin = suspects[before.findIndex((code) => defines(code, question))];
    if (!origin) continue;
    const after = await codesOf(now, 'oid');
    if (!after.some((code) => defines(code, question))) breaks.push({ kind: 'name', name, path: origin.path });
    else if (
      calls.some(
        (call) =>
          accepts(before, call, name) &&
          !accepts(after, call, name) &&
          after.some((code) => code && signaturesIn(code.tree).some((each) => each.name === name)),
      )
    )
      breaks.push({ kind: 'arguments', name, path: origin.path });
  }
  return breaks;
}

/** The imports in question whose files the result does not have. */
export async function brokenImports(
  { git, result }: ResultTrees,
  { path, code, isAsked, root }: User,
  reference: Reference,
): Promise<Break[]> {
  const asked = code.names().imports.filter(({ at }) => isAsked(at));
  const gone = asked.flatMap((each) => {
    const files = reference
      .filter((file) => relatedEndings(path).includes(posix.extname(file.path)))
      .filter((file) => filesOf(each, path, root)(file.path));
    return files[0] && files.every(({ status }) => status === 'D') ? { module: each.module, path: files[0].path } : [];
  });
  if (code.tree.grammar !== 'go') return gone.map((each) => ({ kind: 'file', name: each.path, path: each.path }));
  const folders = await probeObjects(
    git,
    gone.map((each) => `${result}:${posix.dirname(each.path)}`),
  );
  return gone.flatMap((each, i) => (folders[i] ? [] : { kind: 'file', name: each.module, path: each.path }));
}
