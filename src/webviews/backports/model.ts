// The board as the user has it: the branch, the filter, the ticks and the selection.
import type { Board, Cell, BoardRow } from '../../placement/backports/rows';
import { groupOf, inOrder, isFolded, matches, type Group } from './groups';
import { host, type PageState } from './host';
import type { BoardMessage, OutlookMessage, Place } from './messages';

const keyOf = ({ commit, branch }: Place): string => `${commit} ${branch}`;
const asPlace = (key: string): Place => ({ commit: key.split(' ')[0] ?? '', branch: key.split(' ')[1] ?? '' });

export interface Spot extends Place {
  row: BoardRow;
  cell: Cell;
}

export const isWorthTrying = ({ cell }: Spot): boolean => !['there', 'declined', 'pushed'].includes(cell.state);

export class BoardModel {
  readonly state: PageState = host.getState() ?? { filter: '', ticked: [] };
  board: Board = { branches: [], releases: {}, rows: [], isComplete: false };
  shown: BoardRow[] = [];
  /** Of the rows that match the filter. */
  counts = new Map<Group, number>();
  /** An index into `shown`, and one into `branches`. */
  focus = { row: 0, column: 0 };
  private readonly ticked = new Set(this.state.ticked);
  private readonly outlooks = new Map<string, OutlookMessage>();
  private tips: Record<string, string> = {};

  /** Those on show. */
  get branches(): string[] {
    const { branch } = this.state;
    return branch ? [branch] : this.board.branches;
  }

  /** A backport takes those of every branch, and its preview shows them. */
  get ticks(): Place[] {
    return [...this.ticked].map(asPlace);
  }

  /** Declining has no preview, so it takes only those that can be seen. */
  get ticksOnShow(): Place[] {
    const shown = new Set(this.shown.flatMap((row) => this.spotsOf(row)).map((spot) => this.tickOf(spot)));
    return this.ticks.filter((place) => shown.has(keyOf(place)));
  }

  get focused(): Spot | undefined {
    const row = this.shown[this.focus.row];
    return row && this.spotsOf(row)[this.focus.column];
  }

  spotsOf(row: BoardRow): Spot[] {
    return this.branches.flatMap((branch) => {
      const cell = row.cells[this.board.branches.indexOf(branch)];
      return cell ? { row, cell, branch, commit: row.commit } : [];
    });
  }

  receive({ board, repository, tips, branch, lastUsed }: BoardMessage): void {
    const { state } = this;
    // A first look at the latest changes is no reason to give up a whole board.
    if (!board.isComplete && this.board.isComplete) return;
    [this.board, this.tips, state.repository] = [board, tips, repository];
    if (branch) this.turnTo(branch);
    else if (state.branch === undefined) state.branch = lastUsed;
    if (state.branch !== null && !board.branches.includes(state.branch ?? '')) state.branch = board.branches[0];
    const rows = new Map(board.rows.map((row) => [row.commit, row]));
    for (const place of this.ticks) {
      const cell = rows.get(place.commit)?.cells[board.branches.indexOf(place.branch)];
      if (cell ? cell.state === 'there' || cell.state === 'pushed' : board.isComplete) this.ticked.delete(keyOf(place));
    }
    this.arrange();
  }

  turnTo(branch: string | null): void {
    if (branch !== this.state.branch) Object.assign(this.state, { branch, group: undefined, selected: undefined });
    host.postMessage({ kind: 'turned', branch });
  }

  /** After any change to the rows, the branch, the group or the filter. */
  arrange(): void {
    const { state, board, branches } = this;
    const columns = branches.map((branch) => board.branches.indexOf(branch));
    const terms = state.filter.toLowerCase().match(/\S+/g) ?? [];
    this.counts = new Map();
    const shown = board.rows.filter((row) => {
      if (!terms.every((term) => matches(row, term))) return false;
      const group = groupOf(row, columns);
      this.counts.set(group, (this.counts.get(group) ?? 0) + 1);
      return state.group ? [group, 'all'].includes(state.group) : !isFolded(group);
    });
    this.shown = inOrder(shown, columns);
    const row = this.shown.findIndex(({ commit }) => commit === state.selected);
    this.focus = { row: Math.max(0, row), column: Math.max(0, Math.min(this.focus.column, branches.length - 1)) };
    this.save();
  }

  moveTo(row: number, column: number): void {
    const clamp = (index: number, length: number): number => Math.max(0, Math.min(length - 1, index));
    this.focus = { row: clamp(row, this.shown.length), column: clamp(column, this.branches.length) };
    this.state.selected = this.focused?.commit;
    this.save();
  }

  /** On a flagged cell, it is the missing change that gets ticked. */
  private tickOf({ cell, commit, branch }: Spot): string {
    return keyOf({ commit: cell.missing?.commit ?? commit, branch });
  }

  canTick({ cell }: Spot): boolean {
    return !!cell.missing || !['there', 'declined'].includes(cell.state);
  }

  isTicked(spot: Spot): boolean {
    return this.canTick(spot) && this.ticked.has(this.tickOf(spot));
  }

  isTickedAt(place: Place): boolean {
    return this.ticked.has(keyOf(place));
  }

  toggle(spot: Spot): void {
    if (this.canTick(spot) && !this.ticked.delete(this.tickOf(spot))) this.ticked.add(this.tickOf(spot));
    this.save();
  }

  untick(places: Place[]): void {
    for (const place of places) this.ticked.delete(keyOf(place));
    this.save();
  }

  addOutlook(outlook: OutlookMessage): void {
    this.outlooks.set(keyOf(outlook), outlook);
  }

  outlookOf(spot: Spot): OutlookMessage | undefined {
    const outlook = this.outlooks.get(keyOf(spot));
    return outlook?.tip === this.tips[spot.branch] && isWorthTrying(spot) ? outlook : undefined;
  }

  private save(): void {
    host.setState({ ...this.state, ticked: [...this.ticked] });
  }
}
