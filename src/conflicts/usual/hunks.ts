// The conflicting hunks of one file, and what is left when the newer branch's side of each is kept.
import type { Git } from '../../git/git';
import { mergeTexts } from '../../git/mergeFile';

/** Longer than any marker that a file would hold as text. */
const MARKER_SIZE = 41;
const HUNK = new RegExp(
  `^<{${MARKER_SIZE}}.*\\r?\\n([^]*?)^\\|{${MARKER_SIZE}}.*\\r?\\n([^]*?)^={${MARKER_SIZE}}\\r?\\n([^]*?)^>{${MARKER_SIZE}}.*\\r?\\n`,
  'gm',
);

export interface Hunk {
  newer: string;
  base: string;
  older: string;
}

export interface Hunks {
  hunks: Hunk[];
  /** The merged text with the newer side of each hunk, as Latin-1. */
  keepingNewer: string;
}

/** Undefined for binary files. */
export async function readHunks(git: Git, newer: Buffer, base: Buffer, older: Buffer): Promise<Hunks | undefined> {
  const merged = await mergeTexts(git, newer, base, older, ['--diff3', `--marker-size=${MARKER_SIZE}`]);
  const text = merged?.toString('latin1');
  if (text === undefined) return undefined;
  return {
    hunks: [...text.matchAll(HUNK)].map(([, newer = '', base = '', older = '']) => ({ newer, base, older })),
    keepingNewer: text.replace(HUNK, '$1'),
  };
}

const linesIn = (text: string): string[] =>
  text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);

/** Versions, dates and hashes differ each time. */
const withoutNumbers = (text: string): string => text.replace(/\b[0-9a-f]{7,}\b|v?\d+([.-]\w+)*/g, '0');

/** The lines that the older branch added in the hunk and the newer one lacks: what keeping its side leaves out. */
function linesLeftOut({ newer, base, older }: Hunk): string[] {
  const known = new Set([...linesIn(base), ...linesIn(newer)]);
  return linesIn(older).filter((line) => !known.has(line));
}

/** The older branch changed only numbers there, as a release or an upgrade does. */
export const changesOnlyNumbers = ({ base, older }: Hunk): boolean => withoutNumbers(base) === withoutNumbers(older);

/** The newer branch has made the same change, or has dropped the lines that the older one changed. */
export function isCovered(hunk: Hunk): boolean {
  const [older, newer] = [new Set(linesIn(hunk.older)), new Set(linesIn(hunk.newer))];
  const stillThere = linesIn(hunk.base).filter((line) => !older.has(line) && newer.has(line));
  return !stillThere.length && !linesLeftOut(hunk).length;
}
