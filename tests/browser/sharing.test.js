// What a link may carry, and backups between the browser and a rig.

import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { BothSides, native, scratch } from './support/both-sides.js';

const DIVIDER = '.input in\n.output out\nV_IN in 0 AC\nR1 in out 9k\nR2 out 0 1k\n';

/** @param {object} changes */
const linked = (changes = {}) => JSON.stringify({
  format: 1, preset: 'name = "Mine"\ncircuit_file = "Pad"\n[parameters]\ncircuit = 1\nlevel = 6',
  circuit: DIVIDER, circuit_extension: '.ped', ...changes,
});

test('a link switches the limiter on, and writes over none of the user’s circuits', () => {
  const sides = new BothSides();
  sides.set({ limiter: 0, master: -12 });
  sides.call('upload', 'pad.ped', DIVIDER.replace('9k', '1k'));
  for (let twice = 0; twice < 2; ++twice) sides.call('open_link', '', linked());
  assert.deepEqual(['limiter', 'master', 'level'].map((id) => sides.told.get(`/param/${id}`)), [[1], [-12], [6]]);
  assert.deepEqual(sides.told.get('/circuit/list'), ['pad', 'Pad 2']);
  assert.equal(sides.told.get('/circuit/current')?.[0], 'Pad 2');
  assert.equal(sides.told.get('/preset/current')?.[0], 'Mine (link)');
  assert.match(Buffer.from(sides.files.get('browser/circuits/pad.ped') ?? []).toString(), /out 1k/);
});

test('a link that is wrong says why, and changes nothing', () => {
  const sides = new BothSides();
  const before = sides.control.text('link');
  for (const [sound, cause] of /** @type {[string, RegExp][]} */ ([
    ['', /holds no sound/],
    ['['.repeat(100_000), /holds no sound/],
    [' '.repeat(600_000), /larger than any sound/],
    [linked({ format: 2 }), /later Reedbar/],
    [linked({ circuit: 7 }), /lacks its circuit/],
    [linked({ circuit: `${DIVIDER}R3 out` }), /Pad.ped:6/],
    [linked({ circuit: DIVIDER + '#\n'.repeat(100_000) }), /limit/],
    [linked({ circuit: `${DIVIDER}.include ../state.toml` }), /Pad.ped:6/],
    [linked({ preset: '[parameters]\nlimiter = 0' }), /player setting/],
    [linked({ preset: 'circuit_file = "../state"\n[parameters]\ncircuit = 1' }), /not a path/],
  ])) {
    assert.throws(() => sides.call('open_link', '', sound), cause);
    assert.equal(sides.control.text('link'), before);
    assert.equal(sides.files.size, 0);
  }
});

test('a link whose circuit is too heavy is refused, but not one that is slow only at first', () => {
  const sides = new BothSides();
  sides.slowLooks = Infinity;
  assert.throws(() => sides.call('open_link', '', linked()), /too heavy for real time/);
  assert.equal(sides.files.size, 0);
  sides.slowLooks = 400;
  sides.call('open_link', '', linked());
  assert.equal(sides.told.get('/circuit/current')?.[0], 'Pad');
});

test('a link holds what a deck includes', () => {
  const [sender, receiver] = [new BothSides(), new BothSides()];
  sender.call('upload', 'Pad.LIB', '.subckt pad a b\nR1 a b 9k\nR2 b 0 1k\n.ends\n');
  sender.call('upload', 'quiet.cir', '* Quiet\n.include pad.lib\nVin in 0 AC 1\nX1 in out pad\n.end\n');
  sender.send('/circuit_b/load', 'quiet');
  receiver.call('open_link', '', sender.call('link'));
  receiver.send('/circuit_b/response');
  assert.ok(Math.abs(receiver.told.get('/circuit_b/response')?.[1] + 20) < 0.01);
});

test('a backup goes to a rig and comes back, and what it replaced can be had again', () => {
  const [first, second] = [new BothSides(), new BothSides()];
  const [folder, archive] = [join(scratch, 'rig'), join(scratch, 'backup.zip')];
  first.call('open_link', '', linked());
  first.send('/preset/save', 'Travelled');
  writeFileSync(archive, first.call('backup'));
  mkdirSync(folder);
  native('restore', archive, '--state-dir', folder);
  assert.match(native('presets', '--state-dir', folder), /Travelled/);
  assert.equal(readFileSync(join(folder, 'circuits/Pad.ped'), 'utf8'), DIVIDER);

  native('backup', join(scratch, 'back.zip'), '--state-dir', folder);
  second.send('/preset/save', 'Left behind');
  assert.throws(() => second.call('restore', 'cut.zip', readFileSync(archive).subarray(0, 900)), /damaged/);
  second.call('restore', 'back.zip', readFileSync(join(scratch, 'back.zip')));
  assert.deepEqual(second.told.get('/preset/user'), ['Travelled']);
  assert.equal(second.told.get('/circuit/current')?.[0], 'Pad');
  second.call('restore', 'undo.zip', second.call('replaced'));
  assert.deepEqual(second.told.get('/preset/user'), ['Left behind']);
});

test('a damaged state is set aside', () => {
  const sides = new BothSides(new Map([['browser/state.toml', Buffer.from('[param')]]));
  assert.deepEqual([...sides.files.keys()], ['browser/state.toml.damaged-1']);
});

test('a chunk whose size wraps 32 bits is the end of a WAV file', () => {
  const wav = Buffer.from('RIFF\0\0\0\0WAVEjunk\xf8\xff\xff\xff', 'latin1');
  assert.throws(() => new BothSides().call('upload', 'box.wav', wav), /damaged or cut short/);
});
