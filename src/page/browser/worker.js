// The control thread: it runs the commands, compiles the circuits and keeps the files, as the server does on a rig.

import { CareDesk } from './care-desk.js';
import { Control, Refusal } from './control.js';
import { openStore } from './store.js';

/** @import { Bytes, Packet } from './control.js' */

const SAVE_INTERVAL_MS = 250;

/** @type {Awaited<ReturnType<typeof openStore>> | undefined} */
let store;
/** @type {[string, Bytes | undefined][]} */
const changes = [];
/** @type {object[]} */
const news = [];
/** @type {Packet[]} */
const packets = [];
/** @type {Promise<unknown>} */
let told = Promise.resolve();
let wasPlaying = false;
let hasWarned = false;

/**
 * The folders exist only in here, so a refusal names just the file.
 * @param {string} frame
 */
function tell(frame) {
  const isRefusal = /^\["\/reedbar\/(error|care\/failed)"/.test(frame);
  news.push({ frame: isRefusal ? frame.replace(/,"browser\/[a-z]+\//, ',"') : frame });
}

/** @param {unknown} error */
function warnOfStorage(error) {
  const cause = error instanceof Error ? ` (${error.name})` : '';
  postMessage({ warning: `This browser is not keeping your changes${cause}. Download a backup before you leave.` });
  hasWarned = true;
}

async function storeChanges() {
  const batch = changes.splice(0);
  if (!store || batch.length === 0) return;
  await store.change(batch).then(() => {
    if (hasWarned) postMessage({ warning: '' });
    hasWarned = false;
  }, warnOfStorage);
}

/**
 * Follows whatever has happened to the stage. The page hears of a new file only once it would survive a reload.
 * @param {Control} control
 * @param {MessagePort} worklet
 */
function passOn(control, worklet) {
  control.call('tick');
  if (changes.length > 0) control.call('save');
  for (const packet of packets.splice(0)) worklet.postMessage(packet, [packet.bytes.buffer]);
  const playing = control.text('playing') !== '';
  if (playing !== wasPlaying) news.push({ playing });
  wasPlaying = playing;
  const stored = storeChanges();
  const batch = news.splice(0);
  if (batch.length === 0) return;
  told = told.then(() => stored).then(() => batch.forEach((message) => postMessage(message)));
}

/**
 * @param {Control} control
 * @param {{id: number, call: Parameters<Control['call']>}} question
 */
function answer(control, { id, call }) {
  try {
    const bytes = control.call(...call);
    news.push({ id, bytes });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    news.push({ id, cause: error.message });
  }
}

/**
 * @param {Control} control
 * @param {MessagePort} worklet
 */
function serve(control, worklet) {
  const desk = new CareDesk(control, (frame) => (typeof frame === 'string' ? tell(frame) : news.push({ frame })));
  onmessage = ({ data }) => {
    if (data.call) answer(control, data);
    else if (data.opens) news.push({ frame: JSON.stringify(['/reedbar/web/welcome', control.text('table')]) });
    else if (typeof data !== 'string' || data.startsWith('["/reedbar/care/')) desk.take(data);
    else control.call('command', '', data);
    passOn(control, worklet);
  };
  worklet.onmessage = ({ data }) => {
    if (typeof data === 'number') control.call('load', data);
    else control.call('report', '', data);
    passOn(control, worklet);
  };
  setInterval(() => {
    passOn(control, worklet);
    control.call('save');
    storeChanges();
  }, SAVE_INTERVAL_MS);
}

/**
 * @param {{module: WebAssembly.Module, sampleRate: number}} options
 * @param {MessagePort} worklet
 */
async function start({ module, sampleRate }, worklet) {
  const control = new Control(module, {
    frame: tell,
    packet: (packet) => packets.push(packet),
    file: (path, bytes) => changes.push([path, bytes]),
    warning: (line) => console.warn(line),
  });
  store = await openStore().catch((error) => void warnOfStorage(error));
  for (const [path, bytes] of store?.files.splice(0) ?? []) control.call('put', path, bytes);
  const addresses = JSON.parse(control.text('start', sampleRate));
  const engine = packets.splice(0);
  worklet.postMessage({ addresses, engine }, engine.map(({ bytes }) => bytes.buffer));
  passOn(control, worklet);
  serve(control, worklet);
}

onmessage = ({ data, ports }) => start(data, ports[0]).then(
  () => postMessage({ id: 0, bytes: new Uint8Array() }), (error) => postMessage({ id: 0, cause: error.message }));
