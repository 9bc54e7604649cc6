// One row of the server's parameter table, with its live value.

import { Cell } from './cell.js';
import { on, send } from './connection.js';

const SEND_INTERVAL_MS = 25;
/** For this long after the player's last move, echoes of earlier moves do not pull a control back. */
const HOLD_MS = 400;

/**
 * @typedef {object} Row
 * @property {string} id
 * @property {string} name
 * @property {string} label
 * @property {string} description
 * @property {'continuous' | 'integer' | 'toggle' | 'choice'} kind
 * @property {number} minimum
 * @property {number} maximum
 * @property {number} default
 * @property {string} unit
 * @property {boolean} logarithmic
 * @property {boolean} inPresets
 * @property {string[]} choices
 */

/**
 * @typedef {object} Group
 * @property {string} id
 * @property {string} name
 * @property {Parameter[]} parameters
 * @property {Parameter} [power] Switches the unit off at 0.
 * @property {Parameter} [footswitch] So does this, where `power` is a choice of pedals.
 * @property {Parameter} [place] Moves the unit along the chain.
 * @property {number} usualPlace Where it is without that; −1 for the piano's own groups.
 */

/**
 * @param {number} value
 * @param {number} decimals
 */
export function signed(value, decimals) {
  const digits = Math.abs(value).toFixed(decimals);
  if (Number(digits) === 0) return digits;
  return (value < 0 ? '−' : '+') + digits;
}

/**
 * Wraps `action` to run at once, but never twice within `intervalMs`. The last call is never lost.
 * @param {number} intervalMs
 * @param {() => void} action
 */
function throttled(intervalMs, action) {
  let resting = false;
  let owed = false;
  return function run() {
    owed = resting;
    if (resting) return;
    resting = true;
    setTimeout(() => {
      resting = false;
      if (owed) run();
    }, intervalMs);
    action();
  };
}

export class Parameter {
  /** @param {Row} row */
  constructor(row) {
    this.row = row;
    /** What controls show: the server's value, or the player's while they are moving it. */
    this.shown = new Cell(row.default);
    /** A circuit gives its knobs names of its own. Empty for a knob that does nothing at present. */
    this.label = new Cell(row.label);
    const percent = row.kind === 'continuous' && !row.unit && row.maximum === 1;
    /** From the value to the number that people read. */
    this.scale = percent ? 100 : 1;
    this.unit = percent ? '%' : row.unit;
    this.decimals = row.maximum - row.minimum > 20 ? 1 : 2;
    if (percent || row.kind !== 'continuous') this.decimals = 0;
    /** @private */
    this.wanted = this.confirmed = row.default;
    /** @private */
    this.hold = 0;
    /** @private */
    this.transmit = throttled(SEND_INTERVAL_MS, () => send(`/param/${row.id}`, this.wanted));
    on(`/param/${row.id}`, (/** @type {number} */ value) => {
      this.confirmed = value;
      if (!this.hold) this.shown.set(value);
    });
  }

  /** @param {number} value */
  set(value) {
    const { minimum, maximum, kind } = this.row;
    const inside = Math.min(maximum, Math.max(minimum, value));
    this.wanted = kind === 'continuous' ? inside : Math.round(inside);
    this.shown.set(this.wanted);
    this.transmit();
    clearTimeout(this.hold);
    this.hold = setTimeout(() => {
      this.hold = 0;
      this.shown.set(this.confirmed);
    }, HOLD_MS);
  }

  /** Where a value lies along the control's travel, from 0 to 1. */
  position(value = this.shown.value) {
    const { minimum, maximum, logarithmic } = this.row;
    if (logarithmic) return Math.log(value / minimum) / Math.log(maximum / minimum);
    return (value - minimum) / (maximum - minimum);
  }

  /** @param {number} position */
  turn(position) {
    const { minimum, maximum, logarithmic } = this.row;
    const linear = minimum + (maximum - minimum) * position;
    this.set(logarithmic ? minimum * (maximum / minimum) ** position : linear);
  }

  /** @param {number} steps Each is 1 for a whole number, and else about a hundredth of the travel. */
  nudge(steps) {
    const { kind, logarithmic } = this.row;
    if (kind !== 'continuous') this.set(this.shown.value + Math.sign(steps) * Math.ceil(Math.abs(steps)));
    else if (logarithmic) this.turn(this.position() + steps / 100);
    else this.set(this.shown.value + steps * (this.unit === '%' ? 0.01 : 0.5));
  }

  /** The value with its unit. */
  text(value = this.shown.value) {
    const number = value * this.scale;
    const digits = this.row.minimum < 0 ? signed(number, this.decimals) : number.toFixed(this.decimals);
    return `${digits} ${this.unit}`.trim();
  }

  /** For screen readers and lists, where no group's heading stands above it. */
  name() {
    const label = this.label.value;
    return label && label !== this.row.label ? `${this.row.name}: ${label}` : this.row.name;
  }
}

/**
 * @param {string} json The table that comes with the server's welcome.
 * @returns {Group[]}
 */
export function readTable(json) {
  /** @type {{id: string, name: string, power: string, footswitch: string, place: string, usualPlace: number,
   *   parameters: Row[]}[]} */
  const table = JSON.parse(json);
  return table.map((group) => {
    const parameters = group.parameters.map((row) => new Parameter(row));
    const [power, footswitch, place] = [group.power, group.footswitch, group.place].map(
      (id) => parameters.find(({ row }) => row.id === id));
    return { ...group, parameters, power, footswitch, place };
  });
}

/**
 * @param {Group[]} groups
 * @param {string} id
 */
export function parameterOf(groups, id) {
  const found = groups.flatMap((group) => group.parameters).find(({ row }) => row.id === id);
  if (!found) throw new Error(`the server has no parameter ${id}`);
  return found;
}
