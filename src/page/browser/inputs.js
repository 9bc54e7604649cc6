// MIDI keyboards and the sound card's input. The browser asks before it gives either.

import { agrees } from '../dialogs.js';
import { find } from '../dom.js';
import { rig } from '../rig.js';
import { ask, attempt } from './host.js';

/** As stage/audio/midi_source.hpp has it. */
const MAX_DEVICES = 16;

/** @type {(MIDIInput | undefined)[]} */
const seats = Array(MAX_DEVICES).fill(undefined);

/** @param {MIDIInput} input */
const nameOf = (input) => input.name?.replace(/\s+/g, ' ').trim() || 'MIDI input';

/**
 * Bits for notes, controllers and programs.
 * @param {MIDIInput} input
 */
function rolesOf(input) {
  const obeyed = rig.devices.value.find(({ name }) => name === nameOf(input))?.obeyed ?? [1, 1, 1];
  return obeyed[0] | (obeyed[1] << 1) | (obeyed[2] << 2);
}

/**
 * Messages go straight to the worklet, so no note waits for a circuit to compile.
 * @param {MIDIAccess} access
 * @param {MessagePort} worklet
 */
function listenToDevices(access, worklet) {
  const release = (/** @type {number} */ seat) => worklet.postMessage([seat, 0, 0, 0]);
  access.onstatechange = () => {
    const connected = [...access.inputs.values()].filter(({ state }) => state === 'connected');
    seats.forEach((input, seat) => {
      if (!input || connected.includes(input)) return;
      input.onmidimessage = null;
      seats[seat] = undefined;
      release(seat);
    });
    for (const input of connected) {
      const seat = seats.indexOf(undefined);
      if (seats.includes(input) || seat < 0) continue;
      seats[seat] = input;
      input.onmidimessage = ({ data }) => data && worklet.postMessage(
        [seat, data[0] | (data[1] << 8) | (data[2] << 16), data.length, rolesOf(input)]);
    }
    ask('devices', '', seats.flatMap((input) => (input ? [nameOf(input)] : [])).join('\n'));
  };
  access.onstatechange(new MIDIConnectionEvent('statechange'));
  // The releases of a device whose notes are no longer taken would not get through.
  rig.devices.watch(() => seats.forEach((input, seat) => input && (rolesOf(input) & 1) === 0 && release(seat)));
}

/** @param {AudioWorkletNode} engine */
export function startMidi(engine) {
  const button = find('use-midi');
  const open = async () => {
    if (button.getAttribute('aria-pressed') === 'true') return void (location.hash = '#setup');
    if (!navigator.requestMIDIAccess) throw new Error('This browser has no Web MIDI.');
    listenToDevices(await navigator.requestMIDIAccess().catch((error) => {
      throw new Error(`The browser gave no MIDI: ${error.message}`);
    }), engine.port);
    button.setAttribute('aria-pressed', 'true');
  };
  button.onclick = () => attempt(open);
  navigator.permissions?.query({ name: 'midi' }).then(({ state }) => (state === 'granted' ? open() : undefined))
    .catch(() => {}); // The button will say why.
}

/** @param {AudioWorkletNode} engine */
export function startInput(engine) {
  const button = find('use-input', HTMLButtonElement);
  /** @type {MediaStreamAudioSourceNode | undefined} */
  let source;
  const close = () => {
    for (const track of source?.mediaStream.getTracks() ?? []) track.stop();
    source?.disconnect();
    source = undefined;
    button.setAttribute('aria-pressed', 'false');
  };
  const open = async () => {
    const question = 'Play the sound card’s input through the rig? A microphone near a speaker will howl.';
    if (!await agrees(question, 'Play it')) return;
    // What a browser does for speech would ruin an instrument.
    const audio = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
    const mediaStream = await navigator.mediaDevices.getUserMedia({ audio }).catch((error) => {
      throw new Error(`The browser gave no input: ${error.message}`);
    });
    close();
    source = new MediaStreamAudioSourceNode(/** @type {AudioContext} */ (engine.context), { mediaStream });
    source.connect(engine);
    for (const track of mediaStream.getTracks()) track.onended = close;
    button.setAttribute('aria-pressed', 'true');
  };
  button.onclick = () => (source ? close() : attempt(open));
  find('panic').addEventListener('click', close);
}
