// MIDI learn: which controller moves what.

import { send } from './connection.js';
import { element, find, iconButton, replaceRows } from './dom.js';
import { rig } from './rig.js';

/** @import { Group } from './parameter.js' */

/** What can be learnt besides the parameters. */
const ACTIONS = { preset_next: 'Next preset', preset_previous: 'Previous preset', panic: 'Panic' };

const target = find('learn-target', HTMLSelectElement);

/** @param {string} id */
export function toggleLearning(id) {
  if (rig.learning.value === id) send('/learn');
  else send('/learn', id);
}

/** @param {string} id */
function nameOf(id) {
  return [...target.options].find((option) => option.value === id)?.text ?? id;
}

/** @param {{id: string, channel: number, controller: number}} mapping */
function mappingRow({ id, channel, controller }) {
  return element('li', {},
    element('span', { class: 'name clip' }, nameOf(id)),
    element('span', { class: 'tag' }, `CC ${controller} · ${channel ? `channel ${channel}` : 'any channel'}`),
    iconButton('cross', `Forget the controller of ${nameOf(id)}`, () => send('/unlearn', id)));
}

/** @param {Group[]} groups */
export function startLearn(groups) {
  target.append(
    element('optgroup', { label: 'Actions' },
      ...Object.entries(ACTIONS).map(([id, name]) => new Option(name, id))),
    ...groups.map((group) => element('optgroup', { label: group.name },
      ...group.parameters.map(({ row }) => new Option(row.name, row.id)))));
  find('learn').onclick = () => send('/learn', target.value);
  find('stop-learning').onclick = () => send('/learn');
  rig.learning.watch((id) => {
    find('learning').hidden = !id;
    find('learning-text').textContent = id && `Move a controller for ${nameOf(id)}`;
  });
  rig.mappings.watch((mappings) => replaceRows(find('mappings'), mappings.map(mappingRow)));
}
