// Files that are dropped on the page, or opened from the dock.

import { kindOf, mayReplace, onFiles, restore } from '../care.js';
import { send } from '../connection.js';
import { notify } from '../dialogs.js';
import { playFile, showDraft } from '../netlists.js';
import { sendFile } from '../transfer.js';
import { askText, attempt } from './host.js';
import { playAudioFile, playMidiFile } from './pieces.js';

/** As circuit/netlist/netlist.hpp has it. */
const MAX_NETLIST_BYTES = 128 * 1024;

/** @param {File} file */
const upload = (file) => sendFile('/care/upload', file, () => {});

/** @param {File} file */
const stemOf = ({ name }) => name.slice(0, name.lastIndexOf('.')).trim();

/**
 * One with a mistake is not stored, so it takes the place of nothing. It opens in the editor, at its line.
 * @param {File} file
 */
async function openNetlist(file) {
  if (!await mayReplace(file)) return;
  location.hash = '#circuit';
  try {
    await upload(file);
    playFile(stemOf(file));
  } catch (error) {
    if (file.size <= MAX_NETLIST_BYTES) {
      await showDraft(await askText('decode', file.name, new Uint8Array(await file.arrayBuffer())));
    }
    throw error;
  }
}

/**
 * @param {File} file
 * @param {string} [address] What then loads it.
 */
async function openOther(file, address) {
  if (!await mayReplace(file)) return;
  notify(await upload(file));
  if (address) send(address, stemOf(file));
}

/** @type {[RegExp, (file: File) => Promise<unknown>][]} */
const OPENERS = [
  [/\.(ped|cir|net|sp|spice)$/i, openNetlist],
  [/\.(lib|sub|mod|inc)$/i, openOther],
  [/\.(scl|kbm)$/i, (file) => openOther(file, '/scale/load')],
  [/\.toml$/i, (file) => openOther(file, '/voicing/load')],
  [/\.(midi?|smf|kar|rmi)$/i, playMidiFile],
  [/\.zip$/i, (file) => ((location.hash = '#setup'), restore(file))],
];

/** @param {File[]} files */
async function openAll(files) {
  for (const file of files.sort((a, b) => kindOf(a) - kindOf(b))) {
    const open = OPENERS.find(([ending]) => ending.test(file.name))?.[1] ?? playAudioFile;
    await attempt(() => open(file));
  }
}

/** @param {() => void} onDrop */
export function startDrop(onDrop) {
  let opening = Promise.resolve();
  const take = (/** @type {File[]} */ files) => (opening = opening.then(() => openAll(files)));
  const hasFiles = (/** @type {DragEvent} */ event) => event.dataTransfer?.types.includes('Files');
  onFiles('open', take);
  addEventListener('dragover', (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add('dropping');
  });
  addEventListener('dragleave', (event) => event.relatedTarget || document.body.classList.remove('dropping'));
  addEventListener('drop', (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.remove('dropping');
    onDrop();
    take([...event.dataTransfer?.files ?? []]);
  }, { capture: true });
}
