// MIDI learn: which controller moves what, and how.

import { send } from './connection.js';
import { element, find, iconButton, replaceRows } from './dom.js';
import { rig } from './rig.js';

/** @import { Group } from './parameter.js' */
/** @typedef {(typeof rig.mappings.value)[number]} Mapping */

/** What can be learnt besides the parameters. */
const ACTIONS = { preset_next: 'Next preset', preset_previous: 'Previous preset', panic: 'Panic' };

/** @type {Record<string, string | undefined>} */
const KINDS = { cc: 'CC', cc14: '14-bit CC', nrpn: 'NRPN', note: 'Pad', program: 'Program' };

const MODES = {
  absolute: 'Follows its position',
  toggle: 'Footswitch: each press',
  latching: 'Latching switch: each change',
  relative_64: 'Encoder: 65 up, 63 down',
  relative_0: 'Encoder: 1 up, 127 down',
};

const target = find('learn-target', HTMLSelectElement);

/** @param {string} id */
export function toggleLearning(id) {
  if (rig.learning.value === id) send('/learn');
  else send('/learn', id);
}

/** @param {Mapping} mapping */
export const controllerName = ({ kind, number }) => `${KINDS[kind] ?? kind} ${number}`;

/** @param {string} id */
function nameOf(id) {
  return [...target.options].find((option) => option.value === id)?.text ?? id;
}

/**
 * @param {Mapping} mapping
 * @param {Group[]} groups
 */
function modeMenu({ id, kind, mode }, groups) {
  const row = groups.flatMap(({ parameters }) => parameters).find((each) => each.row.id === id)?.row;
  const switches = !row || row.kind === 'toggle' || row.kind === 'choice';
  /** @param {string} each */
  const suits = (each) => {
    if (kind === 'program') return each === 'toggle';
    if (each.startsWith('relative')) return row && (kind === 'cc' || kind === 'nrpn');
    return each === 'absolute' || switches;
  };
  const menu = element('select', { class: 'grow', 'aria-label': `Mode of ${nameOf(id)}` },
    ...Object.entries(MODES).filter(([each]) => suits(each)).map(([each, name]) => new Option(name, each)));
  menu.value = mode;
  menu.onchange = () => send('/mapping/mode', id, menu.value);
  return menu;
}

/**
 * @param {Mapping} mapping
 * @param {Group[]} groups
 */
function mappingRow(mapping, groups) {
  const { id, channel } = mapping;
  return element('li', { class: 'two-lines' },
    element('span', { class: 'name clip' }, nameOf(id)),
    element('span', { class: 'tag' }, `${controllerName(mapping)} · ${channel ? `channel ${channel}` : 'any channel'}`),
    element('div', { class: 'row' }, modeMenu(mapping, groups),
      iconButton('cross', `Forget the controller of ${nameOf(id)}`, () => send('/unlearn', id))));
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
  rig.mappings.watch((mappings) => replaceRows(find('mappings'), mappings.map((each) => mappingRow(each, groups))));
}
