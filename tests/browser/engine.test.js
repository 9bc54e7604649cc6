// The WebAssembly engine against the native one, and what passes between its two memories.

import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import {
  BothSides, errorDb, EVERY_OTHER_UNIT, levelDb, midiFile, native, PASSAGE, RATE, samplesOf, samplesOfWav, scratch,
} from './support/both-sides.js';

const SECONDS = 3.2;
const DECK = '* Clipper\nVin in 0 AC 1\nE1 big 0 in 0 20\nR1 big out 10k\nD1 out 0 d\nD2 0 out d\n.model d D\n.end\n';
const CHORD = midiFile([[0, 0x90, 48, 100], [0, 0x90, 64, 100], [1900, 0x80, 48, 64], [1900, 0x80, 64, 64]]);

/** @param {string[]} flags */
function nativePassage(...flags) {
  const [midi, wav] = [join(scratch, 'passage.mid'), join(scratch, 'passage.wav')];
  writeFileSync(midi, PASSAGE);
  native('render', midi, wav, '--state-dir', scratch, ...flags);
  return samplesOfWav(readFileSync(wav));
}

/**
 * @param {import('node:test').TestContext} context
 * @param {BothSides} sides
 * @param {Float32Array} reference
 */
function holdTo(context, sides, reference) {
  sides.call('cue_midi', 'passage.mid', PASSAGE);
  sides.call('play');
  sides.settle();
  assert.ok(levelDb(reference) > -50);
  // At its end the live one takes the score's controllers back.
  for (const [way, heard] of Object.entries({ live: sides.play(2), saved: sides.bounce(SECONDS) })) {
    const error = errorDb(heard.subarray(0, reference.length), reference);
    context.diagnostic(`${way}: ${error.toFixed(1)} dB`);
    assert.ok(error < -80, `${way}, it is ${error} dB off`);
  }
}

test('a passage through every unit is within −80 dB of the native engine’s', (context) => {
  const sides = new BothSides();
  sides.send('/preset/load', 'Fusion Lead');
  sides.set(EVERY_OTHER_UNIT);
  for (const { power } of JSON.parse(sides.control.text('table'))) {
    if (power) assert.notEqual(sides.told.get(`/param/${power}`)?.[0], 0, `${power} is off`);
  }
  const assignments = Object.entries(EVERY_OTHER_UNIT).flatMap(([id, value]) => ['--set', `${id}=${value}`]);
  holdTo(context, sides, nativePassage('--preset', 'Fusion Lead', ...assignments));
});

test('so is one through a part of each kind, made in the other memory', (context) => {
  const [circuit, scale, cabinet] = ['clipper.cir', 'stretched.scl', 'box.wav'].map((name) => join(scratch, name));
  writeFileSync(circuit, DECK);
  writeFileSync(scale, 'Stretched\n1\n101.5\n');
  writeFileSync(join(scratch, 'blip.mid'), midiFile([[0, 0x90, 90, 127], [10, 0x80, 90, 64]]));
  native('render', join(scratch, 'blip.mid'), cabinet, '--state-dir', scratch);
  const sides = new BothSides();
  const flags = Object.entries({ circuit, cabinet, scale, voicing: 'presets/voicing-200a.toml' })
    .flatMap(([kind, path]) => {
      sides.call('upload', basename(path), readFileSync(path));
      sides.send(`/${kind}/load`, basename(path));
      return [`--${kind}`, path];
    });
  holdTo(context, sides, nativePassage(...flags, '--preset', '0', '--set', 'limiter=1'));
});

test('and one through three of the library’s larger pedals', (context) => {
  const preset = join(scratch, 'large.toml');
  writeFileSync(preset, 'circuit_file = "sustain-fuzz"\ncircuit_b_file = "vibe"\ncircuit_c_file = "jfet-phaser"\n'
  + '[parameters]\ncircuit = 1\ncircuit_b = 1\ncircuit_c = 1');
  const sides = new BothSides(new Map([['browser/presets/large.toml', readFileSync(preset)]]));
  sides.send('/preset/load', 'large');
  holdTo(context, sides, nativePassage('--preset', preset, '--set', 'limiter=1'));
});

