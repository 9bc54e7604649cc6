// The circuit's nodes with their voltages at rest, and which of them the scope is on.

import { Cell, watchAll } from './cell.js';
import { element, fill, find } from './dom.js';
import { inVolts } from './plot.js';

/** Empty while the slot has no circuit. */
export const probed = new Cell('');

const nodes = new Cell(/** @type {{name: string, volts: number}[]} */ ([]));
/** The player's choice, which holds for every circuit that has such a node. */
let chosen = '';

/** @param {string} name */
function probe(name) {
  chosen = name;
  probed.set(name);
}

/**
 * @param {string} output
 * @param {any[]} pairs A name and volts in turn.
 */
export function showNodes(output = '', ...pairs) {
  nodes.set(Array.from({ length: pairs.length / 2 }, (_, i) => ({ name: pairs[2 * i], volts: pairs[2 * i + 1] })));
  const names = nodes.value.map(({ name }) => name);
  probed.set([chosen, output].find((name) => names.includes(name)) ?? names[0] ?? '');
}

/** @param {string} name */
function nodeRow(name) {
  const button = element('button', { 'aria-label': `Node ${name}`, title: name },
    element('span', { class: 'clip' }, name), element('span'));
  button.onclick = () => {
    probe(name);
    find('scope-panel').scrollIntoView({ block: 'nearest' });
  };
  return element('li', {}, button);
}

export function startNodes() {
  const picker = find('scope-node', HTMLSelectElement);
  picker.onchange = () => probe(picker.value);
  watchAll([nodes, probed], () => {
    const names = nodes.value.map(({ name }) => name);
    // While only the voltages change, an open menu stays open and the focus stays where it is.
    if (names.join('\n') !== [...picker.options].map(({ value }) => value).join('\n')) {
      picker.replaceChildren(...names.map((name) => new Option(name, name)));
      find('nodes').replaceChildren(...names.map(nodeRow));
    }
    find('nodes').querySelectorAll('button').forEach((button, index) => {
      const { name, volts } = nodes.value[index];
      const reading = inVolts(volts, Math.abs(volts) < 100 ? 3 : 1);
      fill(button, { 'aria-pressed': String(name === probed.value), 'aria-description': reading });
      button.children[1].textContent = reading;
    });
    find('nodes-panel').hidden = picker.disabled = names.length === 0;
    picker.value = probed.value;
  });
}
