// The backport board's page: joins the keys, the mouse and the extension's messages to the model.
import { byId } from '../dom';
import { drawDetail, receiveDetail } from './detail';
import { askAgain, drawHeadings, drawRows, grid, ROW_HEIGHT, rows, scrollToFocus } from './grid';
import { host, type PageState } from './host';
import type { BoardMessage, ToBoard } from './messages';
import { BoardModel } from './model';
import { drawSummary } from './summary';

/** No branch has an empty name. */
const ALL_BRANCHES = '';

const model = new BoardModel();
const filter = byId<HTMLInputElement>('filter');
const branchList = byId<HTMLSelectElement>('branch');
const backportButton = byId<HTMLButtonElement>('backport');
const declineButton = byId<HTMLButtonElement>('decline');

function draw(): void {
  const { length } = model.ticks;
  backportButton.textContent = length ? `Backport ${length}…` : 'Backport…';
  backportButton.disabled = !length;
  const onShow = length && model.ticksOnShow.length;
  declineButton.textContent = onShow ? `Decline ${onShow}` : 'Decline';
  declineButton.disabled = !onShow;
  drawDetail(model);
  drawRows(model);
}

function drawAll(): void {
  drawHeadings(model);
  drawSummary(model, (group) => rearrange({ group }));
  draw();
}

function rearrange(change: Partial<PageState> = {}): void {
  Object.assign(model.state, change, { selected: undefined });
  model.arrange();
  grid.scrollTop = 0;
  drawAll();
}

function moveTo(row: number, column: number): void {
  model.moveTo(row, column);
  scrollToFocus(model);
  draw();
}

function toggleFocused(): void {
  if (model.focused) model.toggle(model.focused);
  draw();
}

function declineFocused(): void {
  const { focused } = model;
  if (!focused || (focused.cell.state === 'there' && !focused.cell.missing)) return;
  const { cell, branch } = focused;
  const places = [{ commit: cell.missing?.commit ?? focused.commit, branch }];
  model.untick(places);
  host.postMessage({ kind: cell.state === 'declined' ? 'restore' : 'decline', places });
}

function backport(): void {
  if (model.ticks.length) host.postMessage({ kind: 'backport', places: model.ticks });
}

function openFocused(): void {
  if (model.focused) host.postMessage({ kind: 'open', commit: model.focused.commit });
}

function receiveBoard(message: BoardMessage): void {
  const wasThere = model.focused?.commit;
  const wasComplete = model.board.isComplete;
  model.receive(message);
  const { board, state } = model;
  const allBranches = board.branches.length > 1 ? [new Option('All branches side by side', ALL_BRANCHES)] : [];
  branchList.replaceChildren(
    ...board.branches.map((name) => new Option(`Next release of ${name}`, name)),
    ...allBranches,
  );
  branchList.value = state.branch ?? (allBranches.length ? ALL_BRANCHES : (board.branches[0] ?? ''));
  byId('share').hidden = !message.canShare;
  byId('connect').hidden = !message.canConnect;
  Object.assign(byId('problem'), { textContent: board.forgeProblem ?? '', hidden: !board.forgeProblem });
  askAgain();
  drawAll();
  // The whole board ranks the first rows anew, and the keys must not act on one that is out of sight.
  if (model.focused?.commit !== wasThere || board.isComplete !== wasComplete) scrollToFocus(model);
}

grid.addEventListener('keydown', (event) => {
  const { row, column } = model.focus;
  const page = Math.floor(grid.clientHeight / ROW_HEIGHT) - 2;
  const plainKeys: Record<string, () => void> = {
    ArrowUp: () => moveTo(row - 1, column),
    ArrowDown: () => moveTo(row + 1, column),
    ArrowLeft: () => moveTo(row, column - 1),
    ArrowRight: () => moveTo(row, column + 1),
    PageUp: () => moveTo(row - page, column),
    PageDown: () => moveTo(row + page, column),
    Home: () => moveTo(0, column),
    End: () => moveTo(model.shown.length, column),
    ' ': toggleFocused,
    d: declineFocused,
    D: declineFocused,
    Enter: openFocused,
  };
  const hasModifier = event.ctrlKey || event.metaKey || event.altKey;
  const actions: Record<string, () => void> = hasModifier ? { Enter: backport } : plainKeys;
  const action = actions[event.key];
  // A column's menu button has keys of its own.
  if (!action || event.target !== grid) return;
  event.preventDefault();
  action();
});
// Rows are replaced while the button is down, so a click would be lost.
rows.addEventListener('mousedown', (event) => {
  const target = event.target as HTMLElement;
  const { row } = target.closest<HTMLElement>('.row')?.dataset ?? {};
  const { column } = target.dataset;
  if (row === undefined || event.button) return;
  event.preventDefault();
  grid.focus();
  moveTo(Number(row), Number(column ?? model.focus.column));
  const isDoubleClick = event.detail === 2;
  if (column === undefined) {
    if (isDoubleClick) openFocused();
  } else if (model.focused?.cell.state === 'declined') declineFocused();
  else toggleFocused();
});
grid.addEventListener('scroll', () => drawRows(model));
addEventListener('resize', () => drawRows(model));

filter.value = model.state.filter;
filter.addEventListener('input', () => rearrange({ filter: filter.value }));
filter.addEventListener('keydown', ({ key }) => {
  if (key === 'ArrowDown') grid.focus();
});
branchList.addEventListener('input', () => {
  model.turnTo(branchList.value === ALL_BRANCHES ? null : branchList.value);
  rearrange();
});
backportButton.addEventListener('click', backport);
byId('share').addEventListener('click', () => host.postMessage({ kind: 'share' }));
byId('connect').addEventListener('click', () => host.postMessage({ kind: 'connect' }));
declineButton.addEventListener('click', () => {
  const places = model.ticksOnShow;
  host.postMessage({ kind: 'decline', places });
  model.untick(places);
  draw();
});

addEventListener('message', ({ data }: MessageEvent<ToBoard>) => {
  if (data.kind === 'board') receiveBoard(data);
  else if (data.kind === 'detail') receiveDetail(model, data);
  else {
    model.addOutlook(data);
    draw();
  }
});
addEventListener('focus', () => {
  if (document.activeElement === document.body) grid.focus();
});
host.postMessage({ kind: 'ready' });
