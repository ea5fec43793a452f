// The arrows run in columns, in a gutter to the left of the lanes.
import { count } from '../../util/words';
import { button, host } from './host';
import type { Arrow, FlowModel } from './messages';

// In pixels.
const COLUMN_WIDTH = 46;
const FIRST_COLUMN = 30;
const GUTTER_MARGIN = 8;
const HEADING_MIDDLE = 24;
/** Keeps an arrow that leaves a lane apart from one that arrives there. */
const END_OFFSET = 7;
const TIP_LENGTH = 8;

/** `low` and `high` are the indexes of the lanes that it joins. */
interface PlacedArrow extends Arrow {
  low: number;
  high: number;
  column: number;
}

/** An arrow takes the first column in which it overlaps no other. */
function inColumns({ arrows, lanes }: FlowModel): PlacedArrow[] {
  const placed: PlacedArrow[] = [];
  const spans = arrows.map((arrow) => {
    const ends = [arrow.from, arrow.to].map((name) => lanes.findIndex((lane) => lane.name === name));
    return { ...arrow, low: Math.min(...ends), high: Math.max(...ends), column: 0 };
  });
  for (const span of spans.sort((a, b) => a.high - a.low - (b.high - b.low))) {
    while (placed.some(({ column, low, high }) => column === span.column && low < span.high && span.low < high))
      span.column++;
    placed.push(span);
  }
  return placed.sort((a, b) => b.high - a.high);
}

function svgElement(tag: string, attributes: Record<string, string | number>): SVGElement {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  return made;
}

function labelOf({ from, to, down, waiting }: Arrow): string {
  const amount = waiting === undefined ? 'Counting' : `${count(waiting, down ? 'backport' : 'change')} waiting`;
  return `${amount}. ${down ? `Open the backport board for ${to}` : `Merge ${from} into ${to}`}…`;
}

/** `lanes` are in the map already, as the arrows go by where they have come to stand. */
export function drawArrows(map: HTMLElement, model: FlowModel, lanes: Map<string, HTMLElement>): void {
  const arrows = inColumns(model);
  const gutter = COLUMN_WIDTH * Math.max(0, ...arrows.map(({ column }) => column + 1)) + GUTTER_MARGIN;
  map.style.paddingLeft = `${gutter}px`;
  const svg = svgElement('svg', { width: gutter, height: map.offsetHeight, 'aria-hidden': 'true' });
  const level = (name: string): number => (lanes.get(name)?.offsetTop ?? 0) + HEADING_MIDDLE;
  const buttons = arrows.map((arrow) => {
    const { from, to, down, waiting, column } = arrow;
    const x = gutter - FIRST_COLUMN - COLUMN_WIDTH * column;
    const offset = down ? END_OFFSET : -END_OFFSET;
    const start = level(from) + offset;
    const end = level(to) - offset;
    const state = waiting ? 'waiting' : 'clear';
    svg.append(
      svgElement('path', { class: state, d: `M${gutter} ${start}H${x}V${end}H${gutter - TIP_LENGTH}` }),
      svgElement('path', { class: `${state} tip`, d: `M${gutter - 1} ${end}l-9 -5v10z` }),
    );
    const made = button(`arrow ${state}`, String(waiting ?? '…'), `arrow ${from} ${to}`, labelOf(arrow), () =>
      host.postMessage({ kind: 'arrow', from, to }),
    );
    Object.assign(made.style, { left: `${x}px`, top: `${(start + end) / 2}px` });
    return made;
  });
  map.prepend(svg, ...buttons);
}
