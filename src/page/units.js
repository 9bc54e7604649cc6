// A panel for each group of the parameter table.

import { watchAll } from './cell.js';
import { agrees } from './dialogs.js';
import { element, find, iconButton } from './dom.js';
import { knob } from './knob.js';

/** @import { Group, Parameter } from './parameter.js' */

const MOST_KNOBS_ACROSS_A_PHONE = 4;
const MOST_OPTIONS_IN_A_TITLE = 3;
/** Switches that may be holding the level down. */
const GUARDS = ['limiter', 'midi_volume'];

/** @param {Parameter} parameter */
function toggle(parameter) {
  const { id, name, description } = parameter.row;
  const attributes = { class: 'switch', role: 'switch', 'aria-label': name, title: description };
  const button = element('button', { ...attributes, 'data-id': id });
  parameter.shown.watch((value) => button.setAttribute('aria-checked', String(value !== 0)));
  button.onclick = async () => {
    const value = 1 - parameter.shown.value;
    const isRisky = value === 0 && GUARDS.includes(id);
    if (!isRisky || await agrees(`Switch ${name} off? The rig may get louder.`, 'Switch off')) parameter.set(value);
  };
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
  // files.js adds options of its own.
  select.onchange = () => select.selectedIndex < choices.length && parameter.set(select.selectedIndex);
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

/**
 * A unit that is off is folded down to its title, and can be opened to set it up unheard.
 * @param {HTMLElement} panel
 * @param {HTMLElement} title
 * @param {string} name
 * @param {Parameter[]} switches
 */
function addSwitches(panel, title, name, switches) {
  const opener = iconButton('right', `Show the controls of ${name}`, () => {
    opener.setAttribute('aria-expanded', String(panel.classList.toggle('open')));
  });
  opener.classList.add('opener');
  opener.setAttribute('aria-expanded', 'false');
  title.prepend(element('span', { class: 'lamp' }));
  title.append(element('div', { class: 'row power' }, opener, ...switches.map(switchOrMenu)));
  const cells = switches.map(({ shown }) => shown);
  watchAll(cells, () => panel.classList.toggle('off', cells.some(({ value }) => value === 0)));
}

/** @param {Group} group */
export function unit({ id, name, power, footswitch, parameters }) {
  const switches = [power, footswitch].flatMap((parameter) => (parameter ? [parameter] : []));
  const controls = parameters.filter((parameter) => !switches.includes(parameter));
  const knobs = controls.filter(turns).map(knob);
  const options = controls.filter((parameter) => !turns(parameter)).map(option);
  const title = element('div', { class: 'row title' }, element('h2', {}, name));
  const panel = element('section', { class: 'panel unit', 'data-group': id, 'aria-label': name },
    title, element('div', { class: 'knobs' }, ...knobs), element('div', { class: 'options' }, ...options));
  const optionsBelow = power?.row.kind === 'choice' || options.length > MOST_OPTIONS_IN_A_TITLE;
  panel.classList.toggle('options-below', optionsBelow);
  const phoneRows = Math.ceil(knobs.length / MOST_KNOBS_ACROSS_A_PHONE) || 1;
  const counts = {
    knobs: knobs.length, options: optionsBelow ? 1 : options.length, across: Math.ceil(knobs.length / phoneRows) };
  for (const [what, count] of Object.entries(counts)) panel.style.setProperty(`--${what}`, String(count));
  if (power) addSwitches(panel, title, name, switches);
  return panel;
}

/**
 * A slot comes before the fixed units of its place.
 * @param {Group} group
 */
const rank = ({ place, usualPlace }) => (place ? 2 * place.shown.value : 2 * usualPlace + 1);

/**
 * What a preset holds goes in the Play view, in the order of the sound's path, the first group large. The rest is the
 * player's set-up.
 * @param {Group[]} groups
 */
export function startUnits(groups) {
  const sound = groups.filter(({ parameters }) => parameters.some(({ row }) => row.inPresets));
  find('player-units').append(...groups.filter((group) => !sound.includes(group)).map(unit));
  const panels = sound.map((group) => ({ group, panel: unit(group) }));
  panels[0].panel.classList.add('piano');
  const board = find('units');
  watchAll(sound.flatMap(({ place }) => (place ? [place.shown] : [])), () => {
    [...panels].sort((a, b) => rank(a.group) - rank(b.group)).forEach(({ panel }, index) => {
      if (board.children[index] !== panel) board.insertBefore(panel, board.children[index] ?? null);
    });
  });
}
