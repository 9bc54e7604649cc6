import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, it } from 'node:test';
import { button, centreOf, goTo, knob, online, reads, says, SCREENS, swipe } from './support/browser.js';
import { setStage } from './support/stage.js';
import { Child, eventually } from './support/system.js';

/** @import { Page } from 'playwright-core' */

/**
 * What of the Stage view is off the screen, under the tabs, or too small for a finger.
 * @param {Page} page
 */
const misfits = (page) => page.locator('html, #song-title, #stage-view button, #master').evaluateAll((nodes) => (
  nodes.filter((node) => {
    if (node === document.documentElement) return node.scrollHeight > innerHeight || node.scrollWidth > innerWidth;
    const { left, right, bottom, width, height } = node.getBoundingClientRect();
    const seen = node.contains(document.elementFromPoint((left + right) / 2, bottom - 3));
    return !seen || left < 0 || right > innerWidth || (node.id !== 'song-title' && Math.min(width, height) < 44);
  }).map((node) => node.id || node.ariaLabel || node.tagName)));

describe('On stage', () => {
  const { rig, open } = setStage();

  /** @param {Record<string, string>} files A Raspberry Pi's, under /sys/class. */
  function setSensors(files) {
    for (const [name, text] of Object.entries(files)) {
      const path = join(rig.env.SYSFS_PATH, 'class', name);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text);
    }
  }
  setSensors({ 'thermal/thermal_zone0/type': 'cpu-thermal', 'hwmon/hwmon1/name': 'rpi_volt' });

  it('a song gets a title and a note, and the Stage view shows it and the next', async () => {
    await rig.osc('/setlist/set', 'sss', 'Clean DI', 'Slapback', 'Clean DI');
    await rig.osc('/setlist/title', 'is', 2, 'Encore');
    await rig.osc('/preset/load', 'i', 0);
    const page = await open('presets', SCREENS.phone);
    await button(page, 'Title and note of Slapback').tap();
    await page.getByRole('textbox', { name: 'Title' }).fill('<b>Night</b> Bus');
    await page.getByRole('textbox', { name: 'Note' }).fill('é'.repeat(121));
    await button(page, 'Save').tap();
    await page.getByRole('textbox', { name: 'Note' }).fill('E♭, 92 bpm\nBass counts in');
    await button(page, 'Save').tap();
    await goTo(page, 'Stage');
    await says(button(page, 'Next song'), /<b>Night<\/b> Bus/);
    await button(page, 'Next song').tap();
    await says(page.locator('#song'), /2 of 3[^]*<b>Night<\/b> Bus\s+Slapback\s+E♭, 92 bpm\nBass counts in/);
    await says(button(page, 'Next song'), /Encore/);
    await button(page, 'Previous song').tap();
    await rig.reports('/preset/current', /^"Clean DI" 0/);
  });

  it('each unit has a footswitch, which brings it back as it was', async () => {
    const sound = { trem_depth: 0.7, drive_on: 1, circuit: 2, tube_on: 1, cabinet: 4, reverb_mix: 0.35 };
    for (const [id, value] of Object.entries(sound)) await rig.osc(`/param/${id}`, 'f', value);
    const page = await open('stage', SCREENS.phone);
    const switches = { Tremolo: 'trem_depth', Overdrive: 'drive_on', 'Slot A': 'circuit_on', Tube: 'tube_on',
      Cabinet: 'cabinet', Reverb: 'reverb_mix' };
    for (const [name, id] of Object.entries(switches)) {
      const before = parseFloat(rig.feedback(`/param/${id}`));
      await page.getByRole('switch', { name, checked: true }).tap();
      await rig.reports(`/param/${id}`, 0);
      await page.getByRole('switch', { name, checked: false }).tap();
      await rig.reports(`/param/${id}`, before);
    }
    await says(page.getByRole('switch', { name: 'Slot A' }), /Phaser/);
    assert.ok(await page.getByRole('switch', { name: 'Slot B' }).isDisabled());
    await rig.osc('/preset/load', 's', 'Clean DI');
  });

  it('no single tap raises Master or Level by more than a decibel, or takes a guard away', async () => {
    for (const id of ['master', 'level']) await rig.osc(`/param/${id}`, 'f', -24);
    const page = await open('stage', SCREENS.phone);
    /** @param {import('playwright-core').Locator} fader */
    const tapTopOf = async (fader) => {
      const width = await fader.evaluate((node) => node.clientWidth);
      await fader.tap({ position: { x: width - 6, y: 20 } });
    };
    await tapTopOf(knob(page, 'Master'));
    await button(page, 'Louder').tap();
    await rig.reports('/param/master', -23);
    await swipe(knob(page, 'Master'), -50, 0);
    await eventually(() => assert.ok(parseFloat(rig.feedback('/param/master')) < -33));
    for (const muted of [1, 0]) {
      await button(page, 'Mute').tap();
      await rig.reports('/param/mute', muted);
    }

    await goTo(page, 'Play');
    await knob(page, 'Level').tap();
    await tapTopOf(knob(page, 'Position'));
    await button(page, 'Default').tap();
    await button(page, 'Cancel').tap();
    await button(page, 'More').tap();
    await rig.reports('/param/level', -23.5);
    await button(page, 'Default').tap();
    await button(page, 'Set').tap();
    await rig.reports('/param/level', 0);

    await goTo(page, 'Setup');
    await page.getByRole('switch', { name: 'Limiter' }).tap();
    await says(page.getByRole('dialog'), /may get louder/);
    await rig.reports('/param/limiter', 1);
  });

  it('a tap straight after a flick of a fader is not lost', async () => {
    await rig.osc('/param/master', 'f', 0);
    const page = await open('stage', SCREENS.phone);
    const { x, y } = await centreOf(button(page, 'Mute'));
    for (const muted of [1, 0]) {
      await swipe(knob(page, 'Master'), -80, 0);
      await page.touchscreen.tap(x, y);
      await rig.reports('/param/mute', muted);
    }
  });

  it('the lock ignores taps, outlasts a reload, and opens when it is held', async () => {
    await rig.osc('/param/master', 'f', -10);
    await rig.osc('/preset/load', 'i', 0);
    const page = await open('stage', SCREENS.phone);
    const places = [];
    for (const control of await page.locator('#stage-view button:not(#lock), #tabs a').all()) {
      places.push(await centreOf(control));
    }
    await button(page, 'Lock').tap();
    await page.reload();
    await online(page);
    const heardBefore = rig.children.dump?.output.length;
    await button(page, 'Hold to unlock').tap();
    for (const { x, y } of places) await page.touchscreen.tap(x, y);
    await rig.status();
    assert.doesNotMatch(rig.children.dump?.output.slice(heardBefore) ?? '', /\/param\/|\/preset\//);
    await rig.osc('/preset/next');
    await says(page.locator('#song-place'), /2 of 3/);

    await button(page, 'Hold to unlock').hover();
    await page.mouse.down();
    await button(page, 'Lock').waitFor();
    await page.mouse.up();
    await button(page, 'Quieter').tap();
    await reads(knob(page, 'Master'), '−11.0 dB');
  });

  it('the screen is kept awake in the Stage view alone, and the page says where it cannot be', async () => {
    const page = await open('play', SCREENS.phone);
    // Headless Chromium has no screen to keep awake.
    await page.evaluate(() => Object.defineProperty(navigator, 'wakeLock', { configurable: true, value: {
      request: async () => {
        document.title = 'awake';
        return { release: () => (document.title = 'free to sleep') };
      },
    } }));
    await goTo(page, 'Stage');
    await page.waitForFunction(() => document.title === 'awake');
    assert.ok(await page.locator('#may-sleep').isHidden());
    await goTo(page, 'Play');
    await page.waitForFunction(() => document.title === 'free to sleep');
    await page.evaluate(() => Object.defineProperty(navigator, 'wakeLock', { value: undefined }));
    await goTo(page, 'Stage');
    await page.getByText('This browser lets the screen sleep').waitFor();
  });

  it('it warns of no keyboard, xruns, heat, a weak supply and no sound, and still fits', async (test) => {
    await rig.osc('/setlist/title', 'is', 0, 'W'.repeat(64));
    await rig.osc('/setlist/title', 'is', 1, 'W'.repeat(64));
    await rig.osc('/setlist/note', 'is', 0, 'Watch it\n'.repeat(26));
    await rig.osc('/preset/load', 'i', 0);
    const page = await open('stage', SCREENS.phone);
    const warnings = page.getByRole('list', { name: 'Warnings' });
    const nextAt = await centreOf(button(page, 'Next song'));
    await says(warnings, /No keyboard/);
    assert.doesNotMatch(await warnings.innerText(), /hot|power/);
    setSensors({ 'thermal/thermal_zone0/temp': '83200', 'hwmon/hwmon1/in0_lcrit_alarm': '1' });
    rig.children.server?.process.kill('SIGSTOP');
    await eventually(() => assert.match(rig.children.jack?.output ?? '', /XRun.*reedbar/))
      .finally(() => rig.children.server?.process.kill('SIGCONT'));
    await says(warnings, /No keyboard\s+Weak power supply\s+Too hot: 83 °C\s+\d+ dropouts? \(xrun/);
    assert.deepEqual(await centreOf(button(page, 'Next song')), nextAt);
    for (const [width, height] of [[390, 750], [375, 600], [844, 340], [820, 1180], [1280, 720]]) {
      await page.setViewportSize({ width, height });
      assert.deepEqual(await misfits(page), [], `${width} × ${height}`);
    }

    const keyboard = new Child(['jack_midiseq', 'Stage', '96000', '0', '60', '8000'], rig.env);
    test.after(() => keyboard.stop());
    await eventually(() => rig.run('jack_connect', 'Stage:out', 'reedbar:midi_in'));
    await says(warnings, /^Weak/);
    await keyboard.stop();
    await rig.children.jack?.stop();
    await says(page.locator('#alert'), /No sound card/);
  });
});
