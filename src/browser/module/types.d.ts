/**
 * Compiles the simulator: by default the `circuit.wasm` beside this module. An AudioWorklet cannot do this, so give it
 * the result in `processorOptions`.
 */
export function compile(bytes?: BufferSource): Promise<WebAssembly.Module>;

/** The size of the memory that this thread's circuits of that module share. What they free is used again. */
export function memoryBytes(wasm: WebAssembly.Module): number;

export interface Options {
  /** The text's name in messages. One that ends in `.ped` is never read as SPICE. */
  file?: string;
  /** The node where the audio enters, in place of what the text says or suggests. */
  input?: string;
  /** The same for where it leaves. */
  output?: string;
  /** In place of the text's. A linear circuit gets 1. */
  oversampling?: 1 | 2 | 4 | 8;
  /** With `false` the circuit runs faster, and has no `volts()` and no traces. */
  watch?: boolean;
}

export interface Knob {
  readonly name: string;
  /** Where the text has it, from 0 to 1. */
  readonly position: number;
  /** A switch is closed from 0.5. */
  readonly isSwitch: boolean;
}

/** A text or a rate that cannot be used. */
export class CircuitError extends Error {
  constructor(message: string, line: number, column: number, cause: string);
  /** Counts from 1, and is 0 where no one line is at fault. */
  readonly line: number;
  readonly column: number;
  /** The message without its place. */
  readonly cause: string;
}

/** One unit of audio is one volt. A node or a knob that the circuit lacks is a RangeError. */
export class Circuit {
  /**
   * Reads a netlist or a SPICE deck, and starts at its operating point.
   * @throws {CircuitError}
   */
  constructor(wasm: WebAssembly.Module, text: string | Uint8Array, sampleRate: number, options?: Options);

  readonly title: string;
  readonly knobs: readonly Knob[];
  readonly nodes: readonly string[];
  /** The node whose voltage `process()` gives. */
  readonly output: string;
  readonly warnings: readonly string[];
  readonly oversampling: number;
  readonly latencyFrames: number;

  /** How often the solver has failed and gone back to rest. */
  get faults(): number;

  /**
   * Replaces the input's volts with the output's, bias included and with no limiter. Any length will do.
   * @param traces For up to 16 nodes by name, an array as long as the block, which gets the node's volts.
   */
  process(block: Float32Array, traces?: Readonly<Record<string, Float32Array>>): void;

  /** Turns a knob, given by its name or its index in `knobs`, to a position from 0 to 1. It glides there. */
  setKnob(knob: string | number, position: number): void;

  /** A node's voltage at the last frame. */
  volts(node: string): number;

  /** A node's voltage with no input, at the knobs of the last `reset()`. */
  restingVolts(node: string): number;

  /** Goes back to rest, with the knobs at once where they were last set. */
  reset(): void;

  /** Gives its memory back now, and not when it is collected. Any later use throws, but for another `free()`. */
  free(): void;
}
