// The site when things go wrong around it.

import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { answer, button, goTo, says } from '../web/support/browser.js';
import { eventually } from '../web/support/system.js';
import { drop, enter, hearsNothing, hearsTypedA, launch, serveSite, toneWav, visit } from './support/site.js';

const [site, browser] = await Promise.all([serveSite(), launch('')]);
after(() => browser.close());

/** Runs in the worker: each write is undone, as by a full store, while `isFull` is set. */
function fillStore() {
  const { put } = IDBObjectStore.prototype;
  Reflect.set(globalThis, 'isFull', true);
  /** @param {Parameters<typeof put>} args */
  IDBObjectStore.prototype.put = function (...args) {
    const request = put.apply(this, args);
    if (Reflect.get(globalThis, 'isFull')) request.onsuccess = () => this.transaction.abort();
    return request;
  };
}

test('what a full store refused is stored once there is room', async (context) => {
  const page = await visit(context, browser, site);
  await enter(page);
  const worker = await eventually(() => page.workers()[0] ?? assert.fail('no worker'));
  await worker.evaluate(fillStore);
  await goTo(page, 'Presets');
  await button(page, 'Save sound…').click();
  await answer(page, 'Refused');
  await says(page.locator('#library'), /Refused/);
  await says(page.locator('#failure'), /not keeping your changes/);
  await worker.evaluate('isFull = false');
  await button(page, 'Next preset').click();
  await says(page.locator('#failure'), /^$/);
  await page.reload();
  await enter(page);
  await says(page.locator('#library'), /Refused/);
});

test('a key is let go when its release cannot arrive, or comes with a modifier', async (context) => {
  const page = await visit(context, browser, site);
  await enter(page);
  for (const loseKeys of [
    () => page.evaluate(() => dispatchEvent(new Event('blur'))),
    () => page.dispatchEvent('body', 'contextmenu'),
    () => page.dispatchEvent('#piece', 'pointerdown'),
    () => page.keyboard.press('Meta'),
    () => page.keyboard.press('Control+Shift+y'),
  ]) {
    await hearsTypedA(page);
    await loseKeys();
    await page.locator('#keys .down').waitFor({ state: 'detached' });
    await hearsNothing(page);
  }
});

test('a worker that is busy for long is waited for, and gets the release of a key', async (context) => {
  const page = await visit(context, browser, site);
  await enter(page);
  await hearsTypedA(page);
  await page.evaluate(`import('./connection.js').then(({ link }) => {
    link.watch((state) => state === 'online' || (window.lost = state));
  })`);
  // Longer than the remote waits for a rig.
  await page.workers()[0].evaluate('{ const end = Date.now() + 6500; while (Date.now() < end); }');
  await page.keyboard.up('y');
  await hearsNothing(page);
  assert.equal(await page.evaluate('window.lost'), undefined);
});

test('audio that is too long, and a file of no known kind, are refused', async (context) => {
  const page = await visit(context, browser, site);
  await enter(page);
  const [rate, seconds] = [3000, 1801];
  const wav = Buffer.concat([toneWav().subarray(0, 44), Buffer.alloc(rate * seconds, 128)]);
  const eightBits = 0x8_0001;
  for (const [at, value] of [[4, wav.length - 8], [24, rate], [28, rate], [32, eightBits], [40, wav.length - 44]]) {
    wav.writeUInt32LE(value, at);
  }
  await page.locator('#open-input').setInputFiles({ name: 'long.wav', mimeType: 'audio/wav', buffer: wav });
  await says(page.locator('#notice'), /^long.wav: it is longer than the limit of 30 minutes/);
  await drop(page, 'fuzz.asc', 'Version 4\nSHEET 1 880 680\n');
  await says(page.locator('#notice'), /^fuzz.asc: it is no netlist/);
});
