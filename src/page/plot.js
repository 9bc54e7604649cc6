// A circuit's frequency response.

import { shape } from './dom.js';
import { signed } from './parameter.js';

const LOW_HZ = 20;
const HIGH_HZ = 20000;
const MARKED_HZ = [100, 1000, 10000];
const SPAN_DB = 60;
const GRID_DB = 12;
const [WIDTH, HEIGHT] = [360, 190];
const [LEFT, RIGHT, TOP, BOTTOM] = [46, WIDTH - 8, 10, HEIGHT - 22];

/** @typedef {{hz: number, db: number}} ResponsePoint */

/**
 * @param {number} volts
 * @param {number} decimals
 */
export const inVolts = (volts, decimals) => `${signed(volts, decimals).replace('+', '')} V`;

/** @param {number} hz */
function x(hz) {
  return LEFT + ((RIGHT - LEFT) * Math.log(hz / LOW_HZ)) / Math.log(HIGH_HZ / LOW_HZ);
}

/**
 * @param {number} db
 * @param {number} topDb
 */
function y(db, topDb) {
  return TOP + (BOTTOM - TOP) * Math.min(1, (topDb - db) / SPAN_DB);
}

/** @param {number} topDb */
function grid(topDb) {
  const parts = [];
  for (let db = topDb; db >= topDb - SPAN_DB; db -= GRID_DB) {
    const label = { x: LEFT - 6, y: y(db, topDb) + 3, 'text-anchor': 'end' };
    parts.push(shape('path', { class: 'rule', d: `M${LEFT} ${y(db, topDb)}H${RIGHT}` }));
    parts.push(shape('text', label, `${signed(db, 0)} dB`));
  }
  for (let hz = LOW_HZ; hz <= HIGH_HZ; hz += 10 ** (String(hz).length - 1)) {
    const kind = MARKED_HZ.includes(hz) ? 'rule' : 'rule faint';
    parts.push(shape('path', { class: kind, d: `M${x(hz)} ${TOP}V${BOTTOM}` }));
  }
  for (const hz of MARKED_HZ) {
    const label = { x: x(hz), y: HEIGHT - 6, 'text-anchor': 'middle' };
    parts.push(shape('text', label, hz < 1000 ? `${hz} Hz` : `${hz / 1000} kHz`));
  }
  return parts;
}

/** @param {ResponsePoint[]} response */
export function responsePlot(response) {
  const points = response.filter(({ hz }) => hz >= LOW_HZ && hz <= HIGH_HZ);
  const frame = { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, class: 'plot', role: 'img' };
  if (points.length === 0) {
    return shape('svg', { ...frame, 'aria-label': 'No frequency response' }, ...grid(GRID_DB));
  }
  const peak = points.reduce((best, point) => (point.db > best.db ? point : best));
  const topDb = GRID_DB * Math.ceil((peak.db + 2) / GRID_DB);
  const line = points.map(({ hz, db }) => `${x(hz).toFixed(1)} ${y(db, topDb).toFixed(1)}`).join(' ');
  const summary = `highest at ${Math.round(peak.hz)} Hz, ${signed(peak.db, 1)} dB`;
  return shape('svg', { ...frame, 'aria-label': `Frequency response: ${summary}` },
    ...grid(topDb),
    shape('path', { class: 'area', d: `M${line}V${BOTTOM}H${x(points[0].hz)}Z` }),
    shape('path', { class: 'curve', d: `M${line}` }));
}
