// A netlist or a deck that is dropped on the page opens in the editor. Nothing is stored until the player saves it.

import { link } from './connection.js';
import { notify } from './dialogs.js';
import { find } from './dom.js';
import { showDraft } from './netlists.js';
import { locked } from './stage-lock.js';

/** As circuit/netlist/netlist.hpp has it. */
const MAX_NETLIST_BYTES = 128 * 1024;

/**
 * LTspice writes UTF-16, with or without a byte-order mark, and older programs write Windows-1252.
 * @param {Uint8Array} bytes
 */
function decode(bytes) {
  if (bytes[0] === 0xFF || bytes[1] === 0) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xFE || bytes[0] === 0) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** @param {File[]} files */
async function open([file, ...others]) {
  if (others.length > 0 || !/\.(ped|cir|net|sp|spice)$/i.test(file.name)) {
    notify('Drop one netlist or SPICE deck. Other files are uploaded in Setup');
  } else if (file.size > MAX_NETLIST_BYTES) {
    notify(`${file.name} is larger than the limit of ${MAX_NETLIST_BYTES / 1024} KiB`);
  } else {
    location.hash = '#circuit';
    await showDraft(decode(new Uint8Array(await file.arrayBuffer())));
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
    open(files).catch(() => notify(`${files[0].name} cannot be read`));
  });
}
