// Pictures of the site, to look at.
//
//   node tests/browser/screenshots.js FOLDER

import { join } from 'node:path';
import { goTo, SCREENS } from '../web/support/browser.js';
import { enter, launch, serveSite, visit } from './support/site.js';

const [site, browser] = await Promise.all([serveSite(), launch('')]);
for (const size of /** @type {const} */ (['desktop', 'phone'])) {
  const page = await visit(undefined, browser, site, SCREENS[size]);
  const shoot = (/** @type {string} */ name) => page.screenshot({ path: join(process.argv[2], `${size}-${name}.png`) });
  await page.locator('#dock:not([inert])').waitFor();
  await shoot('welcome');
  await enter(page, 'Hear it');
  for (const view of ['Play', 'Stage', 'Circuit', 'Setup']) {
    await goTo(page, view);
    await shoot(view.toLowerCase());
  }
  await page.close();
}
await browser.close();
