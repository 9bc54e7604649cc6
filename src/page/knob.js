// A rotary control.

import { adjust, chosen } from './adjuster.js';
import { element, fill, shape } from './dom.js';
import { makeTurnable } from './drag.js';
import { pressKey } from './fader.js';
import { controllerName } from './learn.js';
import { rig } from './rig.js';

/** @import { Parameter } from './parameter.js' */

const SWEEP_DEGREES = 270;
const ARC_RADIUS = 42;

/**
 * @param {number} position From 0 to 1.
 * @param {number} radius
 */
function point(position, radius) {
  const angle = ((position - 0.5) * SWEEP_DEGREES * Math.PI) / 180;
  return `${(radius * Math.sin(angle)).toFixed(2)} ${(-radius * Math.cos(angle)).toFixed(2)}`;
}

/**
 * @param {number} from
 * @param {number} to
 */
function arc(from, to) {
  const long = Number(Math.abs(to - from) * SWEEP_DEGREES > 180);
  const turn = `${ARC_RADIUS} ${ARC_RADIUS} 0 ${long} ${Number(to > from)}`;
  return `M${point(from, ARC_RADIUS)}A${turn} ${point(to, ARC_RADIUS)}`;
}

/** @param {Parameter} parameter */
function dial(parameter) {
  const lit = shape('path', { class: 'arc' });
  const pointer = shape('path', { class: 'pointer' });
  const ticks = Array.from({ length: 11 }, (_, i) => `M${point(i / 10, 47)}L${point(i / 10, 49.5)}`);
  const origin = parameter.row.minimum < 0 ? parameter.position(0) : 0;
  parameter.shown.watch(() => {
    const position = parameter.position();
    fill(lit, { d: arc(origin, position) });
    fill(pointer, { d: `M${point(position, 12)}L${point(position, 27)}` });
  });
  return shape('svg', { viewBox: '-50 -50 100 92', 'aria-hidden': 'true' },
    shape('path', { class: 'ticks', d: ticks.join('') }),
    shape('path', { class: 'track', d: arc(0, 1) }),
    lit,
    shape('circle', { class: 'skirt', r: 33 }),
    shape('circle', { class: 'cap', r: 30 }),
    shape('circle', { class: 'face', r: 24 }),
    pointer);
}

/**
 * @param {HTMLElement} node
 * @param {Parameter} parameter
 */
function listen(node, parameter) {
  makeTurnable(node, {
    position: () => parameter.position(),
    turn: (position) => parameter.turn(position),
    tap: () => adjust(parameter, false),
  });
  node.onkeydown = (event) => pressKey(parameter, event, () => adjust(parameter, true));
  // Two taps of a finger are too easily an accident.
  node.ondblclick = () => {
    if (matchMedia('(pointer: fine)').matches) parameter.set(parameter.row.default);
  };
}

/** @param {Parameter} parameter */
export function knob(parameter) {
  const { id, minimum, maximum, description } = parameter.row;
  const label = element('span', { class: 'label' });
  const value = element('span', { class: 'value' });
  const node = element('div', { class: 'knob', role: 'slider', tabindex: 0, title: description },
    dial(parameter), label, value);
  fill(node, { 'data-id': id, 'aria-valuemin': minimum, 'aria-valuemax': maximum });
  parameter.shown.watch((now) => {
    value.textContent = parameter.text();
    fill(node, { 'aria-valuenow': now, 'aria-valuetext': parameter.text() });
  });
  parameter.label.watch((text) => {
    label.textContent = text || parameter.row.label;
    fill(node, { 'aria-label': parameter.name() }).classList.toggle('unused', !text);
  });
  rig.mappings.watch((mappings) => {
    const mapping = mappings.find((candidate) => candidate.id === id);
    if (mapping) node.dataset.controller = controllerName(mapping);
    else delete node.dataset.controller;
  });
  chosen.watch((one) => node.classList.toggle('chosen', one === parameter));
  listen(node, parameter);
  return node;
}
