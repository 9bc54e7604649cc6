// The bar with the present preset, and the library of all of them.

import { watchAll } from './cell.js';
import { send } from './connection.js';
import { agrees, ask, askNameToSave } from './dialogs.js';
import { element, find, iconButton, nameButton, replaceRows } from './dom.js';
import { rig } from './rig.js';

/** Such as "Set list 2 of 12 · edited". */
export function placeInWords() {
  const { number, edited } = rig.preset.value;
  const inSetList = rig.setList.value.length > 0;
  const order = inSetList ? rig.setList.value : rig.presets.value;
  const place = number < 0 ? '' : `${inSetList ? 'Set list ' : ''}${number + 1} of ${order.length}`;
  return [place, edited && 'edited'].filter(Boolean).join(' · ');
}

function showPresent() {
  const next = rig.nextSong.value.title || rig.nextSong.value.preset;
  find('preset-name').textContent = rig.preset.value.name || 'No preset';
  find('preset-place').textContent = placeInWords();
  find('preset-coming').textContent = next && `Next: ${next}`;
}

async function save() {
  const { name } = rig.preset.value;
  const suggestion = rig.userPresets.value.includes(name) ? name : '';
  const chosen = await askNameToSave('Save this sound as', suggestion, rig.presets.value);
  if (chosen) send('/preset/save', chosen);
}

/** @param {string} name */
async function rename(name) {
  const chosen = await ask(`Rename “${name}” to`, 'Rename', name);
  if (chosen && chosen !== name) send('/preset/rename', name, chosen);
}

/** @param {string} name */
async function remove(name) {
  if (await agrees(`Delete “${name}”?`, 'Delete')) send('/preset/delete', name);
}

/** @param {string} name */
function libraryRow(name) {
  const row = element('li', { 'aria-current': String(name === rig.preset.value.name) },
    nameButton(name, `Play ${name}`, () => send('/preset/load', name)));
  if (rig.userPresets.value.includes(name)) {
    row.append(
      iconButton('pen', `Rename ${name}`, () => rename(name)),
      iconButton('bin', `Delete ${name}`, () => remove(name)));
  }
  row.append(iconButton('plus', `Add ${name} to the set list`, () => send('/setlist/add', name)));
  return row;
}

export function startPresets() {
  find('previous').onclick = () => send('/preset/previous');
  find('next').onclick = () => send('/preset/next');
  find('save-preset').onclick = save;
  watchAll([rig.preset, rig.presets, rig.setList, rig.nextSong], showPresent);
  watchAll([rig.preset, rig.presets, rig.userPresets],
    () => replaceRows(find('library'), rig.presets.value.map(libraryRow)));
}
