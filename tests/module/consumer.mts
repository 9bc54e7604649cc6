// What a user of the package might write. It is checked, not run.

import { Circuit, CircuitError, compile, memoryBytes, type Knob, type Options } from 'reedbar-circuit';

const wasm: WebAssembly.Module = await compile();
const options: Options = { oversampling: 8, watch: true };
try {
  const circuit = new Circuit(wasm, '', 48000, options);
  const knobs: readonly Knob[] = circuit.knobs;
  circuit.setKnob(knobs[0].name, circuit.volts('out') + circuit.restingVolts('out') + memoryBytes(wasm));
  circuit.process(new Float32Array(1), { out: new Float32Array(1) });
  // @ts-expect-error A block is a Float32Array.
  circuit.process([0]);
  // @ts-expect-error There is no such factor.
  new Circuit(wasm, '', 48000, { oversampling: 3 });
  circuit.free();
} catch (error) {
  if (error instanceof CircuitError) console.log(error.line.toFixed(), error.cause.trim());
}
