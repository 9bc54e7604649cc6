// A long slider that only a drag moves, and by as much as the finger does: a tap on its track must not make it jump.

import { fill, showAmount } from './dom.js';
import { makeTurnable } from './drag.js';

/** @import { Parameter } from './parameter.js' */

/** @type {Record<string, number | undefined>} */
const STEPS_OF_KEY = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1, PageUp: 10, PageDown: -10 };

/**
 * The keys of any slider or knob.
 * @param {Parameter} parameter
 * @param {KeyboardEvent} event
 * @param {() => void} [enter]
 */
export function pressKey(parameter, event, enter) {
  const steps = STEPS_OF_KEY[event.key];
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (steps) parameter.nudge(event.shiftKey ? steps / 10 : steps);
  else if (event.key === 'Home') parameter.turn(0);
  else if (event.key === 'End') parameter.turn(1);
  else if (event.key === 'Delete') parameter.set(parameter.row.default);
  else if (event.key === 'Enter' && enter) enter();
  else return;
  event.preventDefault();
}

/**
 * @param {HTMLElement} node Of the class `fader`.
 * @param {Parameter} parameter
 * @returns {() => void} Stops it following the parameter.
 */
export function makeFader(node, parameter) {
  makeTurnable(node, {
    position: () => parameter.position(),
    turn: (position) => parameter.turn(position),
    travelPx: () => node.clientWidth,
  });
  node.onkeydown = (event) => pressKey(parameter, event);
  fill(node, { 'aria-valuemin': parameter.row.minimum, 'aria-valuemax': parameter.row.maximum });
  return parameter.shown.watch((now) => {
    showAmount(node, parameter.position());
    fill(node, { 'aria-valuenow': now, 'aria-valuetext': parameter.text() });
  });
}
