// Sorts the rows into the groups that the summary counts, and applies the filter.
import { isFlagged, rankOf, type Cell, type BoardRow } from '../../placement/backports/rows';

/** In the order of the board, with the words that follow each count. */
export const GROUPS = {
  flagged: 'flagged',
  needed: 'needed',
  other: 'less likely',
  pushed: 'pushed',
  declined: 'declined',
  there: 'there',
  passedOver: 'passed over',
  earlier: 'settled earlier',
} as const;

export type Group = keyof typeof GROUPS;

const ORDER = Object.keys(GROUPS) as Group[];

/** What earlier releases have decided is shown only on request. */
export const isFolded = (group: Group): boolean => group === 'passedOver' || group === 'earlier';

function groupOfCell(cell: Cell): Group {
  const { state, isEarlier, likelihood } = cell;
  if (isFlagged(cell) && state !== 'declined') return 'flagged';
  if (state === 'needed' || state === 'pushed') return state;
  if (state === 'passed-over') return 'passedOver';
  if (isEarlier && likelihood === undefined) return 'earlier';
  return state === 'declined' || state === 'there' ? state : 'other';
}

const cellsIn = (row: BoardRow, columns: number[]): Cell[] => columns.flatMap((column) => row.cells[column] ?? []);
const firstOf = (groups: Group[]): number => Math.min(...groups.map((group) => ORDER.indexOf(group)));

export const groupOf = (row: BoardRow, columns: number[]): Group =>
  ORDER[firstOf(cellsIn(row, columns).map(groupOfCell))] ?? 'earlier';

/** A declined row keeps its place, so that the list does not jump and the decision can be taken back. */
export function inOrder(rows: BoardRow[], columns: number[]): BoardRow[] {
  const keys = rows.map((row) => {
    const cells = cellsIn(row, columns).map((cell): Cell => ({ ...cell, state: cell.wouldBe ?? cell.state }));
    return { row, group: firstOf(cells.map(groupOfCell)), rank: Math.max(...cells.map(rankOf)) };
  });
  return keys.sort((a, b) => a.group - b.group || b.rank - a.rank || b.row.time - a.row.time).map(({ row }) => row);
}

export function matches(row: BoardRow, term: string): boolean {
  const authors = [row.author, row.requestAuthor ?? ''];
  if (term.startsWith('author:'))
    return authors.some((name) => name.toLowerCase().includes(term.slice('author:'.length)));
  if (term.startsWith('path:'))
    return row.paths.some((path) => path.toLowerCase().includes(term.slice('path:'.length)));
  if (/^[#!]\d+$/.test(term)) return row.request?.slice(1) === term.slice(1);
  return (
    row.commit.startsWith(term) ||
    [row.subject, ...authors, row.request ?? '', ...row.paths].some((text) => text.toLowerCase().includes(term))
  );
}
