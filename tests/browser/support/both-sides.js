// The site's two sides under Node, with the test in place of the worker's and the worklet's clocks.

import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { AudioSide, PERIOD_FRAMES } from '../../../src/page/browser/audio.js';
import { Control } from '../../../src/page/browser/control.js';

export const RATE = 48_000;
export const SITE = resolve('build-browser/site');
export const REEDBAR = resolve(process.env.REEDBAR_BUILD ?? 'build', 'src/reedbar');
export const scratch = mkdtempSync(join(tmpdir(), 'reedbar-browser-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

const module = new WebAssembly.Module(readFileSync(join(SITE, 'browser/reedbar.wasm')));

/** @param {string[]} args */
export const native = (...args) => execFileSync(REEDBAR, args, { encoding: 'utf8', stdio: 'pipe' });

export class BothSides {
  /** @param {Map<string, Uint8Array>} files Those of an earlier visit. */
  constructor(files = new Map()) {
    this.files = files;
    /** Only playing moves the clock, so a busy machine makes no circuit too heavy and changes no order of events. */
    this.nowMs = 1000;
    /** How many of the next looks at the clock each take a millisecond, as on a machine that is too slow. */
    this.slowLooks = 0;
    /** @type {Map<string, any[]>} The last at each address. */
    this.told = new Map();
    /** @type {import('../../../src/page/browser/control.js').Packet[]} */
    this.packets = [];
    this.control = new Control(module, {
      frame: (frame) => {
        const [address, ...args] = JSON.parse(frame);
        this.told.set(address.replace('/reedbar', ''), args);
      },
      packet: (packet) => this.packets.push(packet),
      file: (path, bytes) => (bytes ? files.set(path, bytes) : files.delete(path)),
      warning: () => {},
    }, () => (this.slowLooks-- > 0 ? ++this.nowMs : this.nowMs));
    for (const [path, bytes] of files) this.control.call('put', path, bytes);
    this.audio = new AudioSide(module, JSON.parse(this.control.text('start', RATE)), this.packets.splice(0));
    this.send('/subscribe');
  }

  /** @param {Parameters<Control['call']>} call */
  call(...call) {
    const answer = this.control.call(...call);
    this.control.call('tick');
    this.audio.packets.push(...this.packets.splice(0));
    return answer;
  }

  /**
   * @param {string} address
   * @param {(string | number)[]} args
   */
  send(address, ...args) {
    this.call('command', '', JSON.stringify([`/reedbar${address}`, ...args]));
    const refusal = this.told.get('/error');
    this.told.delete('/error');
    if (refusal) throw new Error(refusal[1]);
  }

  /** @param {Record<string, string | number>} values */
  set(values) {
    for (const [id, value] of Object.entries(values)) this.send(`/param/${id}`, value);
  }

  /** Hands over all that waits, so that the next frame is the first to hear it. */
  settle() {
    for (const packet of this.audio.packets.splice(0)) this.audio['receive'](packet);
  }

  /**
   * @param {number} seconds
   * @param {(frame: number) => number} [input]
   * @returns {Float32Array} Left and right in turn.
   */
  play(seconds, input) {
    const periods = Math.round((seconds * RATE) / PERIOD_FRAMES);
    const heard = new Float32Array(2 * periods * PERIOD_FRAMES);
    const [left, right] = [new Float32Array(PERIOD_FRAMES), new Float32Array(PERIOD_FRAMES)];
    for (let first = 0; first < periods * PERIOD_FRAMES; first += PERIOD_FRAMES) {
      const report = this.audio.render(input && left.map((_, frame) => input(first + frame)), left, right);
      this.nowMs += (1000 * PERIOD_FRAMES) / RATE;
      if (report) this.call('report', '', report);
      left.forEach((sample, frame) => heard.set([sample, right[frame]], 2 * (first + frame)));
    }
    return heard;
  }

  /** @param {number} seconds Of what is cued. */
  bounce(seconds) {
    this.call('start_bounce');
    return samplesOf(this.call('bounce', '', new Uint8Array(4 * Math.round(seconds * RATE))));
  }
}

/** @param {Uint8Array} bytes Of 24 bits each. */
export function samplesOf(bytes) {
  const buffer = Buffer.from(bytes);
  return Float32Array.from({ length: bytes.length / 3 }, (_, index) => buffer.readIntLE(3 * index, 3) / 2 ** 23);
}

/** @param {Buffer} wav */
export const samplesOfWav = (wav) => samplesOf(wav.subarray(wav.indexOf('data') + 8));

/** @param {Float32Array} samples */
export const levelDb = (samples) => 10 * Math.log10(samples.reduce((sum, x) => sum + x * x, 0) / samples.length);

/**
 * The level of the difference, relative to that of the reference.
 * @param {Float32Array} samples
 * @param {Float32Array} reference At least as long.
 */
export const errorDb = (samples, reference) => (
  levelDb(samples.map((sample, index) => sample - reference[index])) - levelDb(reference.subarray(0, samples.length)));

/**
 * A Standard MIDI File at 120 beats a minute.
 * @param {number[][]} events Each is a time in milliseconds, and a message.
 */
export function midiFile(events) {
  const sorted = [...events].sort((a, b) => a[0] - b[0]);
  const track = sorted.flatMap(([ms, ...message], index) => {
    const delay = ms - (sorted[index - 1]?.[0] ?? 0);
    return [0x80 | (delay >> 14), 0x80 | ((delay >> 7) & 0x7f), delay & 0x7f, ...message];
  }).concat(0, 0xff, 0x2f, 0);
  const length = Buffer.alloc(4);
  length.writeUInt32BE(track.length);
  return Buffer.concat([Buffer.from('MThd\0\0\0\x06\0\0\0\x01\x01\xf4MTrk', 'latin1'), length, Buffer.from(track)]);
}

/** Soft and hard notes over the whole range, with the pedal, a bend and expression: 2 s. */
export const PASSAGE = midiFile([
  ...[[36, 110], [55, 60], [64, 90], [79, 127], [91, 40]].flatMap(([key, velocity], index) => (
    [[150 * index, 0x90, key, velocity], [150 * index + 700, 0x80, key, 64]])),
  [400, 0xb0, 64, 127], [900, 0xe0, 0, 70], [1200, 0xb0, 11, 90], [1600, 0xb0, 64, 0], [2000, 0xe0, 0, 64],
]);

/** With Fusion Lead, which has three slots, overdrive, tubes and a cabinet, these switch on all the rest. */
export const EVERY_OTHER_UNIT = {
  trem_depth: 0.5, speaker: 0.6, reverb_mix: 0.3, width: 0.5, pan_depth: 0.5, limiter: 1,
};
