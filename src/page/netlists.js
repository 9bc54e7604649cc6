// Picking, checking, saving and playing netlists.

import { watchAll } from './cell.js';
import { link, on, send } from './connection.js';
import { agrees, askNameToSave } from './dialogs.js';
import { element, find } from './dom.js';
import { editor } from './editor.js';
import { finding, rig } from './rig.js';

/** @import { Cell } from './cell.js' */
/** @import { Parameter } from './parameter.js' */

const CHECK_DELAY_MS = 400;
/** The `circuit` parameter's choices are off, the user's file, then the built-in circuits. */
export const USER_FILE = 1;
const FIRST_BUILT_IN = 2;

const TEMPLATE = `# A treble cut. Change it, and save it under a name of your own.
.input in
.output out

V_IN in 0 AC
R1 in top 1k
POT1 top out out 47k 0.5
C1 out 0 22n
`;

const circuits = rig.files.circuit.names;
const picker = find('netlist-name', HTMLSelectElement);
/** The netlist in the editor, as it is on the rig. A new one has no name. */
let opened = { name: '', text: '' };
/** @type {typeof opened | undefined} Sent to be saved, and not yet confirmed. */
let saving;
/** The editor's text when another netlist was asked for. If the player has typed since, their text stays. */
let replaceable = '';
let checkTimer = 0;
/** @type {Cell<Parameter>} */
let slotInView;

const isEdited = () => editor.text() !== opened.text;
const isUsers = () => circuits.value.includes(opened.name);
const library = () => rig.pedalLibrary.value.map(({ pedal }) => pedal);

function check() {
  clearTimeout(checkTimer);
  // With no name, so that the answer cannot be taken for that to a save.
  send('/circuit/check', '', editor.text());
}

/** @param {Parameter} slot */
function showChoices(slot) {
  const users = circuits.value;
  const builtIn = slot.row.choices.slice(FIRST_BUILT_IN).filter((name) => !users.includes(name));
  /** @type {(label: string, names: string[]) => Element} */
  const group = (label, names) => element('optgroup', { label }, ...names.map((name) => new Option(name, name)));
  picker.replaceChildren(new Option('New circuit', ''), group('Yours', users), group('Built in', builtIn),
    group('Library', library().filter((name) => !users.includes(name))));
  picker.value = opened.name;
  picker.selectedIndex = Math.max(0, picker.selectedIndex);
  find('play-netlist').textContent = isEdited() || !picker.value ? 'Save and play' : 'Play';
  find('delete-netlist', HTMLButtonElement).disabled = !isUsers();
}

/**
 * @param {Parameter} slot
 * @param {string} name
 * @param {string} text
 */
function show(slot, name, text) {
  // Opening the same text again would scroll it back to the top.
  if (text !== editor.text()) editor.open(text);
  opened = { name, text: editor.text() };
  showChoices(slot);
  check();
}

/**
 * @param {Parameter} slot
 * @param {string} name
 */
function open(slot, name) {
  replaceable = editor.text();
  if (name) send('/circuit/read', name);
  else show(slot, '', TEMPLATE);
}

/** @param {boolean} underNewName */
async function save(underNewName) {
  const taken = circuits.value;
  const name = underNewName ? await askNameToSave('Save this circuit as', '', taken) : opened.name;
  if (!name) return;
  clearTimeout(checkTimer);
  saving = { name, text: editor.text() };
  send('/circuit/save', name, saving.text);
}

/** @param {Parameter} slot */
function play(slot) {
  if (isEdited() || !picker.value) save(!isUsers());
  else if (isUsers() || library().includes(opened.name)) send(`/${slot.row.id}/load`, opened.name);
  else slot.set(slot.row.choices.indexOf(opened.name));
}

/** @param {Cell<Parameter>} slot */
function listenToServer(slot) {
  on('/circuit/text', (name, text) => editor.text() === replaceable && show(slot.value, name, text));
  on('/circuit/checked', (...args) => {
    const result = finding(...args);
    editor.mark(result);
    if (saving?.name !== result.file) return;
    [opened, saving] = [saving, undefined];
    showChoices(slot.value);
    if (!result.cause) send(`/${slot.value.row.id}/load`, opened.name);
  });
  on('/error', (address) => {
    if (address.endsWith('/circuit/save')) saving = undefined;
  });
  link.watch(() => {
    saving = undefined;
  });
  watchAll([circuits, rig.pedalLibrary], () => showChoices(slot.value));
}

/** @param {Cell<Parameter>} slot */
function listenToPlayer(slot) {
  editor.onEdit(() => {
    showChoices(slot.value);
    clearTimeout(checkTimer);
    checkTimer = setTimeout(check, CHECK_DELAY_MS);
  });
  picker.onchange = async () => {
    const name = picker.value;
    if (!isEdited() || await agrees('Discard your changes to this netlist?', 'Discard')) open(slot.value, name);
    else showChoices(slot.value);
  };
  find('play-netlist').onclick = () => play(slot.value);
  find('save-netlist').onclick = () => save(true);
  find('delete-netlist').onclick = async () => {
    if (await agrees(`Delete “${opened.name}”?`, 'Delete')) send('/circuit/delete', opened.name);
  };
  addEventListener('beforeunload', (event) => {
    if (isEdited()) event.preventDefault();
  });
}

/**
 * Opens what is playing, unless that would lose the player's edits.
 * @param {Parameter} slot
 */
export function followSlot(slot) {
  const choice = slot.shown.value;
  const file = rig.files[slot.row.id].current.value;
  if (isEdited()) return;
  if (choice >= FIRST_BUILT_IN) open(slot, slot.row.choices[choice]);
  else if (choice === USER_FILE && [...circuits.value, ...library()].includes(file)) open(slot, file);
  else if (!opened.text) open(slot, '');
}

/** @param {string} name One of the user's, for the slot in view. */
export function playFile(name) {
  send(`/${slotInView.value.row.id}/load`, name);
}

/** @param {string} text Opens as a new circuit that is not saved yet. */
export async function showDraft(text) {
  if (isEdited() && !await agrees('Discard your changes to this netlist?', 'Discard')) return;
  show(slotInView.value, '', text);
  opened.text = '';
}

/** @param {Cell<Parameter>} slot The parameter that chooses the circuit of the slot in view. */
export function startNetlists(slot) {
  slotInView = slot;
  listenToServer(slot);
  listenToPlayer(slot);
}
