// What a copy or a resolution leaves out of a change altogether. An edit that was adapted is not left out.
import { posix } from 'node:path';
import { groupBy } from 'es-toolkit/array';
import { once } from 'es-toolkit/function';
import type { FilePatch, PatchLine } from '../../git/patchParser';

/** A shorter line may be anywhere by chance. */
export const TELLING_LINE = 20;

export interface Omission {
  path: string;
  /** With `+` before a line that does not arrive, and `-` before one that is not removed. */
  lines: string[];
}

const textsOf = (lines: PatchLine[], ...signs: PatchLine['sign'][]): string[] =>
  lines.flatMap(({ sign, text }) => (signs.includes(sign) && /\w/.test(text) ? text.trim() : []));
const wordsOf = (texts: string[]): Set<string> => new Set(texts.join(' ').match(/\w+/g));

/** The words that the lines with this sign have, and the others lack. */
function ownWords(lines: PatchLine[], sign: '+' | '-'): string[] {
  const others = wordsOf(textsOf(lines, sign === '+' ? '-' : '+'));
  return [...wordsOf(textsOf(lines, sign))].filter((word) => !others.has(word));
}

/** It edits the same lines, or beside them, or it brings or takes most of the same words. */
function isMadeBy(edit: PatchLine[], other: PatchLine[], isSameFile: boolean): boolean {
  const place = new Set(textsOf(other, ' ', '-'));
  const isSamePlace =
    textsOf(edit, '-').some((text) => textsOf(other, '-').includes(text)) ||
    (isSameFile && textsOf(edit, ' ').some((text) => place.has(text)));
  const sign = ownWords(edit, '+').length ? '+' : '-';
  const [wanted, made] = [ownWords(edit, sign), wordsOf(textsOf(other, sign))];
  return isSamePlace || 2 * wanted.filter((word) => made.has(word)).length > wanted.length;
}

/** Lines count as there beside a neighbour of theirs. A long one counts by itself, unless the change adds it elsewhere too. */
function isOnBranch(edit: PatchLine[], sign: '+' | '-', lines: string[], hasTwin = false): boolean {
  const own = textsOf(edit, sign);
  const text = `\n${lines.join('\n')}\n`;
  const [before, after] = [edit.slice(0, 1), edit.slice(-1)].map((end) => textsOf(end, ' '));
  const isAlone = own.length === 1 && (own[0]?.length ?? 0) >= TELLING_LINE && !hasTwin;
  const runs = [...(before?.length ? [[...before, ...own]] : []), ...(after?.length ? [[...own, ...after]] : [])];
  return (isAlone || !runs.length ? [own] : runs).some((run) => text.includes(`\n${run.join('\n')}\n`));
}

/** Each run of changed lines, with the line before and the line after it. */
const editsIn = ({ hunks }: FilePatch): PatchLine[][] =>
  hunks.flatMap((hunk) =>
    hunk.flatMap(({ sign }, start) => {
      if (sign === ' ' || (hunk[start - 1] ?? { sign: ' ' }).sign !== ' ') return [];
      const length = hunk.slice(start).findIndex((line) => line.sign === ' ');
      return [hunk.slice(Math.max(0, start - 1), length < 0 ? undefined : start + length + 1)];
    }),
  );

interface NamedEdit {
  name: string;
  edit: PatchLine[];
}

const namedEditsIn = (file: FilePatch): NamedEdit[] =>
  editsIn(file).map((edit) => ({ edit, name: posix.basename(file.path) }));

/** Takes the edits that were made as they are out of both sets. One that was made cannot also stand for its twin elsewhere. */
function pairOff(wanted: Set<NamedEdit>, made: Set<NamedEdit>): void {
  for (const hasContext of [true, false]) {
    const keyOf = ({ name, edit }: NamedEdit): string =>
      [`/${name}`, ...edit.flatMap(({ sign, text }) => (hasContext || sign !== ' ' ? sign + text.trim() : []))].join(
        '\n',
      );
    const spare = groupBy([...made], keyOf);
    for (const each of wanted) {
      const same = spare[keyOf(each)]?.shift();
      if (same && made.delete(same)) wanted.delete(each);
    }
  }
}

/** `made` is what the copy did, and `textOf` gives a file as the branch has it afterwards. */
export function findOmissions(
  wanted: FilePatch[],
  made: FilePatch[],
  textOf: (path: string) => string | undefined,
): Omission[] {
  const files = wanted.map((file) => ({ path: file.path, edits: namedEditsIn(file) }));
  const [open, spare] = [new Set(files.flatMap(({ edits }) => edits)), new Set(made.flatMap(namedEditsIn))];
  pairOff(open, spare);
  return files.flatMap(({ path, edits }) => {
    const onBranch = once(() =>
      (textOf(path) ?? '').split('\n').flatMap((line) => (/\w/.test(line) ? line.trim() : [])),
    );
    const isOmitted = ({ edit, name }: NamedEdit): boolean => {
      if ([...spare].some((other) => isMadeBy(edit, other.edit, other.name === name))) return false;
      const added = textsOf(edit, '+').join();
      const hasTwin = edits.some((other) => other.edit !== edit && textsOf(other.edit, '+').join() === added);
      if (added) return !isOnBranch(edit, '+', onBranch(), hasTwin);
      return textsOf(edit, '-').length > 0 && isOnBranch(edit, '-', onBranch());
    };
    const lines = edits
      .filter((each) => open.has(each) && isOmitted(each))
      .flatMap(({ edit }) => {
        const sign = textsOf(edit, '+').length ? '+' : '-';
        return textsOf(edit, sign).map((text) => `${sign} ${text}`);
      });
    return lines.length ? { path, lines } : [];
  });
}
