// Draws the backport board. Only the rows in view exist, and text from the repository is only ever set with textContent.
const vscode = acquireVsCodeApi();
const grid = document.getElementById('grid');
const head = document.getElementById('head');
const body = document.getElementById('rows');
const filter = document.getElementById('filter');
const show = document.getElementById('show');
const summary = document.getElementById('summary');
const detail = document.getElementById('detail');
const backportButton = document.getElementById('backport');
const declineButton = document.getElementById('decline');
const shareButton = document.getElementById('share');

const ROW_HEIGHT = 26;
/** Drawn above and below those in view, so that scrolling shows no gap. */
const SPARE_ROWS = 6;
const SHORT_ID = 7;
const HEADINGS = { id: 'Change', subject: 'Subject', author: 'Author', date: 'Date' };
const WORDS = { there: '✓ there', declined: 'declined', 'not-applicable': '–', needed: 'needed' };
const OUTLOOKS = {
  clean: 'clean',
  conflicts: 'conflicts',
  proposal: 'has proposal',
  'needs-earlier': 'needs earlier',
  there: 'no change',
  driver: 'merge driver',
};

let board = { branches: [], rows: [] };
let shown = [];
/** The column counts the branches only. */
let focus = { row: 0, column: 0 };
const ticked = new Set();
/** What a trial cherry-pick has shown, for each cell. */
const outlooks = new Map();
/** The cells that the extension was last asked to try. */
let asked = '';

const keyOf = (row, column) => `${row.commit} ${board.branches[column]}`;
const asCell = (key) => ({ commit: key.split(' ')[0], branch: key.split(' ')[1] });
const send = (kind, keys = []) => vscode.postMessage({ kind, cells: keys.map(asCell) });
const count = (n, noun) => `${n} ${noun}${n === 1 ? '' : 's'}`;
const clamp = (index, length) => Math.max(0, Math.min(length - 1, index));
const dayOf = (seconds) => new Date(seconds * 1000).toISOString().split('T')[0];

/** The keys of the cells that pass the test. */
function keysWhere(rows, test) {
  return rows.flatMap((row) => row.cells.flatMap((cell, column) => (test(cell) ? [keyOf(row, column)] : [])));
}

