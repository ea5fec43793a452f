// The flow map's page: joins the keys, the filter and the extension's messages to the drawing.
import { byId } from '../dom';
import { drawArrows } from './arrows';
import { host } from './host';
import { laneElement } from './lanes';
import type { FlowModel, Lane } from './messages';

const UNMERGED = { name: 'Not merged', detail: 'in no branch yet', role: 'unmerged', current: false };

const map = byId('map');
const filter = byId<HTMLInputElement>('filter');
let model: FlowModel | undefined;

function draw(): void {
  if (!model) return;
  const { arrows } = model;
  const focused = document.activeElement?.getAttribute('data-key');
  const drawLane = (lane: Lane): HTMLElement => laneElement(lane, arrows, filter.value, draw);
  // The newest branch is at the top, so that merging upwards points up.
  const lanes = new Map(model.lanes.toReversed().map((lane) => [lane.name, drawLane(lane)]));
  byId('summary').textContent = model.summary;
  map.replaceChildren(drawLane({ ...UNMERGED, topics: model.unmerged }), ...lanes.values());
  drawArrows(map, model, lanes);
  [...map.querySelectorAll('button')].find(({ dataset }) => dataset.key === focused)?.focus();
}

function moveFocus({ key, target }: KeyboardEvent): void {
  if (!(target instanceof HTMLElement)) return;
  const lists = [...map.querySelectorAll('.topics:has(button)')];
  const at = lists.findIndex((list) => list === target.parentElement);
  if (at < 0) return;
  const moves: Record<string, Element | null | undefined> = {
    ArrowLeft: target.previousElementSibling,
    ArrowRight: target.nextElementSibling,
    Home: lists[at]?.firstElementChild,
    End: lists[at]?.lastElementChild,
    ArrowUp: lists[at - 1]?.firstElementChild,
    ArrowDown: lists[at + 1]?.firstElementChild,
  };
  const next = moves[key];
  if (next instanceof HTMLElement) next.focus();
}

function keepAndDraw(): void {
  host.setState({ repository: model?.repository ?? host.getState()?.repository, filter: filter.value });
  draw();
}

filter.value = host.getState()?.filter ?? '';
filter.addEventListener('input', keepAndDraw);
map.addEventListener('keydown', moveFocus);
addEventListener('resize', draw);
addEventListener('message', ({ data }: MessageEvent<FlowModel>) => {
  model = data;
  keepAndDraw();
});
host.postMessage({ kind: 'ready' });
