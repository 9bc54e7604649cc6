// A footswitch for each unit, each in a place that no preset changes.

import { Cell, watchAll } from './cell.js';
import { element, find } from './dom.js';
import { USER_FILE } from './netlists.js';
import { parameterOf } from './parameter.js';
import { rig } from './rig.js';

/** @import { Group, Parameter } from './parameter.js' */

/** Where a unit with no switch of its own comes on, if the preset has it off. */
const FIRST_SETTINGS = { trem_depth: 0.5, reverb_mix: 0.2, cabinet: 2 };

/**
 * @param {string} group Gives it the colour of the unit's panel.
 * @param {string} name
 * @param {Parameter} parameter Off at 0.
 */
function footswitch(group, name, parameter) {
  const detail = element('span', { class: 'hint clip' });
  const button = element('button', { class: 'footswitch', role: 'switch', 'aria-label': name, 'data-group': group },
    element('span', { class: 'lamp' }), element('span', { class: 'clip' }, name), detail);
  const first = Object.entries(FIRST_SETTINGS).find(([id]) => id === parameter.row.id)?.[1] ?? 1;
  /** What it had when it was switched off here, and in which preset. */
  let last = { preset: '', setting: first };
  button.onclick = () => {
    const [setting, preset] = [parameter.shown.value, rig.preset.value.name];
    if (setting !== 0) last = { preset, setting };
    parameter.set(setting !== 0 ? 0 : last.preset === preset ? last.setting : first);
  };
  parameter.shown.watch((value) => button.setAttribute('aria-checked', String(value !== 0)));
  return { button, detail };
}

/** @param {Group} group */
function unitSwitch({ id, name, power, footswitch: ownSwitch }) {
  if (!power) return [];
  const { button, detail } = footswitch(id, name.replace(' preamp', ''), ownSwitch ?? power);
  if (power.row.kind !== 'choice') return [button];
  const file = rig.files[power.row.id]?.current ?? new Cell('');
  watchAll([power.shown, file, (ownSwitch ?? power).shown], () => {
    const choice = power.shown.value;
    const chosen = (choice === USER_FILE && file.value) || power.row.choices[choice];
    detail.textContent = choice !== 0 ? chosen : ownSwitch ? 'Empty' : '';
    if (!ownSwitch) return;
    button.disabled = choice === 0;
    button.setAttribute('aria-checked', String(choice !== 0 && ownSwitch.shown.value !== 0));
  });
  return [button];
}

/** @param {Group[]} groups */
export function startFootswitches(groups) {
  find('footswitches').append(
    footswitch('piano', 'Tremolo', parameterOf(groups, 'trem_depth')).button,
    ...groups.flatMap(unitSwitch),
    footswitch('output', 'Reverb', parameterOf(groups, 'reverb_mix')).button);
}
