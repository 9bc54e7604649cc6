// The order of the evening, and the orders that are kept for other evenings.

import { watchAll } from './cell.js';
import { send } from './connection.js';
import { agrees, askNameToSave, notify } from './dialogs.js';
import { element, find, iconButton, nameButton, replaceRows } from './dom.js';
import { rig } from './rig.js';

const MAX_TITLE_BYTES = 64;
const MAX_NOTE_BYTES = 240;

/**
 * The rig would refuse a longer text, but only after the form had closed on it.
 * @param {HTMLInputElement | HTMLTextAreaElement} field
 * @param {string} text
 * @param {number} maxBytes
 */
function fillField(field, text, maxBytes) {
  field.value = text;
  field.setCustomValidity('');
  field.oninput = () => field.setCustomValidity(
    new TextEncoder().encode(field.value).length > maxBytes ? 'This is too long. Shorten it.' : '');
}

/** @param {number} index */
function editSong(index) {
  const dialog = find('song-form', HTMLDialogElement);
  const title = find('song-form-title', HTMLInputElement);
  const note = find('song-form-note', HTMLTextAreaElement);
  const preset = rig.setList.value[index];
  fillField(title, rig.titles.value[index] ?? '', MAX_TITLE_BYTES);
  fillField(note, rig.notes.value[index] ?? '', MAX_NOTE_BYTES);
  title.placeholder = preset;
  find('song-form-cancel').onclick = () => dialog.close();
  dialog.returnValue = '';
  dialog.onclose = () => {
    if (!dialog.returnValue) return;
    if (rig.setList.value[index] !== preset) return notify('Not saved: the set list has changed meanwhile');
    send('/setlist/title', index, title.value.trim());
    send('/setlist/note', index, note.value.trim());
  };
  dialog.showModal();
}

/**
 * @param {string} preset
 * @param {number} index
 * @param {string[]} order
 */
function entry(preset, index, order) {
  const title = rig.titles.value[index];
  const name = title || preset;
  const earlier = iconButton('up', `Move ${name} up`, () => send('/setlist/move', index, index - 1));
  const later = iconButton('down', `Move ${name} down`, () => send('/setlist/move', index, index + 1));
  const play = nameButton(name, `Play number ${index + 1}, ${name}`, () => send('/preset/load', index));
  if (title) play.append(element('span', { class: 'hint clip' }, preset));
  earlier.disabled = index === 0;
  later.disabled = index === order.length - 1;
  return element('li', { 'aria-current': String(index === rig.preset.value.number) },
    element('span', { class: 'number' }, String(index + 1)), play,
    iconButton('pen', `Title and note of ${name}`, () => editSong(index)), earlier, later,
    iconButton('cross', `Take ${name} off the set list`, () => send('/setlist/remove', index)));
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
  watchAll([rig.setList, rig.titles, rig.preset], () => {
    replaceRows(find('set-list'), rig.setList.value.map(entry));
    find('set-list-actions').hidden = rig.setList.value.length === 0;
  });
  rig.setLists.watch((names) => {
    replaceRows(find('kept-set-lists'), names.map(keptRow));
    find('kept-panel').hidden = names.length === 0;
  });
}
