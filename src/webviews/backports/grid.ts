// The table. Only the rows in view exist.
import { isFlagged, type BoardRow } from '../../placement/backports/rows';
import { byId, element, link } from '../dom';
import { host } from './host';
import type { Place } from './messages';
import { isWorthTrying, type BoardModel, type Spot } from './model';
import { inFull, inShort, shortId } from './words';

export const ROW_HEIGHT = 26;
/** Drawn above and below those in view, so that scrolling shows no gap. */
const SPARE_ROWS = 6;
const HEADINGS = { id: 'Change', subject: 'Subject', author: 'Author', date: 'Date' };

export const grid = byId('grid');
export const rows = byId('rows');
/** What the extension was last asked to try. */
let asked = '';

const dayOf = (seconds: number): string => new Date(seconds * 1000).toISOString().split('T')[0] ?? '';

export function drawHeadings({ branches }: BoardModel): void {
  const heading = (className: string, text = ''): HTMLElement => element(className, text, { role: 'columnheader' });
  const branchHeading = (branch: string): HTMLElement => {
    const made = heading('cell');
    const showMenu = (): void => host.postMessage({ kind: 'menu', branch });
    made.append(link(`${branch} ▾`, showMenu, { title: `Menu for ${branch}`, 'aria-haspopup': true }));
    made.addEventListener('contextmenu', (event) => {
      event.preventDefault();
      showMenu();
    });
    return made;
  };
  grid.classList.toggle('single', branches.length === 1);
  grid.classList.toggle('crowded', branches.length > 2);
  byId('head').replaceChildren(
    ...Object.entries(HEADINGS).map(([className, text]) => heading(className, text)),
    ...branches.map(branchHeading),
  );
}

function cellElement(model: BoardModel, spot: Spot, index: number, column: number): HTMLElement {
  const { cell, row } = spot;
  const outlook = model.outlookOf(spot)?.state;
  const classes = [
    'cell',
    cell.state,
    outlook && `tried-${outlook}`,
    isFlagged(cell) && cell.state !== 'declined' && 'flagged',
    model.focus.row === index && model.focus.column === column && 'focused',
  ];
  const description = inFull(model, spot);
  const text = inShort(model, spot);
  // Someone who steers by voice says the words that they see.
  const spoken = text.replace(/[☑☐✓⚠] /g, '');
  return element(classes.filter(Boolean).join(' '), text, {
    role: 'gridcell',
    id: `cell-${index}-${column}`,
    title: description,
    'aria-label': `${row.subject}: ${spoken}. ${description}`,
    'aria-selected': model.isTicked(spot),
    'data-column': column,
  });
}

function rowElement(model: BoardModel, row: BoardRow, index: number): HTMLElement {
  const attributes = { role: 'row', 'aria-rowindex': index + 2, 'data-row': index };
  const made = element(`row${model.focus.row === index ? ' current' : ''}`, '', attributes);
  made.style.top = `${index * ROW_HEIGHT}px`;
  made.append(
    element('id', row.request ?? shortId(row.commit), { role: 'gridcell' }),
    element('subject', row.subject, { role: 'rowheader', title: row.subject }),
    element('author', row.author, { role: 'gridcell' }),
    element('date', dayOf(row.time), { role: 'gridcell' }),
    ...model.spotsOf(row).map((spot, column) => cellElement(model, spot, index, column)),
  );
  return made;
}

export function drawRows(model: BoardModel): void {
  const { shown, focus } = model;
  rows.style.height = `${shown.length * ROW_HEIGHT}px`;
  const first = Math.max(0, Math.floor(grid.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
  const inView = shown.slice(first, first + Math.ceil(grid.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS);
  rows.replaceChildren(...inView.map((row, i) => rowElement(model, row, first + i)));
  grid.setAttribute('aria-rowcount', String(shown.length + 1));
  grid.setAttribute('aria-activedescendant', `cell-${focus.row}-${focus.column}`);
  askToTry(model, inView);
}

export function scrollToFocus({ focus }: BoardModel): void {
  const top = focus.row * ROW_HEIGHT;
  grid.scrollTop = Math.min(top, Math.max(grid.scrollTop, top + 2 * ROW_HEIGHT - grid.clientHeight));
}

/** The selected cell first, and then those that are needed or ticked. */
function askToTry(model: BoardModel, inView: BoardRow[]): void {
  const { focused } = model;
  const others = inView
    .flatMap((row) => model.spotsOf(row))
    .filter((spot) => spot.cell.state === 'needed' || model.isTicked(spot))
    .filter(({ cell }) => cell !== focused?.cell);
  const spots = [...(focused ? [focused] : []), ...others].filter(isWorthTrying);
  const placesWhere = (test: (spot: Spot) => boolean): Place[] =>
    spots.filter(test).map(({ commit, branch }) => ({ commit, branch }));
  const untried = placesWhere((spot) => !model.outlookOf(spot));
  const unfinished = placesWhere((spot) => model.outlookOf(spot)?.isFinal === false);
  const request = JSON.stringify([untried, unfinished]);
  if (request !== asked) host.postMessage({ kind: 'try', untried, unfinished });
  asked = request;
}

/** A branch has moved, so what was asked for may have been answered for its old tip. */
export function askAgain(): void {
  asked = '';
}
