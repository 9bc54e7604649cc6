import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { answer, button, goTo, knob, reads, says } from './support/browser.js';
import { setStage } from './support/stage.js';
import { eventually } from './support/system.js';

const MARKUP = '<img src=x onerror=alert(1)>&amp;"';

/** 1 kΩ and half of the pot into 22 nF: the corner is at 1206 Hz, so 20 Hz passes whole. */
const LOW_PASS = `.input in
.output out
R1 in top 1k
POT1 top out out 10k 0.5 name=Mellow
C1 out 0 22n
`;

describe('Presets and circuits', () => {
  const { rig, open } = setStage();

  it('a preset named with HTML stays text, wherever it is shown', async () => {
    const page = await open('presets');
    await button(page, 'Save sound…').click();
    await answer(page, MARKUP);
    await button(page, `Add ${MARKUP} to the set list`).click();
    await page.locator('#set-list li').waitFor();
    await button(page, `Delete ${MARKUP}`).click();
    for (const place of ['#preset-name', '#preset-coming', '#library', '#set-list', '#question-text']) {
      await eventually(async () => assert.ok((await page.locator(place).innerText()).includes(MARKUP), place));
    }
    assert.equal(await page.locator('img:not([alt="Reedbar"])').count(), 0);
    await button(page, 'Delete').click();
    await rig.reports('/preset/user', '');
  });

  it('presets are saved, renamed, ordered and stepped through', async () => {
    await rig.osc('/setlist/set');
    const page = await open('presets');
    for (const [name, bark] of [['Verse', 0.2], ['Solo', 0.9]]) {
      await rig.osc('/param/bark', 'f', bark);
      await says(page.locator('#preset-place'), /edited/);
      await button(page, 'Save sound…').click();
      await answer(page, String(name));
      await button(page, `Add ${name} to the set list`).click();
      await says(page.locator('#set-list'), new RegExp(String(name)));
    }
    await button(page, 'Rename Solo').click();
    await answer(page, 'Intro');
    await button(page, 'Move Intro up').click();
    await rig.reports('/setlist/current', '"Intro" "Verse"');
    await button(page, 'Play number 1, Intro').click();
    await goTo(page, 'Play');
    await button(page, 'Next preset').click();
    await reads(knob(page, 'Bark'), '20 %');
    await says(page.locator('#preset-bar'), /Set list 2 of 2\s+Verse\s+Next: Intro/);
    await button(page, 'Previous preset').click();
    await reads(knob(page, 'Bark'), '90 %');
  });

  it('a set list is kept and recalled', async () => {
    await rig.osc('/preset/save', 's', 'Encore');
    await rig.osc('/setlist/set', 'ss', 'Encore', 'Encore');
    const page = await open('presets');
    await button(page, 'Keep as…').click();
    await answer(page, 'Friday');
    await button(page, 'Take Encore off the set list').first().click();
    await rig.reports('/setlist/current', '"Encore"');
    await button(page, 'Recall the set list Friday').click();
    await button(page, 'Replace').click();
    await rig.reports('/setlist/current', '"Encore" "Encore"');
  });

  it('saving asks before it replaces, and a refusal shows its cause', async () => {
    await rig.osc('/preset/save', 's', 'Keeper');
    await rig.osc('/preset/save', 's', 'Other');
    const page = await open('presets');
    await button(page, 'Save sound…').click();
    await answer(page, 'Keeper');
    await says(page.getByRole('dialog'), /Replace “Keeper”/);
    await button(page, 'Cancel').click();
    await button(page, 'Save sound…').click();
    await answer(page, '../outside');
    await says(page.locator('#notice'), /name/i);
    await says(page.locator('#preset-name'), /^Other$/);
  });

  it('a built-in circuit shows its netlist, its own knobs and its response', async () => {
    const page = await open('circuit');
    await page.getByRole('combobox', { name: 'Netlist to edit' }).selectOption('Booster');
    await eventually(async () => assert.match(await page.locator('#netlist').inputValue(), /booster/i));
    await button(page, 'Play').click();
    await knob(page, 'Circuit Knob 1: Gain').waitFor();
    await page.getByRole('img', { name: /Frequency response: highest at/ }).waitFor();
  });

  it('a slot\'s menu has the library, and the editor serves any slot', async () => {
    const page = await open();
    await page.getByRole('combobox', { name: 'Circuit C', exact: true }).selectOption('green-overdrive');
    await rig.reports('/circuit_c/current', /^"green-overdrive"/);
    await goTo(page, 'Circuit');
    await button(page, 'Slot C').click();
    const picker = page.getByRole('combobox', { name: 'Netlist to edit' });
    await eventually(async () => assert.equal(await picker.inputValue(), 'green-overdrive'));
    await page.getByRole('img', { name: /highest at \d{3,4} Hz/ }).waitFor();
    await page.locator('#netlist').fill(LOW_PASS);
    await button(page, 'Save and play').click();
    await answer(page, 'third');
    await rig.reports('/circuit_c/current', /^"third"/);
    await page.getByRole('img', { name: /highest at \d\d Hz/ }).waitFor();
    await rig.osc('/param/circuit_c', 'i', 0);
  });

  it('the netlist that a new circuit starts from has no errors', async () => {
    const page = await open('circuit');
    await page.getByRole('combobox', { name: 'Netlist to edit' }).selectOption('New circuit');
    await eventually(async () => assert.match(await page.locator('#netlist').inputValue(), /treble cut/));
    await button(page, 'Save and play').click();
    await answer(page, 'first');
    await rig.reports('/circuit/current', /^"first"/);
  });

  it('a mistake is shown on its line; mended, the netlist is saved and plays', async () => {
    await rig.osc('/param/circuit', 'i', 0);
    const page = await open('circuit');
    await says(page.locator('#verdict'), /No errors/);
    await page.locator('#netlist').fill(LOW_PASS.replace('22n', 'twenty'));
    await says(page.locator('#verdict'), /Line 5: .*twenty/);
    await says(page.locator('#line-numbers .error'), /^5$/);
    await page.locator('#netlist').fill(LOW_PASS);
    await says(page.locator('#verdict'), /No errors/);
    await button(page, 'Save and play').click();
    await answer(page, 'mellow');
    await knob(page, 'Circuit Knob 1: Mellow').waitFor();
    await page.getByRole('img', { name: /highest at \d\d Hz, (0\.0|−0\.\d) dB/ }).waitFor();
    await rig.reports('/param/circuit', 1);
    assert.equal(readFileSync(join(rig.stateFolder, 'circuits/mellow.ped'), 'utf8'), LOW_PASS);
  });

  it('edits to a netlist are not lost when the sound changes', async () => {
    const page = await open('circuit');
    await says(page.locator('#verdict'), /No errors/);
    await page.locator('#netlist').fill('# mine');
    await rig.osc('/param/circuit', 'i', 2);
    await knob(page, 'Circuit Knob 1: Rate').waitFor();
    await page.getByRole('combobox', { name: 'Netlist to edit' }).selectOption('Fuzz');
    await button(page, 'Cancel').click();
    assert.equal(await page.locator('#netlist').inputValue(), '# mine');
  });
});
