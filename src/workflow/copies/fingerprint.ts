// What is kept of a patch in order to recognise it again after it was adapted.
import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import type { CommitPatch } from '../../git/commitPatches';

const MOST_LINES = 60;
const [SPACE, LAST_ASCII] = [32, 127];

export interface Fingerprint {
  patchId?: string;
  /** File names without folders, which move between versions. */
  files: string[];
  /** Hashes of a sample of the lines that it adds or removes. */
  lines: number[];
}

const isWhiteSpace = (code: number): boolean =>
  (code <= SPACE || code > LAST_ASCII) && /\s/.test(String.fromCharCode(code));

/** A 24-bit polynomial hash, in which white space does not count. `before` is the hash of a text that precedes it. */
export function hashLine(line: string, before = 0): number {
  let sum = before;
  for (let i = 0; i < line.length; i++) {
    const code = line.charCodeAt(i);
    if (code !== SPACE && !isWhiteSpace(code)) sum = (sum * 31 + code) & 0xffffff;
  }
  return sum;
}

/** Stays the same when the change is applied elsewhere, as git's patch id does, and takes no process. */
export function patchIdOf({ files }: Pick<CommitPatch, 'files'>): string | undefined {
  if (!files?.length) return undefined;
  const hash = createHash('sha1');
  for (const { oldPath, path, status, oids, hunks } of files) {
    const lines = hunks.map((hunk) => hunk.map(({ sign, text }) => sign + text).join('\0')).join('\0');
    hash.update([oldPath, path, status, hunks.length ? lines.replace(/\s+/g, '') : oids].join('\n'));
  }
  return hash.digest('hex');
}

export function fingerprintOf({ paths, files = [] }: CommitPatch): Fingerprint {
  const hashes = files
    .flatMap(({ hunks }) => hunks.flat())
    .filter(({ sign, text }) => sign !== ' ' && /\w/.test(text))
    .map(({ sign, text }) => hashLine(text, hashLine(sign)));
  return {
    patchId: patchIdOf({ files }),
    files: [...new Set(paths.map((path) => posix.basename(path)))],
    // The lowest hashes are the same sample in both patches, whatever the order of their files.
    lines: [...new Set(hashes)].sort((a, b) => a - b).slice(0, MOST_LINES),
  };
}

export const sharesFile = (a: Fingerprint, b: Fingerprint): boolean => a.files.some((name) => b.files.includes(name));

/** The share of the original's changed lines that the copy changes too. */
export function overlap(original: Fingerprint, copy: Fingerprint): number {
  const highest = copy.lines.length === MOST_LINES ? Math.max(...copy.lines) : Infinity;
  const comparable = original.lines.filter((line) => line <= highest);
  return comparable.filter((line) => copy.lines.includes(line)).length / Math.max(1, comparable.length);
}
