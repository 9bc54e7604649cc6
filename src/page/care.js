// Looking after the rig: uploads, backups, the take, and shutting down.

import { link } from './connection.js';
import { agrees } from './dialogs.js';
import { element, find } from './dom.js';
import { rig, shutDown } from './rig.js';
import { fetchFile, LinkLost, order, sendFile } from './transfer.js';

/** @import { Progress } from './transfer.js' */

const LINK_LIFE_MS = 60_000;

/** Whose list a file would join. They are in the order of sending: a deck needs what it includes, a .kbm its scale. */
const KINDS = [
  { ending: /\.(lib|sub|mod|inc)$/i, list: '' },
  { ending: /\.(ped|cir|net|sp|spice)$/i, list: 'circuit' },
  { ending: /\.wav$/i, list: 'cabinet' },
  { ending: /\.toml$/i, list: 'voicing' },
  { ending: /\.scl$/i, list: 'scale' },
  { ending: /^/, list: '' },
];

/** @param {File} file */
export const kindOf = (file) => KINDS.findIndex(({ ending }) => ending.test(file.name));

/**
 * Does the jobs in turn, and leaves a line about each.
 * @param {((progress: Progress) => Promise<string>)[]} jobs
 */
async function carryOut(...jobs) {
  const [buttons, bar] = [find('care-buttons', HTMLFieldSetElement), find('care-progress', HTMLProgressElement)];
  buttons.disabled = true;
  find('care-results').replaceChildren();
  for (const job of jobs) {
    bar.removeAttribute('value');
    bar.hidden = false;
    const line = await job((share) => (bar.value = share)).then(
      (told) => element('li', {}, told), (error) => element('li', { class: 'complaint' }, error.message));
    find('care-results').append(line);
  }
  bar.hidden = true;
  buttons.disabled = false;
}

/**
 * Asks, if the file would take another's place.
 * @param {File} file
 */
export async function mayReplace(file) {
  const { ending, list } = KINDS[kindOf(file)];
  const stem = file.name.replace(ending, '').trim().toLowerCase();
  const clash = rig.files[list]?.names.value.find((name) => name.toLowerCase() === stem);
  return !clash || agrees(`Replace your ${list} “${clash}”?`, 'Replace');
}

/**
 * @param {File} file
 * @param {Progress} progress
 */
async function upload(file, progress) {
  return await mayReplace(file) ? sendFile('/care/upload', file, progress) : `${file.name} was left out.`;
}

/** By this device's clock, since a Pi's is often wrong. */
function timeStamp() {
  const now = new Date();
  const local = new Date(now.getTime() - 60_000 * now.getTimezoneOffset()).toISOString();
  return `${local.slice(0, 10)}-${local.slice(11, 13)}${local.slice(14, 16)}`;
}

/**
 * @param {Blob} file
 * @param {string} name
 */
export function saveFile(file, name) {
  const href = URL.createObjectURL(file);
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), LINK_LIFE_MS);
  return `${name} went to this device’s downloads.`;
}

/**
 * @param {string} what
 * @param {string} extension
 * @param {string} type
 */
function download(what, extension, type) {
  return carryOut(async (progress) => {
    const file = new Blob(await fetchFile(`/care/${what}`, progress), { type });
    return saveFile(file, `reedbar-${what}-${timeStamp()}${extension}`);
  });
}

/**
 * @param {string} id Of a button, which has a file input beside it.
 * @param {(files: File[]) => void} take
 */
export function onFiles(id, take) {
  const input = find(`${id}-input`, HTMLInputElement);
  find(id).onclick = () => input.click();
  input.onchange = () => {
    const files = [...input.files ?? []];
    input.value = ''; // Or the same file could not be chosen again.
    if (files.length > 0) take(files);
  };
}

/** @param {File} file */
export async function restore(file) {
  const question = `Replace all presets, set lists, files and settings by those of “${file.name}”? `
    + 'The rig keeps the present ones.';
  if (await agrees(question, 'Restore')) await carryOut((progress) => sendFile('/care/restore', file, progress));
}

async function powerOff() {
  const take = rig.takeSeconds.value > 0 ? ' The take is lost unless you have downloaded it.' : '';
  if (!await agrees(`Shut the rig down? Only its plug or switch starts it again.${take}`, 'Shut down')) return;
  await carryOut(async () => {
    // The server may be stopped before its answer is out.
    const told = await order('/care/power_off').catch((error) => {
      if (!(error instanceof LinkLost)) throw error;
      return '';
    });
    shutDown.set(true);
    return told;
  });
}

export function startCare() {
  onFiles('upload', (files) => carryOut(...files.sort((a, b) => kindOf(a) - kindOf(b)).map(
    (file) => (/** @type {Progress} */ progress) => upload(file, progress))));
  onFiles('restore', ([file]) => restore(file));
  find('backup').onclick = () => download('backup', '.zip', 'application/zip');
  find('replaced').onclick = () => download('replaced', '.zip', 'application/zip');
  find('take').onclick = () => download('take', '.mid', 'audio/midi');
  find('power-off').onclick = powerOff;
  rig.machine.watch(({ canPowerOff }) => (find('power-off').hidden = !canPowerOff));
  rig.takeSeconds.watch((seconds) => {
    find('take', HTMLButtonElement).disabled = seconds === 0;
    const length = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
    find('take-length').textContent = seconds ? length : '';
  });
  link.watch((state) => state === 'online' && shutDown.set(false));
}
