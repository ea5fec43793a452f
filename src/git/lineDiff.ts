// Where two blobs differ, by line number. Git does the comparing, so a long file blocks nothing.
import type { LineEdit } from '../util/edits';
import type { Git, Oid } from './git';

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
  return editsIn(stdout.toString('latin1'));
}

/** For any number of pairs, with two processes. Each side becomes a tree, whose files are named by their number. */
export async function lineEditsOfAll(git: Git, pairs: [Oid, Oid][], ignoresSpace = false): Promise<LineEdit[][]> {
  if (!pairs.length) return [];
  const listing = (side: number): string => pairs.map((pair, i) => `100644 blob ${pair[side]}\t${i}\n`).join('');
  const trees = await git.lines(['mktree', '--batch'], { input: `${listing(0)}\n${listing(1)}` });
  const { stdout } = await git.run(['diff-tree', ...FIXED, ...(ignoresSpace ? ['--ignore-all-space'] : []), ...trees]);
  const files = stdout.toString('latin1').split(/(?<=^|\n)diff --git a\//);
  const edits = new Map(files.map((text) => [parseInt(text), editsIn(text)]));
  return pairs.map((_, i) => edits.get(i) ?? []);
}

function editsIn(patch: string): LineEdit[] {
  const range = (first = '', length = '1'): [number, number] => {
    // An empty range is named by the line before it.
    const start = Number(first) - (length === '0' ? 0 : 1);
    return [start, start + Number(length)];
  };
  const headers = patch.matchAll(/(?<=\n)@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/g);
  return [...headers].map(([, first, length, newFirst, newLength]) => {
    const [[start, end], [newStart, newEnd]] = [range(first, length), range(newFirst, newLength)];
    return { start, end, newStart, newEnd };
  });
}
