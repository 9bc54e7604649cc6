// A sound in the address's fragment, which no server is sent: see src/browser/shared_sound.hpp.

import { on } from '../connection.js';
import { find } from '../dom.js';
import { USER_FILE } from '../netlists.js';
import { rig } from '../rig.js';
import { ask, attempt } from './host.js';

const PREFIX = '#sound=';
const MAX_LINK_CHARACTERS = 64 * 1024;
const MAX_SOUND_BYTES = 512 * 1024;
/** Deflate makes at most a thousand times as much of a piece. */
const INFLATED_PIECE_BYTES = 256;

const field = find('link-text', HTMLInputElement);

export const linkedSound = () => (location.hash.startsWith(PREFIX) ? location.hash.slice(PREFIX.length) : undefined);

/** @param {Uint8Array<ArrayBuffer>} sound */
async function pack(sound) {
  const stream = new Blob([sound]).stream().pipeThrough(new CompressionStream('deflate'));
  const packed = await new Response(stream).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(''));
  return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

/**
 * @param {string} text
 * @returns {Promise<Uint8Array | undefined>} Nothing if it is too large.
 */
async function unpack(text) {
  if (text.length > MAX_LINK_CHARACTERS) return undefined;
  const packed = Uint8Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (byte) => byte.charCodeAt(0));
  const reader = new ReadableStream({
    start(stream) {
      for (let at = 0; at < packed.length; at += INFLATED_PIECE_BYTES) {
        stream.enqueue(packed.subarray(at, at + INFLATED_PIECE_BYTES));
      }
      stream.close();
    },
  }).pipeThrough(new DecompressionStream('deflate')).getReader();
  const sound = new Uint8Array(MAX_SOUND_BYTES);
  for (let size = 0; ;) {
    const { value } = await reader.read();
    if (!value) return sound.slice(0, size);
    if (size + value.length > sound.length) return reader.cancel().then(() => undefined);
    sound.set(value, size);
    size += value.length;
  }
}

/** @param {string} text */
export async function openLink(text) {
  try {
    const sound = await unpack(text).catch(() => Promise.reject(new Error('it is damaged or cut short')));
    if (!sound) throw new Error('it is larger than any sound');
    await ask('open_link', '', sound);
  } catch (error) {
    throw new Error(`The link did not open: ${/** @type {Error} */ (error).message}`, { cause: error });
  }
}

/** @param {boolean} usesCabinetFile */
async function share(usesCabinetFile) {
  const text = await pack(await ask('link'));
  if (text.length > MAX_LINK_CHARACTERS) throw new Error('These netlists are too long for a link. Send a backup.');
  field.value = new URL(PREFIX + text, location.href).href;
  const leftOut = [usesCabinetFile && 'impulse response', rig.files.voicing.current.value && 'voicing',
    rig.files.scale.current.value && 'scale'].filter(Boolean);
  find('link-lacks').textContent = leftOut.length > 0 ? `It leaves out your ${leftOut.join(' and ')}.` : '';
  find('link-dialog', HTMLDialogElement).showModal();
  field.select();
}

export function startLinks() {
  let usesCabinetFile = false;
  on('/param/cabinet', (choice) => (usesCabinetFile = choice === USER_FILE));
  find('share').onclick = () => attempt(() => share(usesCabinetFile));
  find('copy-link').onclick = () => attempt(() => navigator.clipboard.writeText(field.value));
}
