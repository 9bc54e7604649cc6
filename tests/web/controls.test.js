import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { button, centreOf, goTo, knob, reads, says, SCREENS, swipe } from './support/browser.js';
import { setStage } from './support/stage.js';
import { eventually } from './support/system.js';

describe('Controls', () => {
  const { rig, open } = setStage();
  // Synchronous, so that a busy machine makes a recording late rather than lose part of it.
  rig.jackFlags = ['-S', '-t', '5000'];

  it('a knob dragged on the page is heard, and seen over OSC', async (test) => {
    const page = await open();
    await rig.osc('/param/trem_depth', 'f', 0);
    const strike = () => rig.osc('/note_on', 'ii', 60, 100);
    const beforeDb = await rig.peakDb(strike);
    const { x, y } = await centreOf(knob(page, 'Level'));
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x, y + 55, { steps: 5 }); // A quarter of the travel, which spans 52 dB.
    await page.mouse.up();
    await reads(knob(page, 'Level'), '−13.0 dB');
    await rig.reports('/param/level', -13);
    const changeDb = await rig.peakDb(strike) - beforeDb;
    test.diagnostic(`the recording changed by ${changeDb.toFixed(2)} dB`);
    assert.ok(Math.abs(changeDb + 13) < 1);
    await knob(page, 'Level').dblclick();
    await rig.reports('/param/level', 0);
  });

  it('a change over OSC appears in two browsers, and so does a change in one of them', async () => {
    const pages = [await open(), await open('play', SCREENS.phone)];
    await rig.osc('/param/trem_rate', 'f', 7.25);
    await rig.osc('/param/tube_type', 'i', 2);
    await rig.osc('/param/tube_on', 'i', 1);
    await pages[0].getByRole('switch', { name: 'Overdrive' }).click();
    for (const page of pages) {
      await reads(knob(page, 'Tremolo Rate'), '7.25 Hz');
      await page.getByRole('switch', { name: 'Overdrive', checked: true }).waitFor();
      assert.equal(await page.getByRole('combobox', { name: 'Tube Type' }).inputValue(), '12AT7');
    }
    await pages[1].getByRole('combobox', { name: 'Tube Type' }).selectOption('5751');
    await rig.reports('/param/tube_type', 1);
  });

  it('the board is in the order of the sound, a unit that is off is folded, and a slot loads a file', async () => {
    const page = await open();
    const order = () => page.locator('#units h2').allTextContents();
    await rig.osc('/param/circuit_c_place', 'i', 0);
    await rig.osc('/param/circuit_place', 'i', 2);
    await eventually(async () => assert.deepEqual(await order(),
      ['Piano', 'Voicing', 'Slot C', 'Overdrive', 'Slot B', 'Tube preamp', 'Cabinet', 'Slot A', 'Output']));

    const slot = page.getByRole('region', { name: 'Slot B' });
    const height = async () => (await slot.boundingBox())?.height ?? 0;
    assert.ok(await height() < 60);
    await rig.osc('/circuit/save', 'ss', 'pad', '.input in\n.output out\nPOT1 0 out in 10k 0.25 name=Loud');
    await button(page, 'Show the controls of Slot B').click();
    await slot.getByRole('combobox', { name: 'Circuit B File' }).selectOption('pad');
    await rig.reports('/param/circuit_b', 1);
    await reads(slot.getByRole('slider', { name: 'Loud' }), '25 %');
    assert.ok(await height() > 150);
    await rig.osc('/preset/load', 's', 'Clean DI');
  });

  it('every parameter that OSC reports has a control with a name', async () => {
    const page = await open();
    const reported = new Set(rig.children.dump?.output.match(/(?<=\/param\/)\w+/g));
    const drawn = await page.locator('[data-id][aria-label]').evaluateAll(
      (controls) => controls.map((control) => control.dataset.id));
    assert.ok(reported.size >= 50);
    assert.deepEqual(new Set(drawn), reported);
  });

  it('scrolling past a knob never moves it; a sideways finger does', async () => {
    await rig.osc('/param/volume', 'f', 0.4);
    const desktop = await open('play', { viewport: { width: 1280, height: 500 } });
    await knob(desktop, 'Volume').focus();
    await knob(desktop, 'Volume').hover();
    await desktop.mouse.wheel(0, 120);
    const phone = await open('play', SCREENS.phone);
    await swipe(knob(phone, 'Volume'), 30, -120);
    for (const page of [desktop, phone]) {
      await page.waitForFunction(() => scrollY > 50);
      await reads(knob(page, 'Volume'), '40 %');
    }
    await rig.reports('/param/volume', 0.4);
    await swipe(knob(await open('play', SCREENS.phone), 'Volume'), 110, 0);
    await eventually(() => assert.ok(parseFloat(rig.feedback('/param/volume')) > 0.75));
  });

  it('a knob works from the keyboard, and takes a typed value', async () => {
    const page = await open('setup');
    await knob(page, 'Transpose').press('ArrowDown');
    await rig.reports('/param/transpose', -1);
    await knob(page, 'Transpose').press('End');
    await rig.reports('/param/transpose', 24);
    await knob(page, 'Transpose').press('Delete');
    await rig.reports('/param/transpose', 0);
    await knob(page, 'Tuning').press('Enter');
    await page.keyboard.type('442,5\n');
    await rig.reports('/param/tuning', 442.5);
    await page.keyboard.press('Escape');
    await page.keyboard.press('ArrowDown');
    await rig.reports('/param/tuning', 442);
  });

  it('a tapped knob can be stepped, and learns a controller', async () => {
    const page = await open('play', SCREENS.phone);
    await knob(page, 'Speaker').tap();
    await button(page, 'More').tap();
    await rig.reports('/param/speaker', 0.01);
    await button(page, 'Learn').tap();
    await says(page.locator('#learning'), /Move a controller for Speaker/);
    await rig.osc('/cc', 'ii', 21, 0);
    await goTo(page, 'Setup');
    await says(page.getByRole('list', { name: 'Learnt controllers' }), /Speaker\s+CC 21/);
    await button(page, 'Forget the controller of Speaker').tap();
    await rig.reports('/mappings', '');
  });

  it('the keyboard sounds, the meters move, and panic silences', async () => {
    const page = await open('setup');
    await rig.osc('/cc', 'ii', 64, 117);
    await says(page.locator('#pedal'), /^117 · lift 100 %$/);
    assert.ok(await rig.peakDb(() => button(page, 'C4').click({ delay: 100 })) > -50);
    await rig.osc('/note_on', 'ii', 36, 126);
    await says(page.locator('#velocity'), /^126 · blow \d+ %$/);
    await says(page.locator('#peak'), /dB/);
    await says(page.locator('#reeds'), /^[12]$/);
    await button(page, 'Panic').click();
    await says(page.locator('#reeds'), /^0$/);
  });

  it('a key is released when its page is closed', async () => {
    const page = await open('setup');
    await button(page, 'C3').hover({ position: { x: 5, y: 130 } });
    await page.mouse.down();
    await eventually(async () => assert.equal((await rig.status()).keysDown, 1));
    await page.close();
    await eventually(async () => assert.equal((await rig.status()).keysDown, 0));
  });

  it('nothing overflows or is cut short, from the smallest phone to a desktop', async () => {
    const long = 'W'.repeat(64);
    await rig.osc('/preset/save', 's', long);
    await rig.osc('/setlist/set', 'ss', long, long);
    await rig.osc('/circuit/save', 'ss', long, `.input in\n.output out\nPOT1 in out 0 10k 0.5 name=${long.slice(40)}`);
    await rig.osc('/circuit/load', 's', long);
    await rig.reports('/circuit/knobs', /W/);
    const page = await open();
    for (const view of ['Stage', 'Play', 'Presets', 'Circuit', 'Setup']) {
      await goTo(page, view);
      for (const width of [320, 390, 600, 800, 860, 1180]) {
        await page.setViewportSize({ width, height: 800 });
        const overflowing = await page.locator('html, #masthead, .panel, .knob, .title, dd').evaluateAll((nodes) => (
          nodes.filter((node) => node.scrollWidth > node.clientWidth + 2).map((node) => node.textContent)));
        assert.deepEqual(overflowing, [], `${view} at ${width} px`);
      }
    }
  });
});
