// A scope on the probed node. It asks for one sweep at a time, and only while it can be seen.

import { Cell, watchAll } from './cell.js';
import { link, on, send } from './connection.js';
import { find } from './dom.js';
import { probed } from './nodes.js';
import { AutoScale, extremes, swingInWords, sweepPlot } from './sweep-plot.js';

/** @import { Parameter } from './parameter.js' */
/** @import { Range } from './sweep-plot.js' */

const PAUSE_MS = 30;
const PAUSE_AFTER_NOTHING_MS = 400;
const PAUSE_AFTER_REFUSAL_MS = 5000;

const span = find('scope-span', HTMLSelectElement);
const held = new Cell(false);
const onScreen = new Cell(false);
const scales = { node: new AutoScale(), input: new AutoScale() };
/** A question is on its way, or the pause after its answer has not ended. */
let waiting = false;
let pause = 0;

/**
 * @param {number} seconds
 * @param {string} cause
 * @param {number[]} volts The lowest and highest of the node and of the input, for each column.
 */
function show(seconds, cause, volts) {
  /** @type {(first: number) => Range[]} */
  const trace = (first) => Array.from({ length: volts.length / 4 }, (_, column) => (
    { low: volts[4 * column + first], high: volts[4 * column + first + 1] }));
  const [node, input] = [trace(0), trace(2)];
  find('scope').replaceChildren(sweepPlot(probed.value, seconds, { node, input }, scales));
  find('scope-reading').textContent = cause
    ? cause.charAt(0).toUpperCase() + cause.slice(1)
    : `${swingInWords(extremes(node))} peak to peak`;
  find('scope-input').textContent = cause ? '' : `Input ${swingInWords(extremes(input))}`;
}

/** @param {Parameter} slot */
function ask(slot) {
  if (waiting || held.value || !onScreen.value || document.hidden || link.value !== 'online' || !probed.value) return;
  waiting = true;
  send(`/${slot.row.id}/scope`, probed.value, Number(span.value));
}

/** Another signal is coming, which the old picture and its scale say nothing about. */
function startOver() {
  scales.node.forget();
  show(Number(span.value), probed.value ? '…' : 'the slot is empty', []);
  held.set(false);
}

/**
 * @param {Cell<Parameter>} slot The one in view.
 * @param {Parameter[]} slots
 */
export function startScope(slot, slots) {
  /** @param {number} ms */
  function askAfter(ms) {
    clearTimeout(pause);
    pause = setTimeout(() => {
      waiting = false;
      ask(slot.value);
    }, ms);
  }
  for (const each of slots) {
    on(`/${each.row.id}/scope`, (node, seconds, cause, ...volts) => {
      if (each === slot.value && node === probed.value && !held.value) show(seconds, cause, volts);
      askAfter(cause ? PAUSE_AFTER_NOTHING_MS : PAUSE_MS);
    });
  }
  on('/error', (address) => address.endsWith('/scope') && askAfter(PAUSE_AFTER_REFUSAL_MS));
  link.watch(() => askAfter(0));
  watchAll([slot, probed], startOver);
  watchAll([probed, held, onScreen], () => ask(slot.value));
  document.addEventListener('visibilitychange', () => ask(slot.value));
  const observer = new IntersectionObserver((changes) => onScreen.set(changes[changes.length - 1].isIntersecting));
  observer.observe(find('scope'));
  span.onchange = () => held.set(false);
  find('scope-hold').onclick = () => held.set(!held.value);
  held.watch((isHeld) => find('scope-hold').setAttribute('aria-pressed', String(isHeld)));
}
