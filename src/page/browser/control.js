// The stage in WebAssembly: see src/browser/worker_exports.cpp.

import { instantiate } from './instance.js';

/** @typedef {Uint8Array<ArrayBuffer>} Bytes */

/**
 * @typedef {object} Packet For the audio side.
 * @property {Bytes} bytes
 * @property {number} memoryBytes How much memory it may speak of.
 */

/**
 * @typedef {object} Listeners
 * @property {(frame: string) => void} frame
 * @property {(packet: Packet) => void} packet
 * @property {(path: string, bytes?: Bytes) => void} file Without bytes, it is removed.
 * @property {(line: string) => void} warning
 */

/** Bad input, with its cause. Any other error means that the module has stopped. */
export class Refusal extends Error {}

const encoder = new TextEncoder();
const decoder = new TextDecoder();

export class Control {
  /**
   * @param {WebAssembly.Module} module
   * @param {Listeners} listeners
   * @param {() => number} [nowMs]
   */
  constructor(module, listeners, nowMs) {
    /** @private */
    this.answer = new Uint8Array();
    /** @type {((bytes: Uint8Array) => void)[]} In the order of script::Channel. */
    const channels = [
      (bytes) => (this.answer = bytes.slice()),
      (bytes) => listeners.frame(decoder.decode(bytes)),
      (bytes) => listeners.packet({ bytes: bytes.slice(), memoryBytes: bytes.buffer.byteLength }),
      (bytes) => listeners.file(decoder.decode(bytes.subarray(0, bytes.indexOf(0))), bytes.slice(bytes.indexOf(0) + 1)),
      (bytes) => listeners.file(decoder.decode(bytes)),
      (bytes) => listeners.warning(decoder.decode(bytes)),
    ];
    /** @private */
    this.exports = instantiate(module, (channel, bytes) => channels[channel](bytes), nowMs);
    this.exports._initialize();
  }

  /**
   * @param {string} verb
   * @param {string | number} name
   * @param {string | Uint8Array} contents
   * @returns {Bytes}
   */
  call(verb, name = '', contents = '') {
    [verb, String(name), contents].forEach((argument, index) => {
      const bytes = typeof argument === 'string' ? encoder.encode(argument) : argument;
      const start = this.exports.argument(index, bytes.length);
      new Uint8Array(this.exports.memory.buffer).set(bytes, start);
    });
    if (!this.exports.call()) throw new Refusal(decoder.decode(this.answer));
    return this.answer;
  }

  /** @param {Parameters<Control['call']>} args */
  text(...args) {
    return decoder.decode(this.call(...args));
  }
}
