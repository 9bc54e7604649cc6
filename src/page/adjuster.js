// The sheet that a tap on a knob opens: a long slider, single steps, an exact number, and MIDI learn.

import { Cell, watchAll } from './cell.js';
import { link } from './connection.js';
import { agrees } from './dialogs.js';
import { find } from './dom.js';
import { makeFader } from './fader.js';
import { toggleLearning } from './learn.js';
import { rig } from './rig.js';
import { view } from './tabs.js';

/** @import { Parameter } from './parameter.js' */

export const chosen = new Cell(/** @type {Parameter | undefined} */ (undefined));

const number = find('adjuster-number', HTMLInputElement);
let stopWatching = () => {};
/** @type {Element | null} */
let opener = null;

/** @param {Parameter} parameter */
function showValue(parameter) {
  number.value = (parameter.shown.value * parameter.scale).toFixed(parameter.decimals);
}

/** @param {Parameter} parameter */
function takeTypedNumber(parameter) {
  const typed = Number(number.value.replace(',', '.').replace('−', '-').trim() || NaN);
  if (Number.isFinite(typed)) parameter.set(typed / parameter.scale);
  showValue(parameter);
}

/**
 * @param {Parameter} parameter
 * @param {boolean} takeFocus Not after a tap, when it would raise the phone's keyboard.
 */
export function adjust(parameter, takeFocus) {
  const { row } = parameter;
  opener = document.activeElement;
  chosen.set(parameter);
  find('adjuster-name').textContent = parameter.name();
  find('adjuster-description').textContent = row.description;
  find('adjuster-unit').textContent = parameter.unit;
  // A phone's number pad has no minus sign.
  number.inputMode = row.minimum < 0 ? 'text' : 'decimal';
  number.onchange = () => takeTypedNumber(parameter);
  find('adjuster-less').onclick = () => parameter.nudge(-1);
  find('adjuster-more').onclick = () => parameter.nudge(1);
  find('adjuster-default').onclick = async () => {
    // Level and Master are far louder there than where a sound check leaves them.
    if (await agrees(`Set ${parameter.name()} to ${parameter.text(row.default)}?`, 'Set')) parameter.set(row.default);
  };
  find('adjuster-learn').onclick = () => toggleLearning(row.id);
  stopWatching();
  const stops = [parameter.shown.watch(() => showValue(parameter)), makeFader(find('adjuster-slider'), parameter)];
  stopWatching = () => stops.forEach((stop) => stop());
  if (takeFocus) number.select();
  opener?.scrollIntoView({ block: 'nearest', behavior: 'smooth' });
}

function close() {
  if (find('adjuster').contains(document.activeElement) && opener instanceof HTMLElement) opener.focus();
  stopWatching();
  chosen.set(undefined);
}

export function startAdjuster() {
  watchAll([chosen, rig.learning], () => {
    find('adjuster').hidden = !chosen.value;
    find('adjuster-learn').setAttribute('aria-pressed', String(rig.learning.value === chosen.value?.row.id));
  });
  watchAll([view, link], close);
  find('adjuster-close').onclick = close;
  addEventListener('keydown', (event) => {
    if (event.key === 'Escape') close();
  });
}
