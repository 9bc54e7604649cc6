// Starts the worker and the worklet, and stands in for the socket.

import { Cell } from '../cell.js';
import { notify } from '../dialogs.js';
import { find } from '../dom.js';

/** @import { Socket } from '../connection.js' */
/** @import { Bytes, Control } from './control.js' */

/** The browser converts for a sound card at another rate, and at 96 kHz the engine would cost twice as much. */
const USUAL_RATES = [44_100, 48_000];
const OUTPUT_PATIENCE_MS = 4000;

/** Whether the demo or a MIDI file is playing. */
export const scorePlaying = new Cell(false);

/** @type {Worker} */
let worker;
/** @type {Socket | undefined} */
let socket;
/** @type {Map<number, {resolve: (bytes: Bytes) => void, reject: (error: Error) => void}>} */
const questions = new Map();
let questionsAsked = 0;

/** @param {string} cause */
export function showFailure(cause) {
  find('failure').textContent = cause;
}

/** @returns {Promise<Bytes>} */
const answerTo = (/** @type {number} */ id) => new Promise((resolve, reject) => questions.set(id, { resolve, reject }));

/**
 * Calls the module in the worker.
 * @param {Parameters<Control['call']>} call
 * @returns {Promise<Bytes>} Rejected with the cause, if it refuses.
 */
export function ask(...call) {
  worker.postMessage({ id: ++questionsAsked, call });
  return answerTo(questionsAsked);
}

/** @param {Parameters<Control['call']>} call */
export const askText = async (...call) => new TextDecoder().decode(await ask(...call));

/** @param {MessageEvent} event */
function hear({ data }) {
  if (data.frame) socket?.onmessage?.(new MessageEvent('message', { data: data.frame }));
  if ('warning' in data) showFailure(data.warning);
  if ('playing' in data) scorePlaying.set(data.playing);
  if ('cause' in data) questions.get(data.id)?.reject(new Error(data.cause));
  else questions.get(data.id)?.resolve(data.bytes);
  questions.delete(data.id);
}

/** @returns {Socket} */
export function openSocket() {
  worker.postMessage({ opens: true });
  socket = {
    readyState: WebSocket.OPEN,
    binaryType: 'arraybuffer',
    onmessage: null,
    onclose: null,
    send: (message) => worker.postMessage(message),
    close: () => {},
  };
  return socket;
}

function openAudio() {
  const context = new AudioContext({ latencyHint: 'interactive' });
  if (USUAL_RATES.includes(context.sampleRate)) return context;
  context.close();
  return new AudioContext({ latencyHint: 'interactive', sampleRate: 48_000 });
}

/**
 * A browser makes no sound until it is touched, and a phone may stop it again. With no output it only keeps waiting.
 * @param {AudioContext} context
 */
function keepRunning(context) {
  const noOutput = 'No sound: the browser has not opened an audio output.';
  const failure = find('failure');
  for (const type of ['click', 'keydown']) addEventListener(type, () => context.resume(), { capture: true });
  addEventListener('click', () => setTimeout(() => {
    if (context.state !== 'running') failure.textContent ||= noOutput;
  }, OUTPUT_PATIENCE_MS));
  context.onstatechange = () => failure.textContent === noOutput && showFailure('');
}

/** Not by streaming, which needs a host that knows the file's type. */
async function loadModule() {
  const response = await fetch(new URL('reedbar.wasm', import.meta.url));
  if (!response.ok) throw new Error(`reedbar.wasm did not load (${response.status})`);
  return WebAssembly.compile(await response.arrayBuffer());
}

/** @returns {Promise<AudioWorkletNode>} The engine, connected to the speakers. */
export async function startHost() {
  if (!isSecureContext) throw new Error('a browser allows its audio only over https, or on localhost');
  const context = openAudio();
  keepRunning(context);
  const [module] = await Promise.all([
    loadModule(), context.audioWorklet.addModule(new URL('worklet.js', import.meta.url))]);
  const engine = new AudioWorkletNode(context, 'reedbar', {
    outputChannelCount: [2], channelCount: 1, channelCountMode: 'explicit', processorOptions: { module },
  });
  worker = new Worker(new URL('worker.js', import.meta.url), { type: 'module' });
  worker.onmessage = hear;
  worker.onerror = engine.onprocessorerror = () => {
    showFailure('Reedbar has stopped. Reload the page; what you saved is kept.');
    questions.get(0)?.reject(new Error('its worker did not start'));
  };
  const { port1, port2 } = new MessageChannel();
  engine.port.postMessage(null, [port1]);
  worker.postMessage({ module, sampleRate: context.sampleRate }, [port2]);
  await answerTo(0);
  engine.connect(context.destination);
  return engine;
}

/**
 * Does what the player asked for, or says why not.
 * @param {() => Promise<unknown>} work
 */
export function attempt(work) {
  return work().catch(({ message }) => notify(message));
}
