// The lines by which a change's code is recognised in another branch.
import type { FilePatch, PatchLine } from '../../git/patchParser';
import { linesOf } from '../change/change';
import { kindOfPath, type PathKind } from '../change/paths';

/** One run of changed lines, with the lines that show where it belongs. */
export interface ChangedLines {
  file: FilePatch;
  /** The lines that it replaces or, for a pure addition, its neighbours. */
  lines: PatchLine[];
  replaces: boolean;
  /** The telling lines that it adds. */
  added: string[];
  /** Where the run starts in the changed file, from 1. */
  at: number;
}

const MOST_FILES = 40;
const COMMENT = /^\s*(\/\/|\/\*|\*(\s|\/|$)|#(\s|$)|--\s|<!--)/;
/** An indented line of the C preprocessor. Each form is narrow enough not to match a sentence in a script. */
const DIRECTIVE =
  /^\s*#\s+((ifn?def|undef) +\w+|else|endif|(el)?if +[!(]*(defined\b|[A-Z_\d]{3,}\b|[01]\b).*|define +(\w*[A-Z_]\w*\b.*|\w+\(.*)|include +[<"].*|pragma +\w+( .*|\(.*)?|error +".*)\s*(\/[*/].*)?$/;
const IMPORT = /^\s*(use\s+[\w\\].*;|import\s|from\s+\S+\s+import\s|#\s*include\s|require[\s(_]|namespace\s)/;
const PREFERENCE: PathKind[] = ['source', 'docs', 'build', 'test'];

/** Drops what formatters change: white space, the kind of quote, and closing commas, semicolons and braces. */
export const normalise = (text: string): string => text.replace(/[\s;,{}]+/g, '').replace(/["`]/g, "'");
export const isComment = (text: string): boolean => COMMENT.test(text) && !DIRECTIVE.test(text);

const hasWords = ({ text }: PatchLine): boolean => /[\p{L}\p{N}]/u.test(text);
const isCode = (line: PatchLine): boolean => hasWords(line) && !isComment(line.text) && !IMPORT.test(line.text);

function changedLinesOf(file: FilePatch, telling: (line: PatchLine) => boolean): ChangedLines[] {
  const moved = new Set(linesOf([file], '+').map(normalise));
  return file.hunks.flatMap((hunk) =>
    hunk.flatMap((first, start): ChangedLines[] => {
      if (first.sign === ' ' || (start > 0 && hunk[start - 1]?.sign !== ' ')) return [];
      let end = start;
      while (hunk[end] && hunk[end]?.sign !== ' ') end++;
      const run = hunk.slice(start, end);
      if (!run.some(telling)) return [];
      // A line that only moves says nothing about the fault; its surroundings do.
      const removed = run.filter((line) => line.sign === '-' && telling(line) && !moved.has(normalise(line.text)));
      const anchors = (side: PatchLine[]): PatchLine[] => {
        const old = side.filter((line) => line.sign !== '+');
        return (old.some(telling) ? old.filter(telling) : old.filter(hasWords)).slice(0, 2);
      };
      const lines = removed.length
        ? removed
        : [...anchors(hunk.slice(0, start).reverse()), ...anchors(hunk.slice(end))];
      const added = run.filter((line) => line.sign === '+' && telling(line)).map(({ text }) => text);
      return lines.length ? [{ file, lines, added, replaces: removed.length > 0, at: Math.max(1, first.newLine) }] : [];
    }),
  );
}

/** Source code decides. Docs, build files and tests count only when nothing before them in that order changed. */
export function findChangedLines(files: readonly FilePatch[]): ChangedLines[] {
  for (const kind of PREFERENCE) {
    const ofKind = files.filter((file) => kindOfPath(file.path) === kind);
    const existing = ofKind.filter((file) => file.status !== 'added').slice(0, MOST_FILES);
    for (const telling of kind === 'docs' ? [hasWords] : [isCode, hasWords, () => true]) {
      const changedLines = existing.flatMap((file) => changedLinesOf(file, telling));
      if (changedLines.length) return changedLines;
    }
    // New source files alone repair nothing that an older branch has.
    if (kind === 'source' && ofKind.some((file) => file.status === 'added')) return [];
  }
  return [];
}
