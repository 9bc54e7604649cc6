// The site in Chromium, heard through the real worklet.

import assert from 'node:assert/strict';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { deflateSync } from 'node:zlib';
import { answer, button, goTo, says } from '../web/support/browser.js';
import { levelDb, midiFile, samplesOfWav, scratch, SITE } from './support/both-sides.js';
import {
  drop, enter, hears, hearsNothing, hearsPitch, hearsTypedA, launch, serveSite, toneWav, visit,
} from './support/site.js';

/** @import { Page } from 'playwright-core' */

/** A divider that takes 20 dB. */
const DECK = '* Pad\nVin in 0 AC 1\nR1 in out 9k\nR2 out 0 1k\n.end\n';
/** The tone's −23, less Clean DI's level of −1 and the 0.3 that the output keeps in hand. */
const TONE_DB = -24.3;

writeFileSync(join(scratch, 'tone.wav'), toneWav());
const [site, browser] = await Promise.all([serveSite(), launch(join(scratch, 'tone.wav'))]);
after(() => browser.close());

/** @type {(page: Page, toneDb: number) => Promise<unknown>} */
const hearsTone = (page, toneDb) => hears(page, ({ db, hz }) => Math.abs(db - toneDb) < 0.3 && Math.abs(hz - 1000) < 6);

/** @param {Page} page */
async function savedWav(page) {
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Save WAV').click()]);
  const wav = readFileSync(await download.path());
  assert.equal(wav.readUInt32LE(40), wav.length - 44);
  return { samples: samplesOfWav(wav), rate: wav.readUInt32LE(24) };
}

test('the site is under 3 MB', (context) => {
  const sizes = readdirSync(SITE, { recursive: true }).map((name) => statSync(join(SITE, String(name))).size);
  const bytes = sizes.reduce((sum, size) => sum + size);
  context.diagnostic(`${bytes} bytes`);
  assert.ok(bytes > 500_000 && bytes < 3_000_000);
});

test('one click plays the demo; then typed keys, the screen’s and a MIDI keyboard are heard', async (context) => {
  const page = await visit(context, browser, site);
  await enter(page, 'Hear it');
  await hears(page, ({ db }) => db > -50);
  assert.equal(await page.evaluate(() => crossOriginIsolated), false);
  await button(page, 'Panic').click();
  await button(page, 'Listen').waitFor();
  await hearsNothing(page);

  await hearsTypedA(page);
  await page.keyboard.up('y');
  await hearsNothing(page);

  await button(page, 'C5').hover();
  await hearsPitch(page, 523.3, () => page.mouse.up().then(() => page.mouse.down()));
  await page.mouse.up();

  await button(page, 'MIDI').click();
  await goTo(page, 'Setup');
  await says(page.locator('#devices'), /Test <b>keys<\/b>/);
  await hearsPitch(page, 659.3, () => page.evaluate('port.onmidimessage({ data: Uint8Array.of(0x90, 76, 60) })'));
  await page.evaluate('port.onmidimessage({ data: Uint8Array.of(0xc0, 2) })');
  await says(page.locator('#preset-name'), /Studio Tremolo/);
  await page.evaluate('port.state = "disconnected"; access.onstatechange()');
  await page.getByText('Nothing is connected.').waitFor();
  await hearsNothing(page);
  for (const ofAPi of ['#warnings', '#power-off', '#xruns']) assert.ok(await page.locator(ofAPi).isHidden());
});

test('a deck changes the sound, a faulty one does not, and a reload or a link brings it back', async (context) => {
  const page = await visit(context, browser, site);
  await enter(page);
  await drop(page, 'tone.wav', toneWav());
  await hearsTone(page, TONE_DB);
  await drop(page, 'pad.cir', DECK);
  await hearsTone(page, TONE_DB - 20);

  await page.locator('#scope').scrollIntoViewIfNeeded();
  await says(page.locator('#scope-reading'), /^(19|20)(\.\d)? mV peak to peak/);

  await drop(page, 'faulty.cir', DECK.replace('out 0 1k', 'out'));
  await says(page.locator('#notice'), /^faulty.cir:4:/);
  await says(page.locator('#verdict'), /^Line 4: /);
  assert.equal(await page.locator('#line-numbers .error').innerText(), '4');
  await hearsTone(page, TONE_DB - 20);

  await page.getByRole('textbox', { name: 'Netlist' }).fill(DECK.replace('9k', '1k'));
  await button(page, 'Save and play').click();
  await answer(page, '<i>Half');
  await hearsTone(page, TONE_DB - 6);
  const { samples, rate } = await savedWav(page);
  assert.ok(Math.abs(levelDb(samples.subarray(0, 2 * rate)) - (TONE_DB - 6)) < 0.3);

  await goTo(page, 'Presets');
  await button(page, 'Save sound…').click();
  await answer(page, 'Mine');
  await says(page.locator('#library'), /Mine/);
  await page.reload();
  await enter(page);
  await says(page.locator('#library'), /Mine/);
  await says(page.locator('#preset-name'), /Mine/);
  await drop(page, 'tone.wav', toneWav());
  await hearsTone(page, TONE_DB - 6);

  await button(page, 'Share').click();
  await page.locator('#link-dialog[open]').waitFor();
  const friend = await visit(context, browser, await page.getByRole('textbox', { name: 'Link' }).inputValue());
  await enter(friend);
  await says(friend.locator('#preset-name'), /Mine \(link\)/);
  await drop(friend, 'tone.wav', toneWav());
  await hearsTone(friend, TONE_DB - 6);
  await goTo(friend, 'Circuit');
  await says(friend.locator('#netlist-name option:checked'), /<i>Half/);
});

test('a MIDI file plays and is saved, the input is heard, and a backup comes and goes', async (context) => {
  const page = await visit(context, browser, site);
  await enter(page);
  await hearsPitch(page, 440, () => drop(page, 'a.mid', midiFile([[0, 0x90, 69, 70], [8000, 0x80, 69, 64]])));
  const { samples, rate } = await savedWav(page);
  assert.ok(samples.length > 16 * rate && samples.length < 20 * rate && levelDb(samples) > -60);
  await button(page, 'Panic').click();
  await drop(page, 'b.mid', 'no music');
  await says(page.locator('#notice'), /^b.mid: .*MIDI/);

  await button(page, 'Input').click();
  await button(page, 'Play it').click();
  await hearsPitch(page, 1000);
  await button(page, 'Input').click();
  await hearsNothing(page);

  await goTo(page, 'Setup');
  const [backup] = await Promise.all([page.waitForEvent('download'), button(page, 'Download backup').click()]);
  await button(page, 'Next preset').click();
  await says(page.locator('#preset-name'), /Built-in Speakers/i);
  await drop(page, 'backup.zip', readFileSync(await backup.path()));
  await button(page, 'Restore').click();
  await says(page.locator('#care-results'), /The backup is restored/);
  await says(page.locator('#preset-name'), /Clean DI/);
});

test('a link that is cut short, or swells, is refused', async (context) => {
  const cutShort = deflateSync('{"format":1}').toString('base64url').slice(0, 12);
  const page = await visit(context, browser, `${site}#sound=${cutShort}`);
  await enter(page);
  await says(page.locator('#notice'), /damaged or cut short/);
  await page.goto(`${site}#sound=${deflateSync(Buffer.alloc(30e6)).toString('base64url')}`);
  await enter(page);
  await says(page.locator('#notice'), /larger than any sound/);
});
