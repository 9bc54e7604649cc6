// The module as its users get it: packed, and installed in a project outside the checkout.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { after, describe, it } from 'node:test';
import { launch } from '../web/support/browser.js';
import { listen } from '../web/support/system.js';

const RATE_HZ = 48000;
const THERMAL_VOLTS = 0.02585;
const PORTS = '.input in\n.output out\n';
const LOW_PASS = `${PORTS}R1 in out 10k\nC1 out 0 15.915n\n`; // Its corner is at 1 kHz.

const project = mkdtempSync(join(tmpdir(), 'reedbar-module-'));
/** @type {(program: string, ...args: string[]) => string} */
const run = (program, ...args) => execFileSync(program, args, { cwd: project, encoding: 'utf8' }).trim();
/** @type {(...args: string[]) => string} */
const npm = (...args) => run('npm', ...args, '--offline', '--silent', '--no-audit', '--cache', join(project, 'cache'));

writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
writeFileSync(join(project, 'index.js'), 'export * from "reedbar-circuit";');
npm('install', `./${npm('pack', resolve('build-browser/src/browser/module'))}`);

/** @type {typeof import('../../src/browser/module/types.js')} */
const { Circuit, CircuitError, compile, memoryBytes } = await import(join(project, 'index.js'));
const wasm = await compile();
const examples = [...readFileSync('docs/module.md', 'utf8').matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);

/** @type {(actual: number, expected: number, margin: number) => void} */
const near = (actual, expected, margin) => assert.ok(Math.abs(actual - expected) <= margin, `${actual} ≠ ${expected}`);

/** @type {(hz: number, volts: number, frames: number) => Float32Array} */
const sine = (hz, volts, frames) => Float32Array.from({ length: frames }, (_, i) => (
  volts * Math.sin((2 * Math.PI * hz * i) / RATE_HZ)));

/** @param {number[]} cycles A whole number of them. */
const amplitude = (cycles) => Math.sqrt((2 * cycles.reduce((sum, volts) => sum + volts * volts, 0)) / cycles.length);

