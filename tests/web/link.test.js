import assert from 'node:assert/strict';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { button, FOREIGN_NAME, knob, online, reads, says, SCREENS } from './support/browser.js';
import { Relay } from './support/relay.js';
import { setStage } from './support/stage.js';
import { Child, eventually, listen } from './support/system.js';

/** @import { Page } from 'playwright-core' */

/**
 * @param {Page} page
 * @param {string} pin
 */
async function enterPin(page, pin) {
  await page.getByLabel('PIN', { exact: true }).fill(pin);
  await button(page, 'Unlock').click();
}

describe('The link', () => {
  const { rig, open, visit } = setStage();

  /** @param {{after(action: () => void): void}} test */
  async function visitByWifi(test) {
    const relay = new Relay();
    test.after(() => relay.stop());
    return { relay, page: await visit(`${await relay.start(rig.ports.http)}#play`, SCREENS.phone) };
  }

  it('the page says that it is offline, and recovers after a restart', async () => {
    const page = await open();
    await rig.children.server?.stop('SIGKILL');
    await says(page.locator('#alert'), /Offline/);
    assert.ok(await button(page, 'Panic').isDisabled());
    await rig.startServer();
    await rig.osc('/param/volume', 'f', 0.25);
    await online(page);
    await reads(knob(page, 'Volume'), '25 %');
    await says(page.locator('#alert'), /^$/);
    await knob(page, 'Volume').press('ArrowUp');
    await rig.reports('/param/volume', 0.26);
  });

  it('the page lists devices, limits one, and says when JACK is gone', async () => {
    const page = await open('setup');
    const keyboard = new Child(['jack_midiseq', 'Stage', '96000', '0', '60', '8000'], rig.env);
    try {
      await eventually(() => rig.run('jack_connect', 'Stage:out', 'reedbar:midi_in'));
      await page.getByRole('list', { name: 'MIDI devices' }).getByText(/Stage/).waitFor();
      await page.getByRole('button', { name: /^Programs from Stage/, pressed: true }).click();
      await rig.reports('/devices', /^"Stage.*" 1 1 0$/);
      await page.getByRole('button', { name: /^Programs from Stage/, pressed: false }).waitFor();
      await page.getByRole('combobox', { name: 'Program changes on' }).selectOption('Channel 16');
      await rig.reports('/programs/channel', 16);
    } finally {
      await keyboard.stop();
    }
    await rig.children.jack?.stop();
    await says(page.locator('#alert'), /No sound/);
    await rig.startJack();
    await says(page.locator('#alert'), /^$/);
  });

  it('the page shows a line of the configuration that was skipped, as text', async () => {
    const page = await open();
    assert.ok(await page.locator('#configuration').isHidden());
    const file = join(rig.folder, 'faulty.toml');
    writeFileSync(file, '[sound]\n"<b>" = 3\n');
    await rig.children.server?.stop();
    rig.serverFlags = ['--config', file, '--play-anyway'];
    await rig.startServer();
    await page.getByText('The configuration has a problem').click();
    await says(page.getByRole('list', { name: 'Problems in the configuration' }), /faulty.toml:2: unknown key '<b>'/);
    await rig.children.server?.stop();
    rig.serverFlags = [];
    await rig.startServer();
    await page.locator('#configuration').waitFor({ state: 'hidden' });
  });

  it('a foreign origin and a foreign host name are refused', async (test) => {
    const site = createServer((_request, response) => response.end('Another site'));
    test.after(() => site.close());
    /** @param {Page} page */
    const knock = (page) => page.evaluate((port) => new Promise((resolve) => {
      const socket = new WebSocket(`ws://127.0.0.1:${port}/socket`);
      socket.onmessage = () => resolve('welcome');
      socket.onclose = () => resolve('refused');
    }), rig.ports.http);
    assert.equal(await knock(await open()), 'welcome');
    const foreign = await visit(`http://127.0.0.1:${await listen(site)}/`);
    assert.equal(await knock(foreign), 'refused');
    assert.equal((await foreign.goto(`http://${FOREIGN_NAME}:${rig.ports.http}/`))?.status(), 403);
  });

  it('a phone needs the PIN that doctor shows, once; a link that goes silent is noticed', async (test) => {
    const { page, relay } = await visitByWifi(test);
    await enterPin(page, '1234');
    await says(page.getByRole('dialog'), /Wrong PIN/);
    await page.keyboard.press('Escape');
    assert.equal(await page.locator('.knob').count(), 0);
    await enterPin(page, await rig.pinFromDoctor());
    await online(page);
    await page.reload();
    await online(page);

    relay.outOfRange = true;
    await says(page.locator('#alert'), /Offline/);
    await rig.osc('/param/volume', 'f', 0.75);
    relay.outOfRange = false;
    await online(page);
    await reads(knob(page, 'Volume'), '75 %');
  });

  it('a guesser is made to wait', async (test) => {
    const { page } = await visitByWifi(test);
    await eventually(async () => {
      await enterPin(page, '1234');
      assert.match(await page.getByRole('dialog').innerText(), /Too many tries. Wait \d+ s/);
    });
    assert.equal(await page.locator('.knob').count(), 0);
  });

  it('with its port taken the piano still plays, and the page comes when the port is free', async () => {
    await rig.children.server?.stop();
    const squatter = createServer();
    await eventually(() => once(squatter.listen(rig.ports.http, '127.0.0.1'), 'listening'));
    try {
      await rig.startServer();
      assert.ok(await rig.peakDb(() => rig.osc('/note_on', 'ii', 60, 100)) > -40);
      assert.match(rig.children.server?.output ?? '', new RegExp(`web remote .*:${rig.ports.http}.*--http-port`));
    } finally {
      squatter.close();
    }
    await eventually(open);
  });
});
