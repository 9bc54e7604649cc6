// One rig and one browser for all the tests of a file.

import assert from 'node:assert/strict';
import { after, afterEach, before } from 'node:test';
import { launch, newDevice, online, SCREENS } from './browser.js';
import { Rig } from './rig.js';

/** @import { Browser, BrowserContextOptions } from 'playwright-core' */

/** Call it inside `describe`. A test also fails if one of its pages throws, or breaks its content security policy. */
export function setStage() {
  const rig = new Rig();
  /** @type {Browser} */
  let browser;
  /** @type {string[]} */
  const complaints = [];

  before(async () => {
    await rig.start();
    browser = await launch();
  });
  afterEach(async () => {
    for (const context of browser.contexts()) await context.close();
    assert.deepEqual(complaints.splice(0), []);
  });
  after(async () => {
    await browser?.close();
    await rig.stop();
  });

  /**
   * @param {string} url
   * @param {BrowserContextOptions} screen
   */
  async function visit(url, screen = SCREENS.desktop) {
    const page = await newDevice(browser, screen);
    page.on('pageerror', (error) => complaints.push(String(error.stack)));
    page.on('console', (line) => line.text().includes('Content Security Policy') && complaints.push(line.text()));
    await page.goto(url);
    return page;
  }

  /** @param {BrowserContextOptions} [screen] */
  async function open(view = 'play', screen = undefined) {
    const page = await visit(`${rig.url}#${view}`, screen);
    await online(page);
    return page;
  }

  return { rig, visit, open };
}
