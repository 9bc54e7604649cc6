import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { answer, button, goTo, says, SCREENS } from './support/browser.js';
import { setStage } from './support/stage.js';
import { eventually } from './support/system.js';

/** @import { Page } from 'playwright-core' */

// `<b>` rests at half the supply. The diode lets `half` follow the amplified piano upwards only.
const DECK = `A half-wave rectifier
Vin in 0 AC 1
V1 vcc 0 9
R1 vcc <b> 10k
R2 <b> 0 10k
E1 big 0 in 0 20
D1 big half SI
R3 half 0 10k
R4 half out 100k
R5 out 0 10k
R6 <b> out 1G
.model SI D(is=1e-14)
.end
`;

const DIVIDER = `.input in
.output out
V1 vcc 0 9
POT1 0 tap vcc 10k 0.25 taper=lin name=Bias
R1 in out 1k
R2 out 0 1k
`;

/** @param {Page} page */
async function onScope(page) {
  const label = await page.locator('#scope svg').getAttribute('aria-label') ?? '';
  const words = /^Scope: (.+) from (.+) V to (.+) V$/.exec(label.replaceAll('−', '-'));
  const [, node, low, high] = words ?? assert.fail(label);
  return { node, low: Number(low), high: Number(high) };
}

/**
 * @param {Page} page
 * @param {string} node
 * @param {number} volts
 */
const restsAt = (page, node, volts) => eventually(async () => (
  assert.deepEqual(await onScope(page), { node, low: volts, high: volts })));

