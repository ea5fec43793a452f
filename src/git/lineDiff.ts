// Where two blobs differ, by line number. Git does the comparing, so a long file blocks nothing.
import type { Git, Oid } from './git';

/** The lines from `start` up to `end`, counted from 0, became those from `newStart` up to `newEnd`. */
export interface LineEdit {
  start: number;
  end: number;
  newStart: number;
  newEnd: number;
}

/** No plumbing command compares two blobs, so each setting that could shape the result is overruled. */
const FIXED = [
  '--no-ext-diff',
  '--no-textconv',
  '--no-color',
  '--no-relative',
  '--text',
  '--unified=0',
  '--inter-hunk-context=0',
  '--diff-algorithm=histogram',
  '--indent-heuristic',
];

export async function lineEdits(git: Git, from: Oid, to: Oid, ignoresSpace = false): Promise<LineEdit[]> {
  const { stdout } = await git.run(['diff', ...FIXED, ...(ignoresSpace ? ['--ignore-all-space'] : []), from, to]);
  const range = (first = '', length = '1'): [number, number] => {
    // An empty range is named by the line before it.
    const start = Number(first) - (length === '0' ? 0 : 1);
    return [start, start + Number(length)];
  };
  const headers = stdout.toString('latin1').matchAll(/(?<=\n)@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/g);
  return [...headers].map(([, first, length, newFirst, newLength]) => {
    const [[start, end], [newStart, newEnd]] = [range(first, length), range(newFirst, newLength)];
    return { start, end, newStart, newEnd };
  });
}
