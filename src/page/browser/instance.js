// Starts the WebAssembly module, which needs no more of a system than a clock.

const WASI_NO_SUCH_CALL = 52;

/** @typedef {{memory: WebAssembly.Memory} & Record<string, any>} Exports */

/**
 * @param {WebAssembly.Module} module
 * @param {(channel: number, bytes: Uint8Array) => void} give The bytes last only as long as the call.
 * @param {() => number} nowMs By which circuits are timed, too.
 * @returns {Exports}
 */
export function instantiate(module, give, nowMs = () => performance.now()) {
  /** @type {Record<string, Record<string, Function>>} */
  const imports = {};
  const view = () => new DataView(exports.memory.buffer);
  /** @type {Record<string, Function>} */
  const known = {
    give: (/** @type {number} */ channel, /** @type {number} */ start, /** @type {number} */ size) => (
      give(channel, new Uint8Array(exports.memory.buffer, start, size))),
    clock_time_get(/** @type {number} */ _clock, /** @type {bigint} */ _precision, /** @type {number} */ result) {
      view().setBigUint64(result, BigInt(Math.round(nowMs() * 1e6)), true);
      return 0;
    },
    environ_sizes_get(/** @type {number} */ count, /** @type {number} */ bytes) {
      for (const result of [count, bytes]) view().setUint32(result, 0, true);
      return 0;
    },
    environ_get: () => 0,
    proc_exit() {
      throw new Error('the engine gave up');
    },
  };
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    (imports[from] ??= {})[name] = known[name] ?? (() => WASI_NO_SUCH_CALL);
  }
  const exports = /** @type {Exports} */ (new WebAssembly.Instance(module, imports).exports);
  return exports;
}
