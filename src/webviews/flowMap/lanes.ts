// One branch with its topics.
import { element } from '../dom';
import { button, host } from './host';
import type { Arrow, Chip, Lane } from './messages';

/** How many topics a lane shows until it is unfolded. */
const FOLDED = 7;

const unfolded = new Set<string>();

function chipButton({ name, mark, label, current, reverted }: Chip): HTMLElement {
  const classes = ['topic', current && 'current', reverted && 'reverted'].filter(Boolean).join(' ');
  const made = button(classes, '', `topic ${name}`, label, () => host.postMessage({ kind: 'topic', name }));
  made.append(element('name', name, {}, 'span'), ...(mark ? [element('mark', mark, {}, 'span')] : []));
  return made;
}

function boardButton({ from, to, waiting }: Arrow): HTMLElement {
  const text = waiting === undefined ? 'Counting backports…' : `Backports needed: ${waiting}`;
  const openBoard = (): void => host.postMessage({ kind: 'arrow', from, to });
  return button('more', text, `board ${to}`, `${text}. Open the board for ${to}`, openBoard);
}

function foldButton(name: string, topicCount: number, redraw: () => void): HTMLElement {
  const text = unfolded.has(name) ? 'Show fewer' : `${topicCount - FOLDED} more`;
  return button('more', text, `more ${name}`, `${text} in ${name}`, () => {
    if (!unfolded.delete(name)) unfolded.add(name);
    redraw();
  });
}

export function laneElement(lane: Lane, arrows: Arrow[], filter: string, redraw: () => void): HTMLElement {
  const { name, detail, role, current, topics } = lane;
  const matching = topics.filter((topic) => topic.name.toLowerCase().includes(filter.toLowerCase()));
  const buttons = (unfolded.has(name) ? matching : matching.slice(0, FOLDED)).map(chipButton);
  const backports = arrows.find(({ down, to }) => down && to === name);
  if (backports) buttons.unshift(boardButton(backports));
  if (matching.length > FOLDED) buttons.push(foldButton(name, matching.length, redraw));
  // One tab stop for each lane; the arrow keys move within it.
  for (const each of buttons) each.tabIndex = each === buttons[0] ? 0 : -1;
  const list = element('topics', '', { role: 'toolbar', 'aria-label': `Topics: ${name}` });
  list.append(...(buttons.length ? buttons : [element('none', filter ? 'no match' : 'no topics', {}, 'span')]));

  const head = element('head', '');
  head.append(element('', name, {}, 'h2'), element('detail', current ? `${detail} · current` : detail));
  const section = element(`lane ${role}`, '', {}, 'section');
  section.append(head, list);
  return section;
}
