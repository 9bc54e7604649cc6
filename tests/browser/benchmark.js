// The WebAssembly engine's cost beside the native one's, in long tails, and while a part arrives.
//
//   node tests/browser/benchmark.js      after scripts/build and scripts/browser --build-only

import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PERIOD_FRAMES } from '../../src/page/browser/audio.js';
import { BothSides, EVERY_OTHER_UNIT, midiFile, RATE, REEDBAR, scratch } from './support/both-sides.js';

const SECONDS = 24;
const TAIL_SECONDS = 60;
const STRETCH_SECONDS = 10;
const RUNS = 3;

/** @type {[string, Record<string, number>][]} */
const SOUNDS = [['Clean DI', {}], ['Blackface Combo', {}], ['Fusion Lead', EVERY_OTHER_UNIT]];

/** Ten keys, struck again each second. @param {number} seconds */
const chords = (seconds) => midiFile(Array.from({ length: 10 * seconds }, (_, index) => {
  const [ms, key] = [1000 * Math.floor(index / 10), 36 + 5 * (index % 10)];
  return [[ms, 0x90, key, 100], [ms + 990, 0x80, key, 64]];
}).flat());

const [left, right, input] = Array.from({ length: 3 }, () => new Float32Array(PERIOD_FRAMES));

/** @param {() => void} work */
function cpuSeconds(work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

/**
 * The share of a core that the worklet's whole period takes.
 * @param {BothSides} sides
 * @param {number} seconds
 */
const share = (sides, seconds) => cpuSeconds(() => {
  for (let frame = 0; frame < seconds * RATE; frame += PERIOD_FRAMES) sides.audio.render(input, left, right);
}) / seconds;

/** @param {() => number} measure */
const least = (measure) => Math.min(...Array.from({ length: RUNS }, measure));
const percent = (/** @type {number} */ value) => `${(100 * value).toFixed(2)} %`;

/**
 * The differences leave out the start, the tail and the writing of the file.
 * @param {string} preset
 * @param {Record<string, number>} values
 */
function nativeShare(preset, values) {
  const silence = (/** @type {number} */ seconds) => midiFile([[1000 * seconds, 0x80, 60, 64]]);
  const files = [chords(1 + SECONDS), chords(1), silence(1 + SECONDS), silence(1)];
  const [long, short, longSilence, shortSilence] = files.map((file) => least(() => {
    writeFileSync(join(scratch, 'in.mid'), file);
    const command = [REEDBAR, 'render', 'in.mid', 'out.wav', '--state-dir', '.', '--preset', preset,
      ...Object.entries({ ...values, limiter: 1 }).flatMap(([id, value]) => ['--set', `${id}=${value}`])];
    const timed = ['-c', '"$@" >/dev/null && times', '-', ...command];
    const { stdout } = spawnSync('bash', timed, { cwd: scratch, encoding: 'utf8' });
    return [...stdout.split('\n')[1].matchAll(/m([\d.]+)s/g)].reduce((sum, [, time]) => sum + Number(time), 0);
  }));
  return (long - short - (longSilence - shortSilence)) / SECONDS;
}

/** @param {string} preset @param {Record<string, number>} values */
function sidesWith(preset, values) {
  const sides = new BothSides();
  sides.send('/preset/load', preset);
  sides.set(values);
  return sides;
}

for (const [preset, values] of SOUNDS) {
  const sides = sidesWith(preset, values);
  sides.call('cue_midi', 'chords', chords(SECONDS));
  const [ours, theirs] = [least(() => (sides.call('play'), share(sides, SECONDS))), nativeShare(preset, values)];
  console.log(`${preset}: ${percent(ours)} of a core, native ${percent(theirs)}: ${(ours / theirs).toFixed(2)} times`);
}

for (const [preset, values] of SOUNDS) {
  const sides = sidesWith(preset, values);
  sides.send('/cc', 64, 127);
  for (const key of [33, 60, 96]) sides.send('/note_on', key, 120);
  const shares = Array.from({ length: TAIL_SECONDS / STRETCH_SECONDS }, () => {
    let sum = 0;
    for (let tenth = 0; tenth < 10 * STRETCH_SECONDS; ++tenth) {
      sides.set({ velocity_max: 126 + (tenth % 2) }); // Or the chain would idle before its states became denormal.
      sum += share(sides, 0.1);
    }
    return percent(sum / (10 * STRETCH_SECONDS));
  });
  console.log(`${preset}, each ${STRETCH_SECONDS} s of a tail: ${shares.join(', ')}`);
}

const sides = new BothSides();
sides.call('upload', 'echo.ped', readFileSync('presets/circuits/echo.ped'));
const compileSeconds = cpuSeconds(() => sides.send('/circuit/load', 'echo'));
const periods = [];
while (sides.audio.packets.length > 0) periods.push(cpuSeconds(() => sides.audio.render(input, left, right)));
console.log(`An echo compiles in ${(1000 * compileSeconds).toFixed(0)} ms, and arrives in periods of`,
  periods.map((seconds) => (1000 * seconds).toFixed(2)).join(', '), 'ms');
