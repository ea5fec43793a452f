// What a copy or a resolution leaves out of a change altogether. An edit that was adapted is not left out.
import { posix } from 'node:path';
import { groupBy } from 'es-toolkit/array';
import { once } from 'es-toolkit/function';
import type { FilePatch, PatchLine } from '../../git/patchParser';
import { perObject } from '../../util/memoryCache';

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

/** What an edit is compared by. Each is compared with many. */
const factsOf = perObject((edit: PatchLine[]) => {
  const [removed, around] = [textsOf(edit, '-'), textsOf(edit, ' ')];
  const words = { '+': wordsOf(textsOf(edit, '+')), '-': wordsOf(removed) };
  const brought = [...words['+']].filter((word) => !words['-'].has(word));
  const sign = brought.length ? '+' : '-';
  const own = brought.length ? brought : [...words['-']].filter((word) => !words['+'].has(word));
  return { removed, around, words, sign, own, place: new Set([...around, ...removed]) } as const;
});

/** It edits the same lines, or beside them, or it brings or takes most of the same words. */
function isMadeBy(edit: PatchLine[], made: PatchLine[], isSameFile: boolean): boolean {
  const [{ removed, around, sign, own }, other] = [factsOf(edit), factsOf(made)];
  const isSamePlace =
    removed.some((text) => other.removed.includes(text)) ||
    (isSameFile && around.some((text) => other.place.has(text)));
  return isSamePlace || 2 * own.filter((word) => other.words[sign].has(word)).length > own.length;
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
