// One sweep of the scope: a node in true volts, over the circuit's input on a scale of its own.

import { shape } from './dom.js';
import { inVolts } from './plot.js';

const [WIDTH, HEIGHT] = [360, 190];
const [LEFT, RIGHT, TOP, BOTTOM] = [46, WIDTH - 8, 10, HEIGHT - 22];
const [ROWS, COLUMNS] = [6, 5];
const LEAST_STEP_VOLTS = 0.001;
const SILENT_VOLTS = 1e-4;
/** A scale waits this long before it closes in, so that a note is seen to die away. */
const SETTLE_MS = 1500;

/** @typedef {{low: number, high: number}} Range */
/** @typedef {{top: number, step: number}} Scale Volts at the top, and from one rule to the next. */

/** @param {Range[]} trace */
export const extremes = (trace) => (
  { low: Math.min(...trace.map(({ low }) => low)), high: Math.max(...trace.map(({ high }) => high)) });

/** @param {Range} range */
export function swingInWords({ low, high }) {
  const volts = high - low;
  return volts < 0.1 ? `${(1000 * volts).toFixed(1)} mV` : inVolts(volts, volts < 10 ? 3 : 1);
}

/** @type {(scale: Scale, range: Range) => boolean} */
const holds = ({ top, step }, { low, high }) => high <= top && low >= top - ROWS * step;

/**
 * The finest scale that holds the range, in steps of 1, 2 and 5.
 * @param {Range} range
 */
function scaleFor(range) {
  for (let decade = LEAST_STEP_VOLTS; Number.isFinite(decade); decade *= 10) {
    for (const step of [decade, 2 * decade, 5 * decade]) {
      const scale = { top: step * (Math.round((range.low + range.high) / 2 / step) + ROWS / 2), step };
      if (holds(scale, range)) return scale;
    }
  }
  return { top: ROWS / 2, step: 1 };
}

/** Opens out at once, and closes in slowly. */
export class AutoScale {
  /** @type {Scale | undefined} */
  #scale;
  #neededAtMs = 0;

  forget() {
    this.#scale = undefined;
  }

  /** @param {Range} range */
  fit(range) {
    const finest = scaleFor(range);
    if (!this.#scale || !holds(this.#scale, range)) this.#scale = finest;
    if (finest.step < this.#scale.step && performance.now() > this.#neededAtMs + SETTLE_MS) this.#scale = finest;
    if (finest.step >= this.#scale.step) this.#neededAtMs = performance.now();
    return this.#scale;
  }
}

/**
 * @param {number} seconds
 * @param {Scale} [scale]
 */
function grid(seconds, scale) {
  const parts = [];
  for (let row = 0; row <= ROWS; ++row) {
    const y = TOP + ((BOTTOM - TOP) * row) / ROWS;
    parts.push(shape('path', { class: 'rule', d: `M${LEFT} ${y}H${RIGHT}` }));
    if (!scale) continue;
    const decimals = Math.max(0, Math.ceil(-Math.log10(scale.step) - 1e-9));
    const label = inVolts(scale.top - row * scale.step, decimals);
    parts.push(shape('text', { x: LEFT - 4, y: y + 3, 'text-anchor': 'end' }, label));
  }
  for (let column = 0; column <= COLUMNS; ++column) {
    const x = LEFT + ((RIGHT - LEFT) * column) / COLUMNS;
    const place = { x, y: HEIGHT - 6, 'text-anchor': column < COLUMNS ? 'middle' : 'end' };
    const ms = Number(((1000 * seconds * column) / COLUMNS).toPrecision(3));
    parts.push(shape('path', { class: 'rule faint', d: `M${x} ${TOP}V${BOTTOM}` }));
    parts.push(shape('text', place, column < COLUMNS ? String(ms) : `${ms} ms`));
  }
  return parts;
}

/**
 * Along the highs and back along the lows, so that a fast wave shows as a band.
 * @param {string} kind
 * @param {Range[]} trace
 * @param {Scale} scale
 */
function band(kind, trace, { top, step }) {
  /** @type {(volts: number, column: number) => string} */
  const point = (volts, column) => [
    LEFT + ((RIGHT - LEFT) * (column + 0.5)) / trace.length,
    TOP + ((BOTTOM - TOP) * (top - volts)) / (ROWS * step),
  ].map((length) => length.toFixed(1)).join(' ');
  const highs = trace.map(({ high }, column) => point(high, column));
  const lows = trace.map(({ low }, column) => point(low, column));
  return shape('path', { class: `trace ${kind}`, d: `M${[...highs, ...lows.reverse()].join(' ')}Z` });
}

/**
 * @param {string} name
 * @param {number} seconds
 * @param {{node: Range[], input: Range[]}} traces
 * @param {{node: AutoScale, input: AutoScale}} scales
 */
export function sweepPlot(name, seconds, { node, input }, scales) {
  const frame = { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, class: 'plot', role: 'img' };
  if (node.length === 0) return shape('svg', { ...frame, 'aria-label': 'No sweep' }, ...grid(seconds));
  const [range, inputRange] = [extremes(node), extremes(input)];
  const scale = scales.node.fit(range);
  const summary = `Scope: ${name} from ${inVolts(range.low, 3)} to ${inVolts(range.high, 3)}`;
  const plot = shape('svg', { ...frame, 'aria-label': summary }, ...grid(seconds, scale));
  if (inputRange.high - inputRange.low > SILENT_VOLTS) plot.append(band('input', input, scales.input.fit(inputRange)));
  plot.append(band('node', node, scale));
  return plot;
}
