// Draws the flow map. Text from the repository is only ever set with textContent.
const vscode = acquireVsCodeApi();
const map = document.getElementById('map');
const filter = document.getElementById('filter');

/** How many topics a lane shows until it is unfolded. */
const FOLDED = 7;
// In pixels. The arrows run in columns, in a gutter to the left of the lanes.
const COLUMN_WIDTH = 46;
const FIRST_COLUMN = 30;
const GUTTER_MARGIN = 8;
const HEADING_MIDDLE = 24;
/** Keeps an arrow that leaves a lane apart from one that arrives there. */
const END_OFFSET = 7;
const TIP_LENGTH = 8;

const unfolded = new Set();
let model;

function element(tag, className, text) {
  return Object.assign(document.createElement(tag), { className, textContent: text ?? '' });
}

function shape(tag, attributes) {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

function button(className, text, key, label, onClick) {
  const made = Object.assign(element('button', className, text), { title: label, onclick: onClick });
  made.setAttribute('aria-label', label);
  made.dataset.key = key;
  return made;
}

function chip({ name, mark, label, current, reverted }) {
  const made = button(
    `topic${current ? ' current' : ''}${reverted ? ' reverted' : ''}`,
    '',
    `topic ${name}`,
    label,
    () => vscode.postMessage({ kind: 'topic', name }),
  );
  made.append(element('span', 'name', name), ...(mark ? [element('span', 'mark', mark)] : []));
  return made;
}

function boardButton({ from, to, waiting }) {
  const text = waiting === undefined ? 'Counting backports…' : `Backports needed: ${waiting}`;
  const openBoard = () => vscode.postMessage({ kind: 'arrow', from, to });
  return button('more', text, `board ${to}`, `${text}. Open the board for ${to}`, openBoard);
}

function foldButton(name, topicCount) {
  const text = unfolded.has(name) ? 'Show fewer' : `${topicCount - FOLDED} more`;
  return button('more', text, `more ${name}`, `${text} in ${name}`, () => {
    if (unfolded.has(name)) unfolded.delete(name);
    else unfolded.add(name);
    draw();
  });
}

function lane({ name, detail, role, current, topics }) {
  const matching = topics.filter((topic) => topic.name.toLowerCase().includes(filter.value.toLowerCase()));
  const buttons = (unfolded.has(name) ? matching : matching.slice(0, FOLDED)).map(chip);
  const backports = model.arrows.find((arrow) => arrow.down && arrow.to === name);
  if (backports) buttons.unshift(boardButton(backports));
  if (matching.length > FOLDED) buttons.push(foldButton(name, matching.length));
  // One tab stop for each lane; the arrow keys move within it.
  for (const each of buttons) each.tabIndex = each === buttons[0] ? 0 : -1;
  const list = element('div', 'topics');
  list.setAttribute('role', 'toolbar');
  list.setAttribute('aria-label', `Topics: ${name}`);
  list.append(...(buttons.length ? buttons : [element('span', 'none', filter.value ? 'no match' : 'no topics')]));

  const head = element('div', 'head');
  head.append(element('h2', '', name), element('div', 'detail', current ? `${detail} · current` : detail));
  const section = element('section', `lane ${role}`);
  section.dataset.name = name;
  section.append(head, list);
  return section;
}

/** An arrow takes the first column in which it overlaps no other. */
function withColumns(arrows, lanes) {
  const taken = [];
  const spans = arrows.map((arrow) => {
    const ends = [arrow.from, arrow.to].map((name) => lanes.findIndex((each) => each.name === name));
    return { ...arrow, low: Math.min(...ends), high: Math.max(...ends) };
  });
  const length = ({ low, high }) => high - low;
  for (const span of spans.sort((a, b) => length(a) - length(b))) {
    span.column = 0;
    while (taken.some(({ column, low, high }) => column === span.column && low < span.high && span.low < high))
      span.column++;
    taken.push(span);
  }
  return taken.sort((a, b) => b.high - a.high);
}

function arrowLabel({ from, to, down, waiting }) {
  const noun = down ? 'backport' : 'change';
  const amount = waiting === undefined ? 'Counting' : `${waiting} ${noun}${waiting === 1 ? '' : 's'} waiting`;
  const action = down ? `Open the backport board for ${to}` : `Merge ${from} into ${to}`;
  return `${amount}. ${action}…`;
}

function drawArrows(arrows, gutter) {
  const svg = shape('svg', { width: gutter, height: map.offsetHeight, 'aria-hidden': 'true' });
  const lanes = [...map.querySelectorAll('.lane:not(.unmerged)')];
  const level = (name) => lanes.find((each) => each.dataset.name === name).offsetTop + HEADING_MIDDLE;
  const buttons = arrows.map((arrow) => {
    const { from, to, down, waiting, column } = arrow;
    const x = gutter - FIRST_COLUMN - COLUMN_WIDTH * column;
    const offset = down ? END_OFFSET : -END_OFFSET;
    const start = level(from) + offset;
    const end = level(to) - offset;
    const state = waiting ? 'waiting' : 'clear';
    svg.append(
      shape('path', { class: state, d: `M${gutter} ${start}H${x}V${end}H${gutter - TIP_LENGTH}` }),
      shape('path', { class: `${state} tip`, d: `M${gutter - 1} ${end}l-9 -5v10z` }),
    );
    const made = button(`arrow ${state}`, String(waiting ?? '…'), `arrow ${from} ${to}`, arrowLabel(arrow), () =>
      vscode.postMessage({ kind: 'arrow', from, to }),
    );
    Object.assign(made.style, { left: `${x}px`, top: `${(start + end) / 2}px` });
    return made;
  });
  map.prepend(svg, ...buttons);
}

function draw() {
  if (!model) return;
  const focused = document.activeElement?.dataset?.key;
  const arrows = withColumns(model.arrows, model.lanes);
  const columns = Math.max(0, ...arrows.map(({ column }) => column + 1));
  const gutter = COLUMN_WIDTH * columns + GUTTER_MARGIN;
  document.getElementById('summary').textContent = model.summary;
  map.style.paddingLeft = `${gutter}px`;
  // The newest branch is at the top, so that merging upwards points up.
  map.replaceChildren(
    lane({ name: 'Not merged', detail: 'in no branch yet', role: 'unmerged', topics: model.unmerged }),
    ...model.lanes.toReversed().map(lane),
  );
  drawArrows(arrows, gutter);
  [...map.querySelectorAll('button')].find((each) => each.dataset.key === focused)?.focus();
}

map.addEventListener('keydown', ({ key, target }) => {
  const lists = [...map.querySelectorAll('.topics:has(button)')];
  const at = lists.indexOf(target.parentElement);
  if (at < 0) return;
  const moves = {
    ArrowLeft: target.previousElementSibling,
    ArrowRight: target.nextElementSibling,
    Home: lists[at].firstElementChild,
    End: lists[at].lastElementChild,
    ArrowUp: lists[at - 1]?.firstElementChild,
    ArrowDown: lists[at + 1]?.firstElementChild,
  };
  moves[key]?.focus();
});
const keepState = () =>
  vscode.setState({ repository: model?.repository ?? vscode.getState()?.repository, filter: filter.value });
filter.value = vscode.getState()?.filter ?? '';
filter.addEventListener('input', () => {
  keepState();
  draw();
});
addEventListener('resize', draw);
addEventListener('message', ({ data }) => {
  model = data;
  keepState();
  draw();
});
vscode.postMessage({ kind: 'ready' });
