// The audio thread. It hears from the worker, and from the page only what MIDI devices play.

import { AudioSide, PERIOD_FRAMES } from './audio.js';

/** @type {any} TypeScript has no library for a worklet's globals. */
const { AudioWorkletProcessor, registerProcessor, sampleRate } = globalThis;

/** The only clock here counts milliseconds, so the load is a mean of many periods. */
const LOAD_PERIODS = 256;

class Reedbar extends AudioWorkletProcessor {
  /** @param {{processorOptions: {module: WebAssembly.Module}}} options */
  constructor({ processorOptions: { module } }) {
    super();
    this.periods = this.busyMs = 0;
    this.port.onmessage = (/** @type {MessageEvent} */ { data, ports }) => {
      if (ports.length > 0) this.listenTo(ports[0], module);
      else this.side?.midi.push(data);
    };
  }

  /**
   * @param {MessagePort} worker
   * @param {WebAssembly.Module} module
   */
  listenTo(worker, module) {
    this.worker = worker;
    worker.onmessage = ({ data }) => {
      if (this.side) this.side.packets.push(data);
      else this.side = new AudioSide(module, data.addresses, data.engine);
    };
  }

  /**
   * @param {Float32Array[][]} inputs
   * @param {Float32Array[][]} outputs
   */
  process(inputs, outputs) {
    if (!this.side || !this.worker) return true;
    const startMs = Date.now();
    const report = this.side.render(inputs[0][0], outputs[0][0], outputs[0][1]);
    this.busyMs += Date.now() - startMs;
    if (report) this.worker.postMessage(report, [report.buffer]);
    if (++this.periods === LOAD_PERIODS) {
      this.worker.postMessage((this.busyMs * sampleRate) / (1000 * LOAD_PERIODS * PERIOD_FRAMES));
      this.periods = this.busyMs = 0;
    }
    return true;
  }
}

registerProcessor('reedbar', Reedbar);
