// The netlist's text, with line numbers and the place of its mistake.

import { element, find } from './dom.js';

/** @typedef {{line: number, column: number, cause: string}} Finding */

const area = find('netlist', HTMLTextAreaElement);
const numbers = find('line-numbers');

/** Makes the text area as large as its text, so that the box around it does the scrolling. */
function fit() {
  const lines = area.value.split('\n');
  const widest = lines.reduce((most, line) => Math.max(most, line.replaceAll('\t', '        ').length), 0);
  area.rows = lines.length;
  area.style.width = `${widest + 6}ch`;
  while (numbers.childElementCount > lines.length) numbers.lastElementChild?.remove();
  for (let line = numbers.childElementCount + 1; line <= lines.length; ++line) {
    numbers.append(element('div', {}, String(line)));
  }
}

/** @param {Finding} finding */
function goTo({ line, column }) {
  const before = area.value.split('\n').slice(0, Math.max(0, line - 1));
  const offset = before.reduce((sum, text) => sum + text.length + 1, Math.max(0, column - 1));
  area.focus({ preventScroll: true });
  area.setSelectionRange(offset, offset);
  numbers.children[line - 1]?.scrollIntoView({ block: 'nearest' });
}

export const editor = {
  text: () => area.value,

  /** @param {string} text */
  open(text) {
    area.value = text;
    fit();
    find('editor').scrollTo(0, 0);
  },

  /** @param {() => void} listener */
  onEdit(listener) {
    area.oninput = () => {
      fit();
      listener();
    };
  },

  /** @param {Finding} finding */
  mark(finding) {
    const { line, cause } = finding;
    numbers.querySelector('.error')?.classList.remove('error');
    area.style.setProperty('--error-line', String(cause && line ? line : -1));
    area.setAttribute('aria-invalid', String(cause !== ''));
    if (!cause) {
      find('verdict').replaceChildren('No errors');
      return;
    }
    numbers.children[line - 1]?.classList.add('error');
    const button = element('button', { class: 'quiet' }, line ? `Line ${line}: ${cause}` : cause);
    button.onclick = () => goTo(finding);
    find('verdict').replaceChildren(button);
  },
};
