// A netlist or a deck that is dropped on the page opens in the editor. Nothing is stored until the player saves it.

import { link } from './connection.js';
import { notify } from './dialogs.js';
import { find } from './dom.js';
import { showDraft } from './netlists.js';
import { locked } from './stage-lock.js';

/** As circuit/netlist/netlist.hpp has it. */
const MAX_NETLIST_BYTES = 128 * 1024;

/** One character of UTF-8, or else one byte above ASCII, in a string that has a character for each byte. */
const NOT_ASCII = /[\xC2-\xDF][\x80-\xBF]|[\xE0-\xEF][\x80-\xBF]{2}|[\xF0-\xF4][\x80-\xBF]{3}|[\x80-\xFF]/g;

/**
 * LTspice writes UTF-16, with or without a byte-order mark. Older programs write Windows-1252, and a line of theirs
 * may have been pasted into UTF-8.
 * @param {Uint8Array} bytes
 */
function charactersOf(bytes) {
  const [first, second] = bytes;
  if ((first === 0xFF && second === 0xFE) || second === 0) return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xFE && second === 0xFF) || first === 0) return new TextDecoder('utf-16be').decode(bytes);
  const [western, utf8] = [new TextDecoder('windows-1252'), new TextDecoder()];
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join('').replace(NOT_ASCII, (found) => (
    (found.length > 1 ? utf8 : western).decode(Uint8Array.from(found, (byte) => byte.charCodeAt(0)))));
}

/**
 * As text/decode.cpp reads a file, so that the editor's lines are those of the rig's errors.
 * @param {Uint8Array} bytes
 */
function decode(bytes) {
  const text = charactersOf(bytes);
  if (text.includes('\0')) throw new Error('it is not text in UTF-8, UTF-16 or Windows-1252');
  const dosEndMarks = text.endsWith('\x1A') ? 1 : 0;
  return text.slice(0, text.length - dosEndMarks).replace(/\r\r\n|\r\n?/g, '\n').replace(/[\u00A0\u202F]/g, ' ');
}

/** @param {File[]} files */
async function open([file, ...others]) {
  if (others.length > 0 || !/\.(ped|cir|net|sp|spice)$/i.test(file.name)) {
    notify('Drop one netlist or SPICE deck. Other files are uploaded in Setup');
  } else if (file.size > MAX_NETLIST_BYTES) {
    notify(`${file.name} is larger than the limit of ${MAX_NETLIST_BYTES / 1024} KiB`);
  } else {
    const text = decode(new Uint8Array(await file.arrayBuffer()));
    location.hash = '#circuit';
    await showDraft(text);
    find('netlist-panel').scrollIntoView({ block: 'nearest' });
  }
}

export function startNetlistDrop() {
  addEventListener('dragover', (event) => event.dataTransfer?.types.includes('Files') && event.preventDefault());
  addEventListener('drop', (event) => {
    const files = [...event.dataTransfer?.files ?? []];
    // The browser build takes files of every kind, ahead of this.
    if (files.length === 0 || event.defaultPrevented) return;
    event.preventDefault();
    if (link.value !== 'online' || locked.value) return;
    open(files).catch(({ message }) => notify(`${files[0].name} cannot be read: ${message}`));
  });
}
