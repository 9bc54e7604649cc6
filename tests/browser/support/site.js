// The site on a plain file host, and Chromium with an ear on what it sends to the speakers.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { chromium } from 'playwright-core';
import { eventually, listen, PATIENCE_MS } from '../../web/support/system.js';
import { SITE } from './both-sides.js';

/** @import { Browser, BrowserContextOptions, Page } from 'playwright-core' */

/** @type {Record<string, string>} It does not know WebAssembly's. */
const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };
const FOLDER = '/some/folder/';
const LOOKS_A_BLOW = 40;

export async function serveSite() {
  const server = createServer(({ url = '' }, response) => {
    const name = url.startsWith(FOLDER) ? url.slice(FOLDER.length) || 'index.html' : 'outside';
    const headers = { 'Content-Type': TYPES[extname(name)] ?? 'application/octet-stream' };
    readFile(join(SITE, name)).then(
      (bytes) => response.writeHead(200, headers).end(bytes),
      () => response.writeHead(404).end());
  }).unref();
  return `http://127.0.0.1:${await listen(server)}${FOLDER}`;
}

/** @param {string} inputWav What its sound card's input plays. */
export const launch = (inputWav) => chromium.launch({
  executablePath: process.env.CHROMIUM ?? execFileSync('sh', ['-c', 'command -v chromium']).toString().trim(),
  args: ['--disable-gpu', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1', '--use-fake-ui-for-media-stream',
    '--use-fake-device-for-media-stream', `--use-file-for-fake-audio-capture=${inputWav}`],
});

/** Runs in the page. The keyboard is a stand-in, since a build machine has no ALSA sequencer. */
export function listenIn() {
  const { connect } = AudioNode.prototype;
  const port = { name: 'Test <b>keys</b>', state: 'connected' };
  const access = { inputs: new Map([['1', port]]) };
  Object.assign(window, { port, access });
  Object.assign(navigator, { requestMIDIAccess: async () => access });
  Object.assign(AudioNode.prototype, {
    /** @this {AudioNode} @param {AudioNode} to */
    connect(to) {
      if (to instanceof AudioDestinationNode) {
        const ear = new AnalyserNode(this.context, { fftSize: 8192, smoothingTimeConstant: 0 });
        Object.assign(window, { ear });
        Reflect.apply(connect, this, [ear]);
      }
      return Reflect.apply(connect, this, [to]);
    },
  });
}

/**
 * A first visit, which fails if the page throws or asks for anything from elsewhere.
 * @param {import('node:test').TestContext | undefined} context
 * @param {Browser} browser
 * @param {string} address
 * @param {BrowserContextOptions} screen
 */
export async function visit(context, browser, address, screen = { viewport: { width: 1280, height: 900 } }) {
  const page = await browser.newPage(screen);
  /** @type {string[]} */
  const faults = [];
  page.setDefaultTimeout(PATIENCE_MS);
  page.on('pageerror', ({ message }) => faults.push(message));
  page.on('console', (line) => line.type() === 'error' && faults.push(line.text()));
  const { origin } = new URL(address);
  page.on('request', (request) => new URL(request.url()).origin === origin || faults.push(request.url()));
  context?.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.addInitScript(listenIn);
  await page.goto(address);
  return page;
}

/** @param {Page} page */
export async function enter(page, choice = 'Play it myself') {
  await page.getByRole('button', { name: choice }).click();
  await page.locator('#dock:not([inert])').waitFor();
}

/** Runs in the page: the level of the last 170 ms at the speakers, and its strongest frequency. */
export function measure() {
  const ear = /** @type {AnalyserNode} */ (Reflect.get(window, 'ear'));
  const [samples, spectrum] = [new Float32Array(ear.fftSize), new Float32Array(ear.frequencyBinCount)];
  ear.getFloatTimeDomainData(samples);
  ear.getFloatFrequencyData(spectrum);
  return {
    db: 10 * Math.log10(1e-20 + samples.reduce((sum, x) => sum + x * x, 0) / samples.length),
    hz: (spectrum.indexOf(Math.max(...spectrum)) * ear.context.sampleRate) / ear.fftSize,
  };
}

/**
 * @param {Page} page
 * @param {(heard: {db: number, hz: number}) => boolean} isRight
 * @param {() => Promise<unknown>} [strike] Done again now and then: a note may die while a test is held up.
 */
export function hears(page, isRight, strike) {
  let looks = 0;
  return eventually(async () => {
    if (looks++ % LOOKS_A_BLOW === 0) await strike?.();
    const heard = await page.evaluate(measure);
    assert.ok(isRight(heard), `heard ${heard.hz} Hz at ${heard.db} dBFS`);
    return heard;
  });
}

/** @type {(page: Page, pitchHz: number, strike?: () => Promise<unknown>) => Promise<{db: number}>} */
export const hearsPitch = (page, pitchHz, strike) => (
  hears(page, ({ db, hz }) => db > -70 && Math.abs(hz - pitchHz) < 6, strike));

/** @param {Page} page */
export const hearsNothing = (page) => hears(page, ({ db }) => db < -100);

/**
 * Leaves the key down.
 * @param {Page} page
 */
export const hearsTypedA = (page) => hearsPitch(page, 440, async () => {
  await page.keyboard.up('y');
  await page.keyboard.down('y');
});

/**
 * @param {Page} page
 * @param {string} name
 * @param {Buffer | string} contents
 */
export async function drop(page, name, contents) {
  const dataTransfer = await page.evaluateHandle(([file, base64]) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))], file));
    return transfer;
  }, [name, Buffer.from(contents).toString('base64')]);
  await page.dispatchEvent('body', 'drop', { dataTransfer });
}

/** One second of 1 kHz at −23 dBFS RMS. */
export function toneWav() {
  const samples = Int16Array.from({ length: 48_000 }, (_, frame) => 3277 * Math.sin((2 * Math.PI * frame) / 48));
  const parts = ['RIFF', Uint32Array.of(36 + samples.byteLength), 'WAVEfmt ', Uint32Array.of(16), Uint16Array.of(1, 1),
    Uint32Array.of(48_000, 96_000), Uint16Array.of(2, 16), 'data', Uint32Array.of(samples.byteLength), samples];
  return Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part) : Buffer.from(part.buffer))));
}
