import { element } from '../dom';
import { connect } from '../host';
import type { FromFlowMap } from './messages';

export const host = connect<FromFlowMap, { repository?: string; filter: string }>();

/** `key` finds the button again after a redraw, so that it keeps the focus. */
export function button(className: string, text: string, key: string, label: string, action: () => void): HTMLElement {
  const made = element(className, text, { title: label, 'aria-label': label, 'data-key': key }, 'button');
  made.addEventListener('click', action);
  return made;
}
