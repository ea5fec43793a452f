// Lines and words of a file. It is read as Latin-1, which keeps every byte, so only ASCII counts as white space.
import { MB } from '../../util/bytes';

export const LARGEST_FILE = MB;
const MARK = '\xef\xbb\xbf';
const VERSION = /v?\d+(?:\.\d+)+(?:[-.+]?[A-Za-z\d]+)*/;
const WORD = new RegExp(`[ \\t\\n]*(?:${VERSION.source}|[\\w\\x80-\\xff]+|[^ \\t\\n])`, 'g');

export interface Text {
  /** Without their ends. */
  lines: string[];
  newline: string;
  endsInNewline: boolean;
  /** A byte-order mark, which is no part of the first line. */
  hasMark: boolean;
}

/** Undefined for a binary file, and for one that mixes line ends, which would not survive. */
export function readText(bytes: Buffer): Text | undefined {
  if (bytes.includes(0)) return undefined;
  const hasMark = bytes.toString('latin1', 0, MARK.length) === MARK;
  const content = bytes.toString('latin1', hasMark ? MARK.length : 0);
  const newline = content.includes('\r\n') ? '\r\n' : '\n';
  const lines = content.split(newline);
  if (lines.some((line) => line.includes('\n'))) return undefined;
  const endsInNewline = lines.at(-1) === '';
  return { lines: endsInNewline ? lines.slice(0, -1) : lines, newline, endsInNewline, hasMark };
}

export const bytesOf = ({ lines, newline, endsInNewline, hasMark }: Text): Buffer =>
  Buffer.from((hasMark ? MARK : '') + lines.join(newline) + (endsInNewline && lines.length ? newline : ''), 'latin1');

/** Without white space, except for one space between two words. */
export const bare = (text: string): string => text.replace(/[ \t\n]+/g, ' ').replace(/(?<!\w) | (?!\w)/g, '');
/** The same for lines that differ only in versions, dates and hashes. */
export const withoutNumbers = (line: string): string =>
  bare(line.replace(/\b[0-9a-f]{7,}\b|\bv?\d+(?:[.-]\w+)*/g, '0'));
export const indentOf = (line: string): string => /^[ \t]*/.exec(line)?.[0] ?? '';
export const isBlank = (line = ''): boolean => !bare(line);

/** More than a bracket or an `end`, which could be anywhere. */
export const isTelling = (line = ''): boolean =>
  /[\w\x80-\xff]/.test(line) && !/^[\s)}\]]*(end|fi|done|esac|else|endif|try|break|return|pass)[\s:;{]*$/.test(line);

/** Each with the white space before it. A version number is one word. */
export const wordsOf = (text: string): string[] => text.match(WORD) ?? [];

export const namesIn = (text: string): string[] => text.match(/[A-Za-z_]\w*/g) ?? [];

/** Whether `lines` have the wanted ones, whole and in a row, however they are broken or spaced. */
export function hasRun(lines: string[], wanted: string[]): boolean {
  const [text, parts] = [wanted.map(bare).join(''), lines.map(bare)];
  return parts.some((first, start) => {
    let run = '';
    for (let at = start; first && at < parts.length && text.startsWith(run) && run !== text; at++) run += parts[at];
    return run === text;
  });
}

/** For a sentence. */
export const readable = (text: string): string => Buffer.from(text, 'latin1').toString();