function element(className, text, attributes = {}) {
  const made = Object.assign(document.createElement('div'), { className, textContent: text });
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

function matches(row, term) {
  if (term.startsWith('author:')) return row.author.toLowerCase().includes(term.slice('author:'.length));
  if (term.startsWith('path:'))
    return row.paths.some((path) => path.toLowerCase().includes(term.slice('path:'.length)));
  if (/^#\d+$/.test(term)) return row.request === term.slice(1);
  return (
    row.commit.startsWith(term) ||
    [row.subject, row.author, row.request ?? '', ...row.paths].some((text) => text.toLowerCase().includes(term))
  );
}

/** A declined row stays, so that the list does not jump and the decision can be taken back. */
function isInView({ cells }) {
  const isOpen = ({ state, missing }) => state === 'needed' || state === 'declined' || missing;
  if (show.value === 'all') return true;
  return show.value === 'open'
    ? cells.some(isOpen)
    : isOpen(cells[board.branches.indexOf(show.value.slice('on '.length))]);
}

function summarise(hiddenMatches) {
  const extent = board.isComplete ? 'since the oldest branch was cut.' : 'so far. Reading older ones…';
  const sentences = [`${shown.length} of ${count(board.rows.length, 'change')} ${extent}`];
  const flagged = board.rows.filter(({ cells }) => cells.some(({ missing }) => missing)).length;
  if (flagged) sentences.push(`⚠ ${flagged} backported without a later fix or revert.`);
  if (hiddenMatches) sentences.push(`${hiddenMatches} more match under All changes.`);
  return sentences.join(' ');
}

function applyFilter() {
  const terms = filter.value.toLowerCase().match(/\S+/g) ?? [];
  // At the top, the user has not chosen a row yet, and should see the best of a new ranking.
  const current = focus.row ? shown[focus.row]?.commit : undefined;
  const found = board.rows.filter((row) => terms.every((term) => matches(row, term)));
  shown = found.filter(isInView);
  const currentRow = shown.findIndex(({ commit }) => commit === current);
  focus.row = Math.max(0, currentRow);
  summary.textContent = summarise(terms.length ? found.length - shown.length : 0);
  grid.setAttribute('aria-rowcount', shown.length + 1);
  body.style.height = `${shown.length * ROW_HEIGHT}px`;
  draw();
}

function wordFor(row, column) {
  const { state, missing } = row.cells[column];
  if (missing) return missing.isRevert ? '⚠ no revert' : '⚠ no follow-up';
  const isTicked = ticked.has(keyOf(row, column));
  if (state !== 'needed') return isTicked ? '☑ anyway' : WORDS[state];
  return `${isTicked ? '☑' : '☐'} ${OUTLOOKS[outlooks.get(keyOf(row, column))?.state] ?? WORDS.needed}`;
}

function describe(row, column) {
  const { state, why, missing } = row.cells[column];
  const outlook = state === 'needed' && outlooks.get(keyOf(row, column))?.text;
  const lacks =
    missing && `It lacks the ${missing.isRevert ? 'revert' : 'follow-up'} ${missing.commit.slice(0, SHORT_ID)}.`;
  return [`${board.branches[column]}: ${state.replace('-', ' ')}${outlook ? `, ${outlook}` : ''}.`, why, lacks]
    .filter(Boolean)
    .join(' ');
}

function cellElement(row, index, column) {
  const { state, missing } = row.cells[column];
  const key = keyOf(row, column);
  const isFocused = focus.row === index && focus.column === column;
  const classes = [
    'cell',
    state,
    state === 'needed' && outlooks.get(key)?.state,
    missing && 'flagged',
    isFocused && 'focused',
  ];
  return element(classes.filter(Boolean).join(' '), wordFor(row, column), {
    role: 'gridcell',
    id: `cell-${index}-${column}`,
    title: describe(row, column),
    'aria-label': `${row.subject}. ${describe(row, column)}`,
    'aria-selected': ticked.has(key),
    'data-column': column,
  });
}

function rowElement(row, index) {
  const made = element(`row${focus.row === index ? ' current' : ''}`, '', {
    role: 'row',
    'aria-rowindex': index + 2,
    'data-row': index,
  });
  made.style.top = `${index * ROW_HEIGHT}px`;
  made.append(
    element('id', row.request ? `#${row.request}` : row.commit.slice(0, SHORT_ID), { role: 'gridcell' }),
    element('subject', row.subject, { role: 'rowheader', title: row.subject }),
    element('author', row.author, { role: 'gridcell' }),
    element('date', dayOf(row.time), { role: 'gridcell' }),
    ...row.cells.map((_, column) => cellElement(row, index, column)),
  );
  return made;
}

function draw() {
  const first = Math.max(0, Math.floor(grid.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
  const rows = shown.slice(first, first + Math.ceil(grid.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS);
  body.replaceChildren(...rows.map((row, i) => rowElement(row, first + i)));
  grid.setAttribute('aria-activedescendant', `cell-${focus.row}-${focus.column}`);
  detail.textContent = shown[focus.row] ? describe(shown[focus.row], focus.column) : '';
  backportButton.textContent = ticked.size ? `Backport ${ticked.size}…` : 'Backport…';
  backportButton.disabled = !ticked.size;
  declineButton.disabled = !ticked.size;
  askToTry(rows);
}

function askToTry(rows) {
  const untried = keysWhere(rows, ({ state }) => state === 'needed').filter((key) => !outlooks.has(key));
  if (untried.join() !== asked) send('try', untried);
  asked = untried.join();
}

function moveTo(row, column) {
  focus = { row: clamp(row, shown.length), column: clamp(column, board.branches.length) };
  const top = focus.row * ROW_HEIGHT;
  grid.scrollTop = Math.min(top, Math.max(grid.scrollTop, top + 2 * ROW_HEIGHT - grid.clientHeight));
  draw();
}

/** On a flagged cell, it is the missing change that gets ticked. */
function toggle() {
  const row = shown[focus.row];
  const { state, missing } = row.cells[focus.column];
  if (state === 'there' && !missing) return;
  const key = keyOf(missing ?? row, focus.column);
  if (!ticked.delete(key)) ticked.add(key);
  draw();
}

function declineFocused() {
  const row = shown[focus.row];
  const { state } = row.cells[focus.column];
  ticked.delete(keyOf(row, focus.column));
  if (state !== 'there') send(state === 'declined' ? 'restore' : 'decline', [keyOf(row, focus.column)]);
}

function backport() {
  if (ticked.size) send('backport', [...ticked]);
}

const openFocused = () => send('open', [keyOf(shown[focus.row], focus.column)]);

grid.addEventListener('keydown', (event) => {
  const { row, column } = focus;
  const page = Math.floor(grid.clientHeight / ROW_HEIGHT) - 2;
  const plainKeys = {
    ArrowUp: () => moveTo(row - 1, column),
    ArrowDown: () => moveTo(row + 1, column),
    ArrowLeft: () => moveTo(row, column - 1),
    ArrowRight: () => moveTo(row, column + 1),
    PageUp: () => moveTo(row - page, column),
    PageDown: () => moveTo(row + page, column),
    Home: () => moveTo(0, column),
    End: () => moveTo(shown.length, column),
    ' ': toggle,
    d: declineFocused,
    D: declineFocused,
    Enter: openFocused,
  };
  const hasModifier = event.ctrlKey || event.metaKey || event.altKey;
  const actions = hasModifier ? { Enter: backport } : plainKeys;
  const action = actions[event.key];
  if (!action || !shown.length) return;
  event.preventDefault();
  action();
});
// Rows are replaced while the button is down, so a click would be lost.
body.addEventListener('mousedown', (event) => {
  const { row } = event.target.closest('.row')?.dataset ?? {};
  const { column } = event.target.dataset;
  if (row === undefined || event.button) return;
  event.preventDefault();
  grid.focus();
  moveTo(Number(row), Number(column ?? focus.column));
  const isDoubleClick = event.detail === 2;
  if (column === undefined) {
    if (isDoubleClick) openFocused();
  } else if (shown[focus.row].cells[focus.column].state === 'declined') declineFocused();
  else toggle();
});
grid.addEventListener('scroll', draw);
addEventListener('resize', draw);
for (const input of [filter, show]) {
  input.addEventListener('input', () => {
    shown = [];
    grid.scrollTop = 0;
    applyFilter();
  });
}
filter.addEventListener('keydown', ({ key }) => {
  if (key === 'ArrowDown') grid.focus();
});
backportButton.addEventListener('click', backport);
shareButton.addEventListener('click', () => send('share'));
declineButton.addEventListener('click', () => {
  send('decline', [...ticked]);
  ticked.clear();
  draw();
});

function drawViews() {
  const chosen = board.branch ? `on ${board.branch}` : show.value;
  const views = [
    ['open', 'Needed anywhere'],
    ...board.branches.map((name) => [`on ${name}`, `Needed on ${name}`]),
    ['all', 'All changes'],
  ];
  show.replaceChildren(...views.map(([value, text]) => new Option(text, value, false, value === chosen)));
}

function drawHeadings() {
  const heading = (className, text) => element(className, text, { role: 'columnheader', title: text });
  head.replaceChildren(
    ...Object.entries(HEADINGS).map(([className, text]) => heading(className, text)),
    ...board.branches.map((name) => heading('cell', name)),
  );
}

function receiveBoard(next) {
  if (next.tips !== board.tips) outlooks.clear();
  board = next;
  asked = '';
  const open = new Set(keysWhere(board.rows, ({ state }) => state !== 'there'));
  for (const key of ticked) if (!open.has(key)) ticked.delete(key);
  const column = board.branch ? board.branches.indexOf(board.branch) : focus.column;
  focus.column = clamp(column, board.branches.length);
  drawViews();
  drawHeadings();
  shareButton.hidden = !board.canShare;
  applyFilter();
}

addEventListener('message', ({ data }) => {
  if (data.kind === 'board') return receiveBoard(data);
  if (data.tip && !board.tips.includes(data.tip)) return;
  outlooks.set(`${data.commit} ${data.branch}`, data);
  draw();
});
addEventListener('focus', () => {
  if (document.activeElement === document.body) grid.focus();
});
send('ready');
