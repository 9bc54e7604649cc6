// Debian's Chromium, or the one that CHROMIUM names.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { eventually, PATIENCE_MS } from './system.js';

/** @import { BrowserContextOptions, Locator, Page } from 'playwright-core' */

/** Somebody else's name for this machine. */
export const FOREIGN_NAME = 'foreign.test';

export const SCREENS = {
  phone: { viewport: { width: 390, height: 750 }, hasTouch: true, isMobile: true },
  tablet: { viewport: { width: 820, height: 1180 }, hasTouch: true, isMobile: true },
  desktop: { viewport: { width: 1280, height: 900 } },
};

export function launch() {
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync('sh', ['-c', 'command -v chromium']).toString().trim(),
    args: [
      '--disable-gpu',
      '--disable-quic',
      `--host-resolver-rules=MAP ${FOREIGN_NAME} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`,
    ],
  });
}

/**
 * A page that shares nothing with the others, as on a device of its own.
 * @param {import('playwright-core').Browser} browser
 * @param {BrowserContextOptions} screen
 */
export async function newDevice(browser, screen) {
  const page = await browser.newPage(screen);
  page.setDefaultTimeout(PATIENCE_MS);
  return page;
}

/** @param {Page} page */
export async function online(page) {
  await page.locator('main:not([inert])').waitFor();
}

/**
 * @param {Page} page
 * @param {string} name
 */
export const button = (page, name) => page.getByRole('button', { name, exact: true });

/**
 * @param {Page} page
 * @param {string} name
 */
export const knob = (page, name) => page.getByRole('slider', { name, exact: true });

/**
 * @param {Page} page
 * @param {string} name
 */
export const goTo = (page, name) => page.getByRole('navigation').getByRole('link', { name }).click();

/**
 * Types a name into the open dialog and agrees.
 * @param {Page} page
 * @param {string} name
 */
export async function answer(page, name) {
  await page.getByRole('textbox', { name: 'Name' }).fill(name);
  await page.keyboard.press('Enter');
}

/**
 * @param {Locator} control
 * @param {string} text
 */
export async function reads(control, text) {
  await eventually(async () => assert.equal(await control.getAttribute('aria-valuetext'), text));
}

/**
 * @param {Locator} node
 * @param {RegExp} pattern
 */
export async function says(node, pattern) {
  await eventually(async () => assert.match(await node.innerText(), pattern));
}

/** @param {Locator} control */
export async function centreOf(control) {
  await control.scrollIntoViewIfNeeded();
  const box = await control.boundingBox() ?? assert.fail('the control is not shown');
  return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
}

/**
 * Flicks a finger through the browser's own gesture handling, at the same speed however busy the machine is.
 * @param {Locator} control
 * @param {number} right
 * @param {number} down
 */
export async function swipe(control, right, down) {
  const { x, y } = await centreOf(control);
  const screen = await control.page().context().newCDPSession(control.page());
  const startSeconds = Date.now() / 1000 - 0.1;
  /** @param {number} step */
  const secondsAt = (step) => startSeconds + step * 0.008;
  for (let step = 0; step <= 10; ++step) {
    const touchPoints = [{ x: x + (right * step) / 10, y: y + (down * step) / 10 }];
    const type = step ? 'touchMove' : 'touchStart';
    await screen.send('Input.dispatchTouchEvent', { type, touchPoints, timestamp: secondsAt(step) });
  }
  await screen.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [], timestamp: secondsAt(11) });
}
