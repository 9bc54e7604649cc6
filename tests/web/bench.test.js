import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { answer, button, knob, says, SCREENS } from './support/browser.js';
import { setStage } from './support/stage.js';

describe('The bench', () => {
  const { rig, open } = setStage();

  it('a key is picked by playing it, set, drawn, and saved in a voicing', async () => {
    const page = await open('setup', SCREENS.phone);
    await rig.osc('/note_on', 'ii', 45, 90);
    await says(page.locator('#bench-key'), /^A2$/);
    await rig.osc('/note_off', 'i', 45);
    await knob(page, 'Key tuning').fill('-12.5');
    await knob(page, 'Key level').fill('-6');
    await rig.reports('/voicing/current', /Bench draft/);
    await says(page.locator('#bench'), /-12\.5 cents[^]*-6 dB/);

    await button(page, 'Key up').click();
    await says(page.locator('#bench-key'), /^A♯2$/);
    assert.equal(await knob(page, 'Key level').inputValue(), '0');
    await knob(page, 'Key level').fill('3');
    await page.locator('#bench-curve circle').nth(1).waitFor();
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    await button(page, 'Reset key').click();
    await page.locator('#bench-curve circle').nth(1).waitFor({ state: 'detached' });

    await button(page, 'Save voicing…').click();
    await answer(page, 'Stage piano');
    await rig.reports('/voicing/current', /Stage piano/);
    const saved = readFileSync(join(rig.stateFolder, 'voicings/Stage piano.toml'), 'utf8');
    assert.match(saved, /\[keys\]\n45 = \[-12\.5000, -6\.0000, 0\.0000, 0\.0000, 0\.0000\].*\n\n/);
  });
});
