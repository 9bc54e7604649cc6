// A panel for each group of the parameter table.

import { element, find } from './dom.js';
import { knob } from './knob.js';

/** @import { Group, Parameter } from './parameter.js' */

const MOST_KNOBS_ACROSS_A_PHONE = 4;

/** @param {Parameter} parameter */
function toggle(parameter) {
  const { id, name, description } = parameter.row;
  const attributes = { class: 'switch', role: 'switch', 'aria-label': name, title: description };
  const button = element('button', { ...attributes, 'data-id': id });
  parameter.shown.watch((value) => button.setAttribute('aria-checked', String(value !== 0)));
  button.onclick = () => parameter.set(1 - parameter.shown.value);
  return button;
}

/** @param {Parameter} parameter */
function menu(parameter) {
  const { id, name, description, choices } = parameter.row;
  const select = element('select', { 'aria-label': name, title: description, 'data-id': id },
    ...choices.map((choice) => new Option(choice)));
  parameter.shown.watch((value) => {
    select.selectedIndex = value;
  });
  select.onchange = () => parameter.set(select.selectedIndex);
  return select;
}

/** @param {Parameter} parameter */
const switchOrMenu = (parameter) => (parameter.row.kind === 'toggle' ? toggle : menu)(parameter);

/** @param {Parameter} parameter */
const turns = ({ row }) => row.kind === 'continuous' || row.kind === 'integer';

/** @param {Parameter} parameter */
function option(parameter) {
  const label = element('span', { class: 'label', 'aria-hidden': 'true' }, parameter.row.label);
  return element('div', { class: 'option' }, switchOrMenu(parameter), label);
}

/** @param {Group} group */
export function unit({ id, name, power, parameters }) {
  const controls = parameters.filter((parameter) => parameter !== power);
  const knobs = controls.filter(turns).map(knob);
  const options = controls.filter((parameter) => !turns(parameter)).map(option);
  const title = element('div', { class: 'row title' }, element('h2', {}, name));
  const panel = element('section', { class: 'panel unit', 'data-group': id, 'aria-label': name },
    title, element('div', { class: 'knobs' }, ...knobs), element('div', { class: 'options' }, ...options));
  const phoneRows = Math.ceil(knobs.length / MOST_KNOBS_ACROSS_A_PHONE);
  const counts = { knobs: knobs.length, options: options.length, across: Math.ceil(knobs.length / phoneRows) };
  for (const [what, count] of Object.entries(counts)) panel.style.setProperty(`--${what}`, String(count));
  if (power) {
    title.prepend(element('span', { class: 'lamp' }));
    title.append(switchOrMenu(power));
    power.shown.watch((value) => panel.classList.toggle('off', value === 0));
  }
  return panel;
}

/**
 * What a preset holds goes in the Play view, the first group large. The rest is the player's set-up.
 * @param {Group[]} groups
 */
export function startUnits(groups) {
  for (const group of groups) {
    const isSound = group.parameters.some(({ row }) => row.inPresets);
    find(isSound ? 'units' : 'player-units').append(unit(group));
  }
  find('units').firstElementChild?.classList.add('piano');
}
