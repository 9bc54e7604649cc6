// Builds elements. Strings always become text nodes, so no name can ever be read as markup.

/** @typedef {Record<string, string | number>} Attributes */
/** @typedef {Node | string} Child */

/**
 * @template {Element} T
 * @param {T} node
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function fill(node, attributes, ...children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function element(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, ...children);
}

/**
 * @param {keyof SVGElementTagNameMap} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function shape(tag, attributes = {}, ...children) {
  const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
  return fill(node, attributes, ...children);
}

/**
 * The element of index.html with this id.
 * @template {HTMLElement} [T=HTMLElement]
 * @param {string} id
 * @param {new () => T} [type]
 */
export function find(id, type) {
  const node = document.getElementById(id);
  if (!(node instanceof (type ?? HTMLElement))) throw new Error(`the page has no #${id}`);
  return /** @type {T} */ (node);
}

/**
 * @param {string} icon The id of a symbol in index.html.
 * @param {string} label
 * @param {() => void} action
 */
export function iconButton(icon, label, action) {
  const picture = shape('svg', { class: 'icon' }, shape('use', { href: `#icon-${icon}` }));
  const button = element('button', { class: 'quiet', 'aria-label': label, title: label }, picture);
  button.onclick = action;
  return button;
}

/**
 * The wide part of a list's row.
 * @param {string} name
 * @param {string} label
 * @param {() => void} action
 */
export function nameButton(name, label, action) {
  const text = element('span', { class: 'clip' }, name);
  const button = element('button', { class: 'quiet name', 'aria-label': label }, text);
  button.onclick = action;
  return button;
}

/**
 * Replaces a list's rows. The keyboard's focus stays on the button with the same label.
 * @param {Element} list
 * @param {Element[]} rows
 */
export function replaceRows(list, rows) {
  const focused = document.activeElement;
  const label = list.contains(focused) && focused?.getAttribute('aria-label');
  list.replaceChildren(...rows);
  if (!label) return;
  const buttons = [...list.querySelectorAll('button')];
  buttons.find((button) => button.getAttribute('aria-label') === label)?.focus();
}

/**
 * Sets how full a meter or a bar is drawn.
 * @param {HTMLElement} node
 * @param {number} amount From 0 to 1.
 */
export function showAmount(node, amount) {
  node.style.setProperty('--amount', Math.min(1, Math.max(0, amount)).toFixed(3));
}
