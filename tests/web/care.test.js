import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { button, goTo, says, SCREENS } from './support/browser.js';
import { PROGRAM } from './support/rig.js';
import { setStage } from './support/stage.js';
import { eventually } from './support/system.js';

/** @import { Page } from 'playwright-core' */

const PIN = '246810';
const DECK = 'Clipper\n.include diodes.lib\nVin in 0 SIN(0 0.1 1k)\nR1 in out 1k\nD1 out 0 mine\n.end\n';

/** A click, and then 16-bit silence for several pieces. */
function impulseResponse() {
  const wave = Buffer.alloc(44 + 400_000);
  wave.write('RIFF....WAVEfmt ');
  [[4, wave.length - 8], [16, 16], [20, 0x10001], [24, 48000], [28, 96000], [32, 0x100002], [40, 400_000], [44, 20000]]
    .forEach(([at, value]) => wave.writeUInt32LE(value, at));
  wave.write('data', 36);
  return wave;
}

/**
 * @param {Page} page
 * @param {string} label
 * @param {Record<string, string | Buffer>} files
 */
async function choose(page, label, files) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(page, label).click()]);
  await chooser.setFiles(Object.entries(files).map(
    ([name, bytes]) => ({ name, mimeType: 'application/octet-stream', buffer: Buffer.from(bytes) })));
}

