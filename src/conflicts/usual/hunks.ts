// The conflicting hunks of one file, and what is left when the newer branch's side of each is kept.
import { countBy } from 'es-toolkit/array';
import { once } from 'es-toolkit/function';
import type { Git, Oid } from '../../git/git';
import { mergeTexts } from '../../git/mergeFile';
import { readBlobs } from '../../git/objects';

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
  keepingBase: string;
  keepingOlder: string;
  /** The text before each hunk, and after the last. */
  between: string[];
  /** The older branch's whole file. */
  older: string;
}

/** A line that the older branch added or removed in a hunk, to no effect when the newer side is kept. */
export interface DroppedLine {
  sign: '+' | '-';
  text: string;
  /** The same for this line in every merge, whatever its numbers are then. It takes a pass over the file. */
  kind: () => string;
  /** Only its numbers changed, and the newer branch still has it with the old ones. */
  isUpgrade: boolean;
}

async function readHunks(git: Git, newer: Buffer, base: Buffer, older: Buffer): Promise<Hunks | undefined> {
  const merged = await mergeTexts(git, newer, base, older, ['--diff3', `--marker-size=${MARKER_SIZE}`]);
  const text = merged?.toString('latin1');
  if (text === undefined) return undefined;
  return {
    hunks: [...text.matchAll(HUNK)].map(([, newer = '', base = '', older = '']) => ({ newer, base, older })),
    keepingNewer: text.replace(HUNK, '$1'),
    keepingBase: text.replace(HUNK, '$2'),
    keepingOlder: text.replace(HUNK, '$3'),
    between: text.split(HUNK).filter((_, i) => i % 4 === 0),
    older: older.toString('latin1'),
  };
}

/** A missing side counts as empty. Undefined for a binary file, and one that is too large. */
export async function hunksOf(
  git: Git,
  newer?: Oid,
  base?: Oid,
  older?: Oid,
  mostBytes = Infinity,
): Promise<Hunks | undefined> {
  const blobs = await readBlobs(git, [newer ?? [], base ?? [], older ?? []].flat());
  const contentOf = (oid = ''): Buffer => blobs.get(oid)?.content ?? Buffer.alloc(0);
  if (contentOf(newer).length > mostBytes) return undefined;
  return readHunks(git, contentOf(newer), contentOf(base), contentOf(older));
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

/** Where a file has several lines of one shape, as `<version>` in a pom.xml, the line above tells them apart. */
function kindsIn(file: string): (line: string, hunk: string[]) => string {
  const lines = linesIn(file);
  const shapes = lines.map(withoutNumbers);
  const counts = countBy(shapes, (shape) => ` ${shape}`);
  return (line, hunk) => {
    const shape = withoutNumbers(line);
    if ((counts[` ${shape}`] ?? 0) < 2) return shape;
    const start = lines.findIndex((_, at) => hunk.every((each, i) => lines[at + i] === each));
    return `${shapes[start + hunk.indexOf(line) - 1] ?? ''}\n${shape}`;
  };
}

export function droppedIn({ hunks, older: file }: Hunks): DroppedLine[] {
  const kinds = once(() => kindsIn(file));
  return hunks.flatMap((hunk): DroppedLine[] => {
    const lines = linesIn(hunk.older);
    const [older, newer] = [new Set(lines), new Set(linesIn(hunk.newer))];
    const notRemoved = linesIn(hunk.base).filter((line) => !older.has(line) && newer.has(line));
    const untouched = new Set(notRemoved.map(withoutNumbers));
    const added = linesLeftOut(hunk).map((text): DroppedLine => {
      const isUpgrade = untouched.has(withoutNumbers(text));
      return { sign: '+', text, kind: () => `${isUpgrade ? 'upgrade' : '+'} ${kinds()(text, lines)}`, isUpgrade };
    });
    const replaced = new Set(added.map(({ text }) => withoutNumbers(text)));
    const removed = notRemoved
      .filter((text) => !replaced.has(withoutNumbers(text)))
      .map((text): DroppedLine => ({ sign: '-', text, kind: () => `- ${withoutNumbers(text)}`, isUpgrade: false }));
    return [...removed, ...added];
  });
}
