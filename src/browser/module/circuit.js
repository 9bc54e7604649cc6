// Reedbar's circuit simulator for a page or an AudioWorklet. types.d.ts describes it.

import { Runtime, utf8 } from './runtime.js';

/** @import * as Types from './types.js' */

/** @type {typeof Types.compile} */
export async function compile(bytes) {
  if (bytes) return WebAssembly.compile(bytes);
  const response = await fetch(new URL('circuit.wasm', import.meta.url));
  if (!response.ok) throw new Error(`cannot fetch ${response.url}: status ${response.status}`);
  return WebAssembly.compile(await response.arrayBuffer());
}

/** @type {typeof Types.memoryBytes} */
export const memoryBytes = (wasm) => Runtime.of(wasm).exports.memory.buffer.byteLength;

/** @implements {Types.CircuitError} */
export class CircuitError extends Error {
  /**
   * @param {string} message
   * @param {number} line
   * @param {number} column
   * @param {string} cause
   */
  constructor(message, line, column, cause) {
    super(message);
    this.name = 'CircuitError';
    this.line = line;
    this.column = column;
    this.cause = cause;
  }
}

/**
 * An exact match comes first, and then one in another case.
 * @param {string} kind
 * @param {string[]} names An empty one cannot be asked for.
 * @param {string} name
 */
function indexOf(kind, names, name) {
  let index = names.indexOf(name);
  if (index < 0) index = names.findIndex((known) => known.toLowerCase() === String(name).toLowerCase());
  if (index >= 0 && name) return index;
  throw new RangeError(`the circuit has no ${kind} '${name}'; it has ${names.filter(Boolean).join(', ') || 'none'}`);
}

/** @implements {Types.Circuit} */
export class Circuit {
  #runtime;
  #handle = 0;
  #watches;
  /** @type {string[]} */
  #nodeNames;
  /** @type {string[]} */
  #knobNames;

  /**
   * @param {WebAssembly.Module} wasm
   * @param {string | Uint8Array} text
   * @param {number} sampleRate
   * @param {Types.Options} options
   */
  constructor(wasm, text, sampleRate, { file = 'netlist', input = '', output = '', oversampling, watch = true } = {}) {
    if (typeof text !== 'string' && !(text instanceof Uint8Array)) throw new TypeError('give a string or a Uint8Array');
    const runtime = this.#runtime = Runtime.of(wasm);
    const bytes = typeof text === 'string' ? utf8(text) : text;
    const made = runtime.ask([bytes, ...[file, input, output].map(utf8)], (address, ...names) => (
      runtime.exports.create(address, bytes.length, ...names, sampleRate, oversampling ?? 0, watch ? 1 : 0)));
    if (made.fault) throw new CircuitError(made.fault.message, made.fault.line, made.fault.column, made.fault.cause);
    runtime.forgotten.register(this, made.handle, this);
    this.#handle = made.handle;
    this.#watches = watch;
    this.#nodeNames = made.nodeNames;
    this.title = String(made.title);
    this.knobs = /** @type {Types.Knob[]} */ (made.knobs);
    this.#knobNames = this.knobs.map(({ name }) => name);
    this.nodes = this.#nodeNames.filter(Boolean);
    this.output = String(made.output);
    this.warnings = /** @type {string[]} */ (made.warnings);
    this.oversampling = Number(made.oversampling);
    this.latencyFrames = Number(made.latencyFrames);
  }

  get #exports() {
    if (this.#handle === 0) throw new Error('the circuit has been freed');
    return this.#runtime.exports;
  }

  /** @param {string} name */
  #watchedNode(name) {
    if (!this.#watches) throw new Error('the circuit was made with watch: false');
    return indexOf('node', this.#nodeNames, name);
  }

  get faults() {
    return this.#exports.faults(this.#handle) >>> 0;
  }

  /**
   * It copies in loops, since a subarray would be garbage for the audio thread to collect.
   * @type {Types.Circuit['process']}
   */
  process(block, traces) {
    const exports = this.#exports;
    const { blocks, blockFrames, maxTraces } = this.#runtime;
    let count = 0;
    for (const name in traces) {
      if (count === maxTraces) throw new RangeError(`at most ${maxTraces} nodes can be traced at once`);
      if (traces[name].length < block.length) throw new RangeError(`the trace of '${name}' is shorter than the block`);
      exports.setTrace(count++, this.#watchedNode(name));
    }
    for (let done = 0; done < block.length; done += blockFrames) {
      const frames = Math.min(blockFrames, block.length - done);
      for (let i = 0; i < frames; ++i) blocks[i] = block[done + i];
      exports.process(this.#handle, frames, count);
      for (let i = 0; i < frames; ++i) block[done + i] = blocks[i];
      let start = 0;
      for (const name in traces) {
        const trace = traces[name];
        start += blockFrames;
        for (let i = 0; i < frames; ++i) trace[done + i] = blocks[start + i];
      }
    }
  }

  /** @type {Types.Circuit['setKnob']} */
  setKnob(knob, position) {
    const names = this.#knobNames;
    const index = typeof knob === 'number' && knob in names ? knob : indexOf('knob', names, String(knob));
    if (Number.isNaN(Number(position))) throw new RangeError('a knob\'s position must be a number from 0 to 1');
    this.#exports.setKnob(this.#handle, index, position);
  }

  /** @param {string} node */
  volts(node) {
    return this.#exports.volts(this.#handle, this.#watchedNode(node));
  }

  /** @param {string} node */
  restingVolts(node) {
    return this.#exports.restingVolts(this.#handle, indexOf('node', this.#nodeNames, node));
  }

  reset() {
    this.#exports.reset(this.#handle);
  }

  free() {
    this.#runtime.forgotten.unregister(this);
    this.#runtime.exports.destroy(this.#handle);
    this.#handle = 0;
  }
}