describe('The circuit views', () => {
  const { rig, open } = setStage();

  /**
   * @param {string} slot
   * @param {string} file
   * @param {string} text
   */
  async function load(slot, file, text) {
    mkdirSync(join(rig.stateFolder, 'circuits'), { recursive: true });
    writeFileSync(join(rig.stateFolder, 'circuits', file), text);
    await rig.osc(`/${slot}/load`, 's', file);
    await rig.reports(`/${slot}/current`, new RegExp(file.split('.')[0]));
  }

  it('show a deck’s nodes at rest, and the piano passing through them, on a phone', async () => {
    await load('circuit', 'rectifier.cir', DECK);
    const page = await open('circuit', SCREENS.phone);
    await says(button(page, 'Node <b>'), /^<b>\s+4\.500 V$/);
    assert.equal(await button(page, 'Node out').getAttribute('aria-pressed'), 'true');
    await button(page, 'Node <b>').click();
    await restsAt(page, '<b>', 4.5);

    /**
     * A sweep may end just after the first blow, so the whole shape is waited for.
     * @param {string} name
     * @param {number} lowBelow
     */
    async function played(name, lowBelow = Infinity) {
      await page.getByRole('combobox', { name: 'Node on the scope' }).selectOption(name);
      return eventually(async () => {
        await rig.osc('/note_on', 'ii', 57, 120);
        const seen = await onScope(page);
        assert.ok(seen.node === name && seen.high > 0.5 && seen.low < lowBelow, JSON.stringify(seen));
        return seen;
      });
    }
    await played('big', -0.2);
    assert.ok((await played('half')).low > -0.01);
    await rig.osc('/panic');
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  });

  it('follow a knob, an edit, the footswitch and the choice of slot', async () => {
    await load('circuit_b', 'divider.ped', DIVIDER);
    const page = await open('circuit');
    await page.locator('#slots button').nth(1).click();
    await says(button(page, 'Node tap'), /2\.250 V/);
    await button(page, 'Node tap').click();
    await rig.osc('/param/circuit_b_1', 'f', 0.5);
    await says(button(page, 'Node tap'), /4\.500 V/);
    await restsAt(page, 'tap', 4.5);

    const text = page.getByRole('textbox', { name: 'Netlist' });
    await eventually(async () => assert.equal(await text.inputValue(), DIVIDER));
    await text.fill(DIVIDER.replace('vcc 0 9', 'vcc 0 -12').replace('0.25', '0.5'));
    await button(page, 'Save as…').click();
    await answer(page, 'negative');
    await says(button(page, 'Node tap'), /−6\.000 V/);
    await page.locator('#scope').scrollIntoViewIfNeeded();
    await restsAt(page, 'tap', -6);

    await rig.osc('/param/circuit_b_on', 'f', 0);
    await says(page.locator('#scope-reading'), /The slot is off/);
    await page.locator('#slots button').nth(2).click();
    await says(page.locator('#scope-reading'), /The slot is empty/);
    assert.ok(await page.locator('#nodes-panel').isHidden());
  });

  it('take a dropped deck in any usual encoding, and say why another file will not do', async () => {
    const page = await open('play');
    /** @type {(name: string, bytes: Buffer) => Promise<void>} */
    const drop = async (name, bytes) => page.dispatchEvent('body', 'drop', {
      dataTransfer: await page.evaluateHandle((file) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(file.bytes)], file.name));
        return transfer;
      }, { name, bytes: [...bytes] }),
    });
    await drop('song.mid', Buffer.from('MThd'));
    await says(page.locator('#notice'), /Drop one netlist or SPICE deck/);
    await drop('huge.cir', Buffer.alloc(128 * 1024 + 1, '*'));
    await says(page.locator('#notice'), /larger than the limit/);
    await drop('program.net', Buffer.from('MZ\0\0\0\0'));
    await says(page.locator('#notice'), /program.net cannot be read: it is not text/);

    /** @type {[string, BufferEncoding][]} */
    const encodings = [['', 'utf8'], ['', 'latin1'], ['', 'utf16le'], ['\uFEFF', 'utf16le']];
    for (const [index, [mark, encoding]] of encodings.entries()) {
      const deck = `${DECK.replace('vcc 0 9', 'vcc 0 5')}* ${index} µF\n`;
      await drop('five.cir', Buffer.from(mark + deck.replaceAll('\n', '\r\n'), encoding));
      if (index > 0) await button(page, 'Discard').click();
      await eventually(async () => assert.equal(await page.locator('#netlist').inputValue(), deck));
    }
    const deck = DECK.replace('vcc 0 9', 'vcc 0 5');
    const pasted = Buffer.from('*\xA0µ\x1A', 'latin1');
    await drop('mixed.cir', Buffer.concat([Buffer.from(`\uFEFF${deck}* Ω\r\r\n`), pasted]));
    await button(page, 'Discard').click();
    await eventually(async () => assert.equal(await page.locator('#netlist').inputValue(), `${deck}* Ω\n* µ`));
    await button(page, 'Save and play').click();
    await answer(page, 'five');
    await says(button(page, 'Node <b>'), /2\.500 V/);
  });

  it('ask for no sweep while the scope is held or out of sight', async () => {
    await load('circuit', 'divider.ped', DIVIDER);
    const page = await open('play');
    const asked = { status: 0, scope: 0 };
    page.on('websocket', (socket) => socket.on('framesent', ({ payload }) => {
      if (payload.includes('/status')) ++asked.status;
      if (payload.includes('/scope')) ++asked.scope;
    }));
    await page.reload();
    /** The page's own polling is the clock. */
    async function sweepsInAWhile() {
      const wait = async (polls = 0) => {
        const until = asked.status + polls;
        await eventually(() => assert.ok(asked.status >= until));
      };
      await wait(3);
      const before = asked.scope;
      await wait(6);
      return asked.scope - before;
    }
    assert.equal(await sweepsInAWhile(), 0);
    await goTo(page, 'Circuit');
    await page.locator('#scope').scrollIntoViewIfNeeded();
    await eventually(() => assert.ok(asked.scope > 2));
    await button(page, 'Hold').click();
    assert.equal(await sweepsInAWhile(), 0);
    const beforeRelease = asked.scope;
    await button(page, 'Hold').click();
    await eventually(() => assert.ok(asked.scope > beforeRelease));
    await goTo(page, 'Play');
    await eventually(async () => assert.equal(await sweepsInAWhile(), 0));
  });
});
