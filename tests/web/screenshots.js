// Pictures every view at three sizes: node tests/web/screenshots.js FOLDER

import { join } from 'node:path';
import { goTo, knob, launch, newDevice, online, SCREENS } from './support/browser.js';
import { Rig } from './support/rig.js';
import { Child, eventually } from './support/system.js';

const folder = process.argv[2] ?? '.';

/** @param {Rig} rig */
async function dress(rig) {
  await rig.osc('/learn', 's', 'circuit_1');
  await rig.osc('/cc', 'ii', 21, 44);
  const sound = { trem_depth: 0.68, speaker: 0.3, drive_on: 1, drive_gain: 0.35, tube_on: 1, tube_drive: 0.62,
    tube_treble: 0.7, circuit: 2, cabinet: 3, reverb_mix: 0.18, width: 0.4 };
  for (const [id, value] of Object.entries(sound)) await rig.osc(`/param/${id}`, 'f', value);
  const setList = ['Opener', 'Slow Tide', 'Night Bus', 'Encore'];
  for (const name of setList) await rig.osc('/preset/save', 's', name);
  await rig.osc('/setlist/set', 'ssss', ...setList);
  await rig.osc('/setlist/title', 'is', 1, 'Harbour Lights');
  await rig.osc('/setlist/note', 'is', 1, 'E♭, 72 bpm. Bass counts in.\nOverdrive for the second solo.');
  await rig.osc('/preset/load', 'i', 1);
  await rig.osc('/param/master', 'f', -9);
  await rig.osc('/mapping/set', 'ssiis', 'preset_next', 'cc', 0, 80, 'latching');
}

/** @param {Rig} rig */
async function play(rig) {
  await rig.osc('/cc', 'ii', 64, 104);
  for (let note = 0; note < 24; ++note) {
    await rig.osc('/note_on', 'if', 48 + (note * 7) % 24, 75 + 35 * Math.sin(note));
  }
}

const rig = new Rig();
await rig.start();
const browser = await launch();
const keyboard = new Child(['jack_midiseq', 'Stage Piano', '960000', '0', '60', '8000'], rig.env);
try {
  await eventually(() => rig.run('jack_connect', 'Stage Piano:out', 'reedbar:midi_in'));
  await dress(rig);
  for (const [size, screen] of Object.entries(SCREENS)) {
    const page = await newDevice(browser, screen);
    await page.goto(rig.url);
    await online(page);
    // The browser itself causes xruns on a small machine.
    await page.evaluate(() => document.styleSheets[0].insertRule('.passing { display: none; }'));
    await play(rig);
    for (const view of ['Stage', 'Play', 'Presets', 'Circuit', 'Setup']) {
      await goTo(page, view);
      if (view === 'Circuit') await page.locator('.curve').waitFor();
      await page.screenshot({ path: join(folder, `${size}-${view}.png`) });
      await page.screenshot({ path: join(folder, `${size}-${view}-whole.png`), fullPage: true });
    }
    await goTo(page, 'Play');
    await knob(page, 'Tremolo Rate').click();
    await page.screenshot({ path: join(folder, `${size}-Adjust.png`), animations: 'disabled' });
    await page.close();
  }
} finally {
  await keyboard.stop();
  await browser.close();
  await rig.stop();
}
