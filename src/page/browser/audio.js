// The engine in WebAssembly, in a memory of its own: see src/browser/mirror.hpp and worklet_exports.cpp.

import { instantiate } from './instance.js';

/** @import { Packet } from './control.js' */
/** @typedef {Record<'side' | 'mailbox' | 'outbox' | 'input' | 'left' | 'right', number>} Addresses */
/** @typedef {[device: number, message: number, size: number, roles: number]} DeviceMidi */

export const PERIOD_FRAMES = 128;
const PAGE_BYTES = 64 * 1024;
/** Pages cost nothing until they are written, and with these to spare the memory seldom grows under a note. */
const SPARE_BYTES = 64 * 1024 * 1024;
/** The rest waits for the next period. */
const BYTES_A_PERIOD = 96 * 1024;

export class AudioSide {
  /**
   * @param {WebAssembly.Module} module
   * @param {Addresses} addresses
   * @param {Packet[]} engine The packets that bring it.
   */
  constructor(module, addresses, engine) {
    this.exports = instantiate(module, () => {});
    this.addresses = addresses;
    /** @type {Packet[]} */
    this.packets = [];
    /** @type {DeviceMidi[]} */
    this.midi = [];
    this.views = this.grow(engine[engine.length - 1].memoryBytes);
    for (const packet of engine) this.receive(packet);
  }

  /** @private @param {number} bytes */
  grow(bytes) {
    const { memory } = this.exports;
    const most = 1024 ** 3;
    memory.grow((Math.min(most, bytes + SPARE_BYTES) - memory.buffer.byteLength) / PAGE_BYTES);
    const floats = (/** @type {number} */ start) => new Float32Array(memory.buffer, start, PERIOD_FRAMES);
    const { input, left, right } = this.addresses;
    return { bytes: new Uint8Array(memory.buffer), input: floats(input), left: floats(left), right: floats(right) };
  }

  /** @private @param {Packet} packet */
  receive({ bytes, memoryBytes }) {
    if (memoryBytes > this.views.bytes.length) this.views = this.grow(memoryBytes);
    this.views.bytes.set(bytes, this.addresses.mailbox);
    this.exports.receive(this.addresses.side, this.addresses.mailbox, bytes.length);
    return bytes.length;
  }

  /**
   * Renders a period.
   * @param {Float32Array | undefined} input
   * @param {Float32Array} left
   * @param {Float32Array} right
   * @returns {Uint8Array<ArrayBuffer> | undefined} A report for the control side, now and then.
   */
  render(input, left, right) {
    const { exports, addresses: { side, outbox } } = this;
    for (let taken = 0; this.packets.length > 0 && taken < BYTES_A_PERIOD && exports.has_room(side);) {
      taken += this.receive(/** @type {Packet} */ (this.packets.shift()));
    }
    if (input) this.views.input.set(input);
    else this.views.input.fill(0);
    exports.begin(side);
    if (this.midi.length > 0) for (const event of this.midi.splice(0)) exports.midi(side, ...event);
    const reportBytes = exports.finish(side);
    left.set(this.views.left);
    right.set(this.views.right);
    return reportBytes > 0 ? this.views.bytes.slice(outbox, outbox + reportBytes) : undefined;
  }
}