describe('The packed module', () => {
  after(() => rmSync(project, { recursive: true }));

  it('runs the manual’s example under Node', () => {
    writeFileSync(join(project, 'example.js'), examples[0]);
    assert.equal(run('node', 'example.js'), '0.5');
  });

  it('filters as an RC does, with the same bits for any split', () => {
    for (const hz of [100, 1000, 2000]) {
      const [whole, pieces] = [sine(hz, 1, 4800), sine(hz, 1, 4800)];
      new Circuit(wasm, LOW_PASS, RATE_HZ).process(whole);
      near(20 * Math.log10(amplitude([...whole.subarray(2400)])), -10 * Math.log10(1 + (hz / 1000) ** 2), 0.05);
      const circuit = new Circuit(wasm, new TextEncoder().encode(LOW_PASS), RATE_HZ, { watch: false });
      for (let start = 0; start < pieces.length; start += 77) circuit.process(pieces.subarray(start, start + 77));
      assert.deepEqual(pieces, whole);
    }
  });

  it('keeps the nodes of a SPICE deck on Shockley’s law', () => {
    const deck = 'Rectifier\nVin in 0 AC 1\nR1 in A 1k\nD1 A out SI\nR2 out 0 1k\n.model SI D(is=1e-14)\n.end\n';
    const circuit = new Circuit(wasm, deck, RATE_HZ);
    const [input, anode, cathode] = [0, 1, 2].map(() => new Float32Array(1320));
    circuit.process(sine(100, 5, 1320), { in: input, a: anode, out: cathode });
    const conducting = [...input.keys()].filter((i) => input[i] > 1);
    assert.ok(conducting.length > 500);
    for (const i of conducting) {
      near(anode[i] - cathode[i], THERMAL_VOLTS * Math.log((input[i] - anode[i]) / 1000 / 1e-14), 0.003);
    }
    near(circuit.volts('A'), -5, 0.01);
    assert.deepEqual([circuit.output, circuit.oversampling, circuit.faults], ['out', 4, 0]);
  });

  it('turns a knob, and rests where it is', () => {
    const text = `.title Höhe 🎹\n${PORTS}V1 vcc 0 8\nPOT1 0 out vcc 10k 0.25 taper=lin name=Bias\nR1 in 0 1k`;
    const circuit = new Circuit(wasm, text, RATE_HZ);
    assert.equal(circuit.title, 'Höhe 🎹');
    assert.deepEqual(circuit.knobs, [{ name: 'Bias', position: 0.25, isSwitch: false }]);
    assert.deepEqual([...circuit.nodes].sort(), ['in', 'out', 'vcc']);
    near(circuit.volts('out'), 2, 0.01);
    circuit.setKnob('bias', 0.75);
    circuit.process(new Float32Array(12000));
    near(circuit.volts('out'), 6, 0.01);
    near(circuit.restingVolts('out'), 2, 0.01);
    circuit.setKnob(0, 0.5);
    circuit.reset();
    near(circuit.restingVolts('out'), 4, 0.01);
  });

  it('says what is wrong, and where', () => {
    assert.throws(() => new Circuit(wasm, LOW_PASS.replace('10k', 'lots'), RATE_HZ), CircuitError);
    assert.throws(() => new Circuit(wasm, LOW_PASS.replace('10k', 'löts'), RATE_HZ, { file: 'tone.ped' }),
      { line: 3, column: 11, cause: /löts/, message: /^tone\.ped:3:11: / });
    for (const rate of [0, NaN, 1e9]) assert.throws(() => new Circuit(wasm, LOW_PASS, rate), { cause: /22050/ });
    for (const text of ['', '\uD800', '*'.repeat(200_000), 'Deck\n.include parts.lib\nX1 in out PART']) {
      assert.throws(() => new Circuit(wasm, text, RATE_HZ), CircuitError);
    }
    const circuit = new Circuit(wasm, LOW_PASS, RATE_HZ);
    for (const node of ['drain', '']) assert.throws(() => circuit.volts(node), /no node .*; it has in, out/);
    for (const knob of ['Gain', 0, -1]) assert.throws(() => circuit.setKnob(knob, 1), /no knob .*; it has none/);
    assert.throws(() => circuit.process(new Float32Array(2), { in: new Float32Array(1) }), /shorter/);
    assert.throws(() => new Circuit(wasm, LOW_PASS, RATE_HZ, { watch: false }).volts('in'), /watch: false/);
    circuit.free();
    circuit.free();
    assert.throws(() => circuit.process(new Float32Array(1)), /freed/);
  });

  it('uses freed memory again, and plays on when the memory grows', () => {
    const echo = () => new Circuit(wasm, `${PORTS}DELAY d in out 2\nR1 out 0 10k`, 192000);
    const older = new Circuit(wasm, LOW_PASS, RATE_HZ);
    older.process(new Float32Array(1));
    const before = memoryBytes(wasm);
    const kept = Array.from({ length: 20 }, echo);
    const grown = memoryBytes(wasm);
    assert.ok(grown > before);
    for (const circuit of kept) circuit.free();
    for (let i = 0; i < 60; ++i) echo().free();
    assert.equal(memoryBytes(wasm), grown);
    const step = new Float32Array(480).fill(1);
    older.process(step);
    near(step[479], 1, 1e-4);
  });

  it('has types that take right calls and refuse wrong ones', () => {
    copyFileSync('tests/module/consumer.mts', join(project, 'consumer.mts'));
    const flags = '--strict --noEmit --skipDefaultLibCheck --module nodenext --target es2022'.split(' ');
    assert.equal(run(resolve('node_modules/.bin/tsc'), ...flags, 'consumer.mts'), '');
  });

  it('runs the manual’s AudioWorklet in Chromium', async () => {
    writeFileSync(join(project, 'pedal.js'), examples[2]);
    writeFileSync(join(project, 'page.js'), `
      import { Circuit, compile } from './node_modules/reedbar-circuit/circuit.js';
      const text = ${JSON.stringify(LOW_PASS)};
      const context = new OfflineAudioContext(1, 4800, ${RATE_HZ});
      ${examples[1]}
      const tone = new OscillatorNode(context, { frequency: 1000 });
      tone.connect(pedal).connect(context.destination);
      tone.start();
      export const heard = [...(await context.startRendering()).getChannelData(0)];
      export const { nodes } = new Circuit(await compile(), text, ${RATE_HZ});`);
    const server = createServer(({ url = '' }, response) => {
      const file = join(project, resolve('/', url));
      response.setHeader('Content-Type', url.endsWith('.js') ? 'text/javascript' : 'text/html');
      response.end(url !== '/' && existsSync(file) ? readFileSync(file) : '');
    });
    const browser = await launch();
    try {
      const page = await browser.newPage();
      await page.goto(`http://127.0.0.1:${await listen(server)}/`);
      /** @type {{heard: number[], nodes: string[]}} */
      const { heard, nodes } = await page.evaluate('import("/page.js").then((all) => ({ ...all }))');
      near(amplitude(heard.slice(2400)), Math.SQRT1_2, 0.005);
      assert.deepEqual(nodes, ['in', 'out']);
    } finally {
      await browser.close();
      server.close();
    }
  });
});
