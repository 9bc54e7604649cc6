// The WebSocket to the rig. It reconnects by itself, and notices a link that has gone silent.

import { Cell } from './cell.js';

const PREFIX = '/reedbar';
const RETRY_MS = 700;
const PATIENCE_MS = 5000;
/** The server hangs up on a longer command. */
const MAX_COMMAND_BYTES = 320 * 1024;

/** @typedef {string | number} Argument */
/** @typedef {(...args: any[]) => void} Listener */

/**
 * @typedef {Pick<WebSocket, 'readyState' | 'binaryType' | 'onclose' | 'send' | 'close'>
 *   & {onmessage: ((event: MessageEvent) => void) | null}} Socket
 */

export const link = new Cell(/** @type {'connecting' | 'locked' | 'online' | 'offline'} */ ('connecting'));

/** @type {Map<string, Listener[]>} */
const listeners = new Map();
/** @type {() => Socket} */
let openSocket = () => new WebSocket(`ws://${location.host}/socket`);
/** @type {Socket | undefined} */
let socket;
let deadline = 0;
/** An engine inside the page may be slow to answer, but is never out of reach. */
let canBeLost = true;
/** @type {(bytes: ArrayBuffer) => void} */
let bytesListener = () => {};

/**
 * @param {string} address Without `/reedbar`, as everywhere in the page.
 * @param {Listener} listener Gets the message's arguments.
 */
export function on(address, listener) {
  listeners.set(PREFIX + address, [...listeners.get(PREFIX + address) ?? [], listener]);
}

/** @param {[string, ...Argument[]]} message */
function deliver([address, ...args]) {
  for (const listener of listeners.get(address) ?? []) listener(...args);
}

/**
 * Refused while offline: a command that came late would surprise the player.
 * @param {string} address
 * @param {Argument[]} args
 */
export function send(address, ...args) {
  const frame = JSON.stringify([PREFIX + address, ...args]);
  const bytes = new TextEncoder().encode(frame).length;
  if (bytes > MAX_COMMAND_BYTES) deliver([`${PREFIX}/error`, address, 'the text is too long']);
  else if (socket?.readyState === WebSocket.OPEN) socket.send(frame);
  else deliver([`${PREFIX}/error`, address, 'not done: the rig is offline']);
}

/** @param {typeof bytesListener} listener Gets each piece of a file. */
export function onBytes(listener) {
  bytesListener = listener;
}

/** @param {ArrayBuffer} piece */
export function sendBytes(piece) {
  socket?.send(piece);
}

/** Gives the link up unless the server soon greets us or reports its status. */
export function expectAnswer() {
  stopWaiting();
  if (canBeLost) deadline = setTimeout(reconnect, PATIENCE_MS);
}

function stopWaiting() {
  clearTimeout(deadline);
}

for (const answer of ['/web/locked', '/web/welcome', '/status']) on(answer, stopWaiting);

function reconnect() {
  stopWaiting();
  if (!socket) return;
  socket.onmessage = socket.onclose = null;
  socket.close();
  socket = undefined;
  link.set('offline');
  setTimeout(connect, RETRY_MS);
}

/** @param {typeof openSocket} open For a page that has the engine inside it. */
export function useSocket(open) {
  openSocket = open;
  canBeLost = false;
}

export function connect() {
  socket = openSocket();
  socket.onclose = reconnect;
  socket.binaryType = 'arraybuffer';
  socket.onmessage = ({ data }) => (typeof data === 'string' ? deliver(JSON.parse(data)) : bytesListener(data));
  expectAnswer();
}
