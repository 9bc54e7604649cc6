// The MIDI devices, and what the rig takes from each.

import { send } from './connection.js';
import { element, find, replaceRows } from './dom.js';
import { mirror, rig } from './rig.js';

const KINDS = ['Notes', 'Controllers', 'Programs'];

/** @param {{name: string, obeyed: number[]}} device */
function deviceRow({ name, obeyed }) {
  const buttons = KINDS.map((kind, index) => {
    const attributes = { 'aria-label': `${kind} from ${name}`, 'aria-pressed': String(obeyed[index] !== 0) };
    const button = element('button', attributes, kind);
    button.onclick = () => send('/device/limit', name, ...obeyed.map((each, at) => (at === index ? 1 - each : each)));
    return button;
  });
  return element('li', { class: 'two-lines' },
    element('span', { class: 'name clip', title: name }, name), element('div', { class: 'row' }, ...buttons));
}

export function startDevices() {
  rig.devices.watch((devices) => replaceRows(find('devices'), devices.map(deviceRow)));
  const channel = find('program-channel', HTMLSelectElement);
  channel.append(...Array.from({ length: 17 }, (_, number) => (
    new Option(number ? `Channel ${number}` : 'The keys’ channel'))));
  channel.onchange = () => send('/programs/channel', channel.selectedIndex);
  mirror('/programs/channel', (number = 0) => number).watch((number) => (channel.selectedIndex = number));
}
