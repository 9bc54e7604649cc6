// The same under Node, whose fetch() reads no files.

import { readFile } from 'node:fs/promises';

export { Circuit, CircuitError, memoryBytes } from './circuit.js';

/** @type {typeof import('./types.js').compile} */
export async function compile(bytes) {
  return WebAssembly.compile(bytes ?? new Uint8Array(await readFile(new URL('circuit.wasm', import.meta.url))));
}
