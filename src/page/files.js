// The user's files in the slots and the cabinet, the voicing and the scale: choosing one, and why one did not load.

import { watchAll } from './cell.js';
import { on, send } from './connection.js';
import { element, find } from './dom.js';
import { USER_FILE } from './netlists.js';
import { rig } from './rig.js';

/** @import { Group, Parameter } from './parameter.js' */
/** @import { finding } from './rig.js' */

/** The parameters that can be set to a file. Each is also the start of that file's addresses. */
const CHOOSERS = ['circuit', 'circuit_b', 'circuit_c', 'cabinet'];

/**
 * Makes the menu list the files of one kind, and load the one that is chosen.
 * @param {HTMLSelectElement} menu
 * @param {string} id
 * @param {string} noFile
 */
function chooseFiles(menu, id, noFile) {
  const { current, names } = rig.files[id];
  const show = () => {
    const all = new Set(['', ...names.value, current.value]);
    menu.replaceChildren(...[...all].map((name) => new Option(name || noFile, name)));
    menu.value = current.value;
  };
  watchAll([current, names], show);
  on('/error', show);
  menu.onchange = () => send(`/${id}/load`, menu.value);
  return { current, names };
}

/** @param {ReturnType<typeof finding>} problem */
export const problemInWords = ({ file, line, cause }) => (
  cause && `“${file}” did not load${line ? `, at line ${line}` : ''}: ${cause}`);

/**
 * @param {Group} group
 * @param {Parameter} chooser
 */
function startUnitFiles(group, { row }) {
  const menu = element('select', { 'aria-label': `${row.name} File` });
  const option = element('div', { class: 'option' }, menu, element('span', { class: 'label' }, 'Your file'));
  const complaint = element('p', { class: 'complaint', role: 'status' });
  const panel = document.querySelector(`#units [data-group="${group.id}"]`);
  panel?.querySelector('.options')?.append(option);
  panel?.append(complaint);

  const { current, names } = chooseFiles(menu, row.id, 'None');
  watchAll([current, names], () => {
    option.hidden = names.value.length === 0 && !current.value;
    for (const choices of document.querySelectorAll(`select[data-id="${row.id}"]`)) {
      choices.children[USER_FILE].textContent = current.value || row.choices[USER_FILE];
    }
  });
  rig.files[row.id].problem.watch((problem) => (complaint.textContent = problemInWords(problem)));

  const knobs = group.parameters.filter((parameter) => /_\d$/.test(parameter.row.id));
  on(`/${row.id}/knobs`, (...labels) => knobs.forEach((knob, index) => knob.label.set(labels[index] ?? '')));
}

/**
 * Adds the library's pedals to each menu of a slot.
 * @param {Parameter} chooser
 */
function offerLibrary({ row, shown }) {
  for (const menu of document.querySelectorAll('select')) {
    if (menu.dataset.id !== row.id) continue;
    const pedals = menu.appendChild(element('optgroup', { label: 'Library' }));
    rig.pedalLibrary.watch((library) => pedals.replaceChildren(
      ...library.map(({ pedal, summary }) => element('option', { title: summary }, pedal))));
    menu.addEventListener('change', () => {
      if (menu.selectedIndex < row.choices.length) return;
      send(`/${row.id}/load`, menu.value);
      menu.selectedIndex = shown.value;
    });
  }
}

/** @param {Group[]} groups */
export function startFiles(groups) {
  for (const group of groups) {
    if (group.power && CHOOSERS.includes(group.power.row.id)) startUnitFiles(group, group.power);
    if (group.power && group.place) offerLibrary(group.power);
  }
  chooseFiles(find('voicing', HTMLSelectElement), 'voicing', 'Factory');
  chooseFiles(find('scale', HTMLSelectElement), 'scale', 'Equal temperament');
}
