// Files to and from the rig, piece by piece, so that its other messages still get through.

import { link, on, onBytes, send, sendBytes } from './connection.js';
import { provePin } from './unlock.js';

const PIECE_BYTES = 64 * 1024;
const RECONNECT_PATIENCE_MS = 10_000;
const LOOK_MS = 100;

/** @typedef {{kind: string, value: any}} Answer */
/** @typedef {(share: number) => void} Progress */

export class LinkLost extends Error {}

/** @type {((answer: Answer) => void) | undefined} */
let waiting;

/** @param {Answer} answer */
function hear(answer) {
  const resolve = waiting;
  waiting = undefined;
  resolve?.(answer);
}

for (const kind of ['more', 'file', 'done', 'failed', 'locked']) on(`/care/${kind}`, (value) => hear({ kind, value }));
onBytes((value) => hear({ kind: 'bytes', value }));
link.watch(() => hear({ kind: 'lost', value: '' }));

/**
 * @param {() => void} say
 * @returns {Promise<Answer>} Rejected with the cause, if the rig refuses.
 */
async function exchange(say) {
  if (link.value !== 'online') throw new Error('Not done: the rig is offline.');
  /** @type {Answer} */
  const answer = await new Promise((resolve) => {
    waiting = resolve;
    say();
  });
  if (answer.kind === 'lost') throw new LinkLost('The link to the rig dropped.');
  if (answer.kind === 'failed') throw new Error(answer.value);
  if (answer.kind !== 'locked') return answer;
  if (!await provePin()) throw new Error('Not done: it needs the PIN.');
  return exchange(say);
}

/**
 * @param {string} address
 * @returns {Promise<string>} What the rig says to it.
 */
export async function order(address) {
  return (await exchange(() => send(address))).value;
}

/**
 * A phone suspends the page while its file picker is open, and the link may not have outlived that.
 * @param {string} address
 * @param {File} file
 */
async function announce(address, file) {
  const attempt = async () => {
    for (let waitedMs = 0; link.value !== 'online' && waitedMs < RECONNECT_PATIENCE_MS; waitedMs += LOOK_MS) {
      await new Promise((resolve) => setTimeout(resolve, LOOK_MS));
    }
    return exchange(() => send(address, file.name, file.size));
  };
  return attempt().catch((error) => (error instanceof LinkLost ? attempt() : Promise.reject(error)));
}

/**
 * @param {string} address
 * @param {File} file
 * @param {Progress} progress
 * @returns {Promise<string>} What the rig says to it.
 */
export async function sendFile(address, file, progress) {
  let answer = await announce(address, file);
  for (let sent = 0; answer.kind === 'more'; sent += PIECE_BYTES) {
    progress(sent / file.size);
    const piece = await file.slice(sent, sent + PIECE_BYTES).arrayBuffer();
    answer = await exchange(() => sendBytes(piece));
  }
  return answer.value;
}

/**
 * @param {string} address
 * @param {Progress} progress
 * @returns {Promise<ArrayBuffer[]>}
 */
export async function fetchFile(address, progress) {
  const size = (await exchange(() => send(address))).value;
  const pieces = [];
  for (let received = 0; received < size; received += pieces[pieces.length - 1].byteLength) {
    progress(received / size);
    pieces.push((await exchange(() => send('/care/more'))).value);
  }
  return pieces;
}
