// Text from a repository is only ever set with textContent.

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no element ${id}.`);
  return found as T;
}

export function element(
  className: string,
  text: string,
  attributes: Record<string, string | number | boolean> = {},
  tag = 'div',
): HTMLElement {
  const made = Object.assign(document.createElement(tag), { className, textContent: text });
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  return made;
}

/** A button that looks like a link. */
export function link(text: string, action: () => void, attributes: Record<string, string | boolean> = {}): HTMLElement {
  const made = element('link', text, attributes, 'button');
  made.addEventListener('click', action);
  return made;
}
