// The selected change: why it is listed, its message and its files.
import { byId, element, link } from '../dom';
import { host } from './host';
import type { DetailMessage } from './messages';
import type { BoardModel } from './model';
import { inFull } from './words';

const MOST_FILES = 500;
/** A held arrow key passes many rows, and each would start git. */
const QUIET_MS = 80;

let wanted: string | undefined;
let timer: number | undefined;

export function drawDetail(model: BoardModel): void {
  const spot = model.focused;
  byId('detail').hidden = !spot;
  if (!spot) return;
  byId('why').textContent = inFull(model, spot);
  const { commit, subject, paths, request } = spot.row;
  // The forge may answer while the row is selected.
  const shown = [commit, request, spot.cell.request?.id].join();
  if (shown === wanted) return;
  wanted = shown;
  receiveDetail(model, { kind: 'detail', commit, message: subject, files: paths, hasLink: false });
  clearTimeout(timer);
  timer = setTimeout(() => host.postMessage({ kind: 'detail', commit }), QUIET_MS);
}

export function receiveDetail({ focused }: BoardModel, { commit, message, files, hasLink }: DetailMessage): void {
  if (commit !== focused?.commit) return;
  const { row, cell, branch } = focused;
  const author = row.requestAuthor ? ` by ${row.requestAuthor}` : '';
  byId('message').textContent = message;
  byId('links').replaceChildren(
    link('Show the change', () => host.postMessage({ kind: 'open', commit })),
    ...(hasLink
      ? [link(`Open pull request ${row.request}${author}`, () => host.postMessage({ kind: 'link', commit }))]
      : []),
    ...(cell.request
      ? [link(`Open its backport ${cell.request.id}`, () => host.postMessage({ kind: 'link', commit, branch }))]
      : []),
  );
  const rest = files.length > MOST_FILES ? [`and ${files.length - MOST_FILES} more`] : [];
  byId('files').replaceChildren(...[...files.slice(0, MOST_FILES), ...rest].map(fileRow));
}

/** The row runs from right to left, so that it is cut at its start. The path within it must not. */
function fileRow(path: string): HTMLElement {
  const row = element('', '', { title: path }, 'li');
  row.append(element('', path, { dir: 'ltr' }, 'bdi'));
  return row;
}
