// What can be told about source code in any common language, without parsing it.
import { posix } from 'node:path';
import { isComment } from './changedLines';

const IMPORT =
  /^(import [^({]*$|import \{.*\} from |from \S+ import [^(]*$|use [\w\\:{}, ]+;$|using [\w.]+;$|# *include |require(_relative|_once)? ['"]|\s+autoload :|\t([\w.]+ )?"[\w./-]+"$)/;
const RELATED = [
  ['.c', '.h', '.cc', '.cpp', '.hpp'],
  ['.js', '.jsx', '.ts', '.tsx', '.mjs'],
  ['.java', '.kt', '.groovy'],
];
const TEXT = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\s(\/\/|#|\/\*) .*/g;

export const isImport = (line = ''): boolean => IMPORT.test(line);

/** The lines without comments and quoted text. */
export function codeOf(lines: string[]): string[] {
  const withoutDocStrings = lines.join('\n').replace(/"""[^]*?"""/g, '');
  return withoutDocStrings
    .split('\n')
    .filter((line) => !isComment(line) || isImport(line))
    .map((line) => (isImport(line) ? line : line.replace(TEXT, '')));
}

/** The endings of the files whose names this one can use. */
export function relatedEndings(path: string): string[] {
  const extension = posix.extname(path);
  return RELATED.find((group) => group.includes(extension)) ?? [extension];
}