test('each library pedal plays in the worklet as it does where it was made', () => {
  const sides = new BothSides();
  const pedals = sides.told.get('/circuit/library')?.filter((_, index) => index % 2 === 0) ?? [];
  assert.ok(pedals.length > 15);
  const tone = (/** @type {number} */ frame) => 0.1 * Math.sin((2 * Math.PI * 220 * frame) / RATE);
  for (const pedal of pedals) {
    sides.call('put', `browser/presets/${pedal}.toml`, `circuit_file = "${pedal}"\n[parameters]\ncircuit = 1`);
    sides.send('/preset/list');
    sides.send('/preset/load', pedal);
    sides.send('/panic');
    sides.settle();
    const live = sides.play(0.128, tone);
    sides.call('start_bounce');
    const input = new Uint8Array(Float32Array.from({ length: live.length / 2 }, (_, frame) => tone(frame)).buffer);
    const late = live.length / 2; // After the last pedal's fall.
    const saved = samplesOf(sides.call('bounce', '', input));
    const error = errorDb(live.subarray(late), saved.subarray(late));
    assert.ok(error < -80, `${pedal} is ${error} dB off`);
  }
});

test('compiling and sending circuits changes not one sample of a note, and leaves no memory behind', () => {
  const [quiet, busy] = [new BothSides(), new BothSides()];
  for (const sides of [quiet, busy]) {
    sides.call('open_link', '', '{"format": 1, "preset": "[parameters]"}'); // The defaults, as in those presets.
    sides.call('cue_midi', 'chord.mid', CHORD);
    sides.call('play');
    sides.settle();
  }
  /** @type {number[]} */
  const memory = [];
  let partBytes = 0;
  for (let round = 0; round < 60; ++round) {
    const name = `echo ${round % 2}`;
    busy.call('put', `browser/circuits/${name}.ped`, readFileSync('presets/circuits/echo.ped'));
    const preset = `circuit_file = "${name}"\n[parameters]\ncircuit = 1\ncircuit_on = 0`;
    busy.call('put', `browser/presets/${name}.toml`, preset);
    busy.send('/preset/list');
    busy.send('/preset/load', name);
    assert.deepEqual(busy.told.get('/circuit/current'), [name, round + 1]);
    partBytes = busy.audio.packets.reduce((sum, { bytes }) => sum + bytes.length, 0);
    do assert.deepEqual(busy.play(0.024), quiet.play(0.024));
    while (busy.audio.packets.length > 0);
    memory.push(busy.control['exports'].memory.buffer.byteLength);
  }
  assert.ok(levelDb(quiet.play(0.024)) > -70);
  assert.ok(partBytes > 100_000 && memory[59] - memory[10] < 5 * partBytes, `${partBytes} a part, in ${memory}`);
});

test('a file that is stopped in a fade-out leaves the piano as loud as it was, and nothing in the take', () => {
  const sides = new BothSides();
  sides.set({ trem_depth: 0, midi_volume: 1 });
  const fade = midiFile([[0, 0x90, 60, 100], [5, 0xb0, 11, 0], [5, 0xb0, 7, 0], [9000, 0x80, 60, 64]]);
  sides.call('cue_midi', 'fade.mid', fade);
  sides.call('play');
  sides.play(0.2);
  assert.equal(sides.control.text('playing'), 'yes');
  sides.call('stop');
  sides.play(0.5);
  assert.equal(sides.control.text('playing'), '');
  assert.throws(() => sides.call('take'), /nothing has been played/);
  const fresh = new BothSides();
  fresh.set({ trem_depth: 0 });
  const [after, usual] = [sides, fresh].map((each) => (each.send('/note_on', 67, 100), levelDb(each.play(0.3))));
  assert.ok(Math.abs(after - usual) < 0.5, `${after} and ${usual} dBFS`);
});

test('input that is no number, or far too loud, comes out finite and under full scale', () => {
  const sides = new BothSides();
  sides.set({ reverb_mix: 0.5 });
  const heard = sides.play(0.2, (frame) => [NaN, Infinity, -1e30, 1e-40][frame % 4]);
  assert.ok(heard.every((sample) => Math.abs(sample) <= 1));
  assert.ok(levelDb(heard) > -40);
});