describe('Looking after the rig', () => {
  const { rig, open } = setStage();
  rig.configure(`[network]\npin = "${PIN}"\n`);

  /** @param {Page} page */
  const results = (page) => page.getByRole('list', { name: 'Results' });

  async function openWithPin() {
    const page = await open('setup', SCREENS.phone);
    await page.evaluate((pin) => localStorage.setItem('reedbar-pin', pin), PIN);
    await page.reload();
    return page;
  }

  /**
   * @param {Page} page
   * @param {string} label
   */
  async function download(page, label) {
    const [file] = await Promise.all([page.waitForEvent('download'), button(page, label).click()]);
    const path = join(rig.folder, file.suggestedFilename());
    await file.saveAs(path);
    return path;
  }

  it('whatever is removed can be brought back', async () => {
    await rig.osc('/preset/save', 's', 'Solo');
    await rig.osc('/setlist/set', 'sss', 'Clean DI', 'Solo', 'Slapback');
    await rig.osc('/setlist/title', 'is', 1, 'Intro');
    await rig.osc('/mapping/set', 'ssii', 'drive_on', 'cc', 0, 80);
    const page = await open('presets', SCREENS.phone);
    await button(page, 'Take Intro off the set list').tap();
    await rig.reports('/setlist/current', '"Clean DI" "Slapback"');
    await says(page.locator('#undo-offer'), /Removed the song 'Intro'/);
    await button(page, 'Undo').tap();
    await rig.reports('/setlist/titles', '"" "Intro" ""');

    await button(page, 'Delete Solo').tap();
    await button(page, 'Delete').tap();
    await rig.reports('/preset/user', '');
    await page.reload();
    await button(page, 'Bring back the preset \'Solo\'').tap();
    await rig.reports('/preset/user', '"Solo"');

    await goTo(page, 'Setup');
    await page.getByRole('combobox', { name: 'Mode of Overdrive' }).selectOption('latching');
    await rig.reports('/mapping/list', /"drive_on" "cc" 0 80 "latching"/);
    await button(page, 'Forget the controller of Overdrive').tap();
    await rig.reports('/mapping/list', '');
    await button(page, 'Undo').tap();
    await rig.reports('/mapping/list', /"drive_on" "cc" 0 80 "latching"/);
  });

  it('uploads need the PIN, and then play; a bad one is refused with its cause', async () => {
    const page = await open('setup', SCREENS.phone);
    await choose(page, 'Upload files…', { 'hall.wav': impulseResponse() });
    await button(page, 'Cancel').click();
    await says(results(page), /needs the PIN/);
    assert.ok(!existsSync(join(rig.stateFolder, 'cabinets')));

    await choose(page, 'Upload files…', {
      'clip.cir': DECK, 'diodes.lib': '.model mine D(Is=2n)\n', 'hall.wav': impulseResponse(), '<i>.scl': 'Bad\nx\n' });
    await page.getByLabel('PIN', { exact: true }).fill(PIN);
    await page.keyboard.press('Enter');
    await says(results(page), /'clip' is among your circuits.\s+'hall' is among your cabinets.\s+<i>.scl:2/);
    assert.deepEqual(readFileSync(join(rig.stateFolder, 'cabinets/hall.wav')), impulseResponse());
    assert.ok(!existsSync(join(rig.stateFolder, 'scales')));
    await rig.osc('/cabinet/load', 's', 'hall');
    await rig.osc('/circuit_b/load', 's', 'clip');
    await rig.reports('/circuit_b/current', /^"clip"/);

    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(page, 'Upload files…').click()]);
    await rig.children.server?.stop();
    await chooser.setFiles({ name: 'late.scl', mimeType: 'text/plain', buffer: Buffer.from('Octave\n1\n2/1\n') });
    await rig.startServer();
    await says(results(page), /'late' is among your scales/);

    await choose(page, 'Upload files…', { 'HALL.wav': Buffer.alloc((8 << 20) + 1) });
    await says(page.getByRole('dialog'), /Replace your cabinet “hall”/);
    await button(page, 'Replace').click();
    await says(results(page), /HALL.wav: it is larger than the limit of 8 MiB/);
  });

  it('a backup brings the rig back, a damaged one changes nothing, and a restore can be undone', async () => {
    await rig.osc('/preset/load', 'i', 1);
    await rig.osc('/cabinet/load', 's', 'hall');
    await rig.reports('/param/cabinet', 1);
    const page = await openWithPin();
    const path = await download(page, 'Download backup');
    assert.match(await rig.run('python3', '-m', 'zipfile', '-l', path), /cabinets\/hall.wav[^]*presets\/Solo.toml/);
    const backup = readFileSync(path);

    await rig.osc('/preset/load', 's', 'Clean DI');
    await rig.osc('/preset/delete', 's', 'Solo');
    await rig.osc('/preset/save', 's', 'Later');
    await rig.reports('/preset/user', '"Later"');
    rmSync(join(rig.stateFolder, 'cabinets/hall.wav'));
    /** @param {Buffer} bytes */
    const restore = async (bytes) => {
      await choose(page, 'Restore…', { 'rig.zip': bytes });
      await button(page, 'Restore').click();
    };
    await restore(Buffer.from(backup).fill(1, 200_000, 200_001));
    await says(results(page), /damaged: 'cabinets\/hall.wav'/);
    assert.deepEqual(readdirSync(join(rig.stateFolder, 'presets')), ['Later.toml']);

    await restore(backup);
    await says(results(page), /is restored/);
    await rig.reports('/song/current', /^1 "Solo" "Intro"/);
    await rig.reports('/preset/user', '"Solo"');
    await rig.reports('/param/cabinet', 1);
    await rig.children.server?.stop('SIGKILL');
    await rig.startServer();
    await rig.reports('/song/current', /^1 "Solo" "Intro"/);
    await assert.rejects(rig.run(PROGRAM, 'restore', path, '--state-dir', rig.stateFolder), /a server is playing/);

    await restore(readFileSync(await download(page, 'Download what a restore replaced')));
    await rig.reports('/preset/current', /^"Later"/);
  });

  it('the take is a MIDI file that render plays', async () => {
    const page = await openWithPin();
    await rig.osc('/note_on', 'ii', 69, 100);
    await eventually(async () => assert.equal((await rig.status()).keysDown, 1));
    await rig.osc('/note_off', 'i', 69);
    const take = await download(page, 'Download take');
    assert.ok(readFileSync(take).includes(Buffer.from([69, 100])));
    await rig.run(PROGRAM, 'render', take, `${take}.wav`);
    assert.ok(statSync(`${take}.wav`).size > 48000);
  });

  it('shutting down asks first, makes the request, and says when to pull the plug', async () => {
    const page = await openWithPin();
    await button(page, 'Shut down…').click();
    await button(page, 'Cancel').click();
    await rig.osc('/care/power_off');
    await rig.reports('/error', /unknown address/);
    assert.ok(!existsSync(rig.env.REEDBAR_POWER_OFF_REQUEST));
    await button(page, 'Shut down…').click();
    await button(page, 'Shut down').click();
    await eventually(() => assert.ok(existsSync(rig.env.REEDBAR_POWER_OFF_REQUEST)));
    await rig.children.server?.stop();
    await page.locator('main[inert]').waitFor();
    await says(page.locator('#alert'), /Shutting down. Pull the plug once/);
  });
});
