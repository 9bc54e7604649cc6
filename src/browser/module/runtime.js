// One instance of circuit.wasm. It uses nothing that an AudioWorklet lacks, such as TextEncoder.

/**
 * @typedef {object} Exports As in exports.cpp.
 * @property {WebAssembly.Memory} memory
 * @property {() => void} _initialize
 * @property {(bytes: number) => number} allocate
 * @property {(address: number) => void} release
 * @property {() => number} blockFrames
 * @property {() => number} maxTraces
 * @property {() => number} blocks
 * @property {(...args: number[]) => number} create
 * @property {(handle: number) => void} destroy
 * @property {(index: number, node: number) => void} setTrace
 * @property {(handle: number, frames: number, traceCount: number) => void} process
 * @property {(handle: number, knob: number, position: number) => void} setKnob
 * @property {(handle: number) => void} reset
 * @property {(handle: number) => number} faults
 * @property {(handle: number, node: number) => number} volts
 * @property {(handle: number, node: number) => number} restingVolts
 */

const WASI_NOT_SUPPORTED = 52;
const refuse = () => WASI_NOT_SUPPORTED;

/** The C library links these, but the simulator has no use for files. */
const IMPORTS = {
  env: { emscripten_notify_memory_growth() {} },
  wasi_snapshot_preview1: { fd_close: refuse, fd_seek: refuse, fd_write: refuse },
};

/** @param {string} text */
export function utf8(text) {
  const escaped = encodeURIComponent(text.replace(/\p{Surrogate}/gu, '\uFFFD'));
  return Uint8Array.from(escaped.match(/%..|./g) ?? [], (unit) => (
    unit.length > 1 ? parseInt(unit.slice(1), 16) : unit.charCodeAt(0)));
}

export class Runtime {
  /** @type {WeakMap<WebAssembly.Module, Runtime>} */
  static #all = new WeakMap();

  /** @param {WebAssembly.Module} wasm */
  static of(wasm) {
    const runtime = Runtime.#all.get(wasm) ?? new Runtime(wasm);
    Runtime.#all.set(wasm, runtime);
    return runtime;
  }

  #blocks = new Float32Array(0);

  /** @param {WebAssembly.Module} wasm */
  constructor(wasm) {
    this.exports = /** @type {Exports} */ (new WebAssembly.Instance(wasm, IMPORTS).exports);
    this.exports._initialize();
    this.blockFrames = this.exports.blockFrames();
    this.maxTraces = this.exports.maxTraces();
    this.forgotten = new FinalizationRegistry(this.exports.destroy);
  }

  /** The block of audio, and then one for each trace. */
  get blocks() {
    // A view becomes empty when the memory grows.
    if (this.#blocks.length === 0) {
      const { memory, blocks } = this.exports;
      this.#blocks = new Float32Array(memory.buffer, blocks(), (1 + this.maxTraces) * this.blockFrames);
    }
    return this.#blocks;
  }

  /**
   * Calls a function that takes strings and gives JSON.
   * @param {Uint8Array[]} strings
   * @param {(...addresses: number[]) => number} call
   */
  ask(strings, call) {
    const { allocate, release, memory } = this.exports;
    const addresses = strings.map(({ length }) => allocate(length + 1));
    try {
      if (addresses.includes(0)) throw new RangeError('out of memory');
      strings.forEach((bytes, i) => new Uint8Array(memory.buffer, addresses[i], bytes.length + 1).fill(0).set(bytes));
      const address = call(...addresses);
      const answer = new Uint8Array(memory.buffer, address);
      const letters = Array.from(answer.subarray(0, answer.indexOf(0)), (code) => String.fromCharCode(code));
      return JSON.parse(letters.join(''));
    } finally {
      for (const address of addresses) release(address);
    }
  }
}
