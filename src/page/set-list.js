// The order of the evening, and the orders that are kept for other evenings.

import { watchAll } from './cell.js';
import { send } from './connection.js';
import { agrees, askNameToSave } from './dialogs.js';
import { element, find, iconButton, nameButton, replaceRows } from './dom.js';
import { rig } from './rig.js';

/**
 * @param {number} from
 * @param {number} [to] Without it, the entry is taken out.
 */
function move(from, to) {
  const order = [...rig.setList.value];
  const taken = order.splice(from, 1);
  if (to !== undefined) order.splice(to, 0, ...taken);
  send('/setlist/set', ...order);
}

/**
 * @param {string} name
 * @param {number} index
 * @param {string[]} order
 */
function entry(name, index, order) {
  const earlier = iconButton('up', `Move ${name} up`, () => move(index, index - 1));
  const later = iconButton('down', `Move ${name} down`, () => move(index, index + 1));
  earlier.disabled = index === 0;
  later.disabled = index === order.length - 1;
  return element('li', { 'aria-current': String(index === rig.preset.value.number) },
    element('span', { class: 'number' }, String(index + 1)),
    nameButton(name, `Play number ${index + 1}, ${name}`, () => send('/preset/load', index)),
    earlier, later, iconButton('cross', `Take ${name} off the set list`, () => move(index)));
}

/** @param {string} name */
function keptRow(name) {
  const recall = async () => {
    const isEmpty = rig.setList.value.length === 0;
    if (isEmpty || await agrees(`Replace the set list by “${name}”?`, 'Replace')) send('/setlist/load', name);
  };
  const remove = async () => {
    if (await agrees(`Delete the set list “${name}”?`, 'Delete')) send('/setlist/delete', name);
  };
  return element('li', {},
    nameButton(name, `Recall the set list ${name}`, recall),
    iconButton('bin', `Delete the set list ${name}`, remove));
}

export function startSetList() {
  find('keep-set-list').onclick = async () => {
    const name = await askNameToSave('Keep this set list as', '', rig.setLists.value);
    if (name) send('/setlist/save', name);
  };
  find('clear-set-list').onclick = async () => {
    if (await agrees('Empty the set list?', 'Empty')) send('/setlist/set');
  };
  watchAll([rig.setList, rig.preset], () => {
    replaceRows(find('set-list'), rig.setList.value.map(entry));
    find('set-list-actions').hidden = rig.setList.value.length === 0;
  });
  rig.setLists.watch((names) => {
    replaceRows(find('kept-set-lists'), names.map(keptRow));
    find('kept-panel').hidden = names.length === 0;
  });
}
