// The technician's bench: sets one key at a time, and draws a setting across all of them.

import { on, send } from './connection.js';
import { askNameToSave } from './dialogs.js';
import { element, find, iconButton, shape } from './dom.js';

const LOWEST_KEY = 21;
const HIGHEST_KEY = 108;
const NOTE_NAMES = ['C', 'C♯', 'D', 'D♯', 'E', 'F', 'F♯', 'G', 'G♯', 'A', 'A♯', 'B'];

/** In the order of /bench/settings. */
const ADJUSTMENTS = [
  { id: 'tuning', name: 'Tuning', unit: 'cents', min: -50, max: 50, step: 0.5 },
  { id: 'level', name: 'Level', unit: 'dB', min: -12, max: 12, step: 0.1 },
  { id: 'bark', name: 'Bark', unit: 'dB', min: -6, max: 6, step: 0.1 },
  { id: 'decay', name: 'Decay', unit: '%', min: -75, max: 100, step: 1 },
  { id: 'damper', name: 'Damper', unit: '%', min: -100, max: 200, step: 5 },
];

/** @type {Map<number, number[]>} Only the keys that have been set. */
let settings = new Map();
let picked = 60;
let drawn = 0;

/** @param {number} key */
const nameOf = (key) => `${NOTE_NAMES[key % 12]}${Math.floor(key / 12) - 1}`;

/**
 * @param {number} key
 * @param {number} index
 */
const valueOf = (key, index) => settings.get(key)?.[index] ?? 0;

/**
 * @param {number} value
 * @param {number} index
 */
const inWords = (value, index) => `${value > 0 ? '+' : ''}${Number(value.toFixed(1))} ${ADJUSTMENTS[index].unit}`;

/** @param {number} key */
const placeOf = (key) => (100 * (key - LOWEST_KEY + 0.5)) / (HIGHEST_KEY - LOWEST_KEY + 1);

const keyName = element('output', { id: 'bench-key', class: 'value', 'aria-label': 'Key on the bench' });
const curve = shape('svg', { id: 'bench-curve', role: 'img' });
const curveChoice = element('select', { class: 'grow', 'aria-label': 'Setting to draw' },
  ...ADJUSTMENTS.map(({ name }) => element('option', {}, `${name} of all keys`)));
const rows = ADJUSTMENTS.map(({ name, min, max, step }) => ({
  slider: element('input', { type: 'range', class: 'grow', 'aria-label': `Key ${name.toLowerCase()}`, min, max, step }),
  readout: element('span', { class: 'value' }),
}));

function drawCurve() {
  const { name, min, max } = ADJUSTMENTS[drawn];
  /** @param {number} value */
  const heightOf = (value) => `${5 + (75 * (max - value)) / (max - min)}%`;
  /** @param {number} key */
  const across = (key) => `${placeOf(key)}%`;
  const parts = [shape('line', { class: 'picked', x1: across(picked), x2: across(picked), y1: 0, y2: '85%' })];
  for (let key = LOWEST_KEY; key <= HIGHEST_KEY; ++key) {
    const [x, y] = [across(key), heightOf(valueOf(key, drawn))];
    if (key % 12 === 0 && key < HIGHEST_KEY) parts.push(shape('text', { x, y: '96%' }, nameOf(key)));
    if (key > LOWEST_KEY) {
      parts.push(shape('line', { x1: across(key - 1), y1: heightOf(valueOf(key - 1, drawn)), x2: x, y2: y }));
    }
    if (valueOf(key, drawn) !== 0) parts.push(shape('circle', { cx: x, cy: y, r: 3 }));
  }
  curve.setAttribute('aria-label', `${name} of all keys, from ${inWords(min, drawn)} to ${inWords(max, drawn)}`);
  curve.replaceChildren(...parts);
}

function show() {
  keyName.textContent = nameOf(picked);
  rows.forEach(({ slider, readout }, index) => {
    slider.value = String(valueOf(picked, index));
    readout.textContent = inWords(valueOf(picked, index), index);
    slider.setAttribute('aria-valuetext', readout.textContent);
  });
  drawCurve();
}

/** @param {number} key */
function pick(key) {
  picked = Math.min(HIGHEST_KEY, Math.max(LOWEST_KEY, key));
  show();
}

function listen() {
  on('/bench/key', (key) => key > 0 && pick(key));
  on('/bench/settings', (...numbers) => {
    settings = new Map();
    for (let at = 0; at < numbers.length; at += 1 + ADJUSTMENTS.length) {
      settings.set(numbers[at], numbers.slice(at + 1, at + 1 + ADJUSTMENTS.length));
    }
    show();
  });
  rows.forEach(({ slider, readout }, index) => {
    slider.oninput = () => (readout.textContent = inWords(slider.valueAsNumber, index));
    slider.onchange = () => {
      curveChoice.selectedIndex = drawn = index;
      send('/bench/set', picked, ADJUSTMENTS[index].id, slider.valueAsNumber);
    };
  });
  curveChoice.onchange = () => {
    drawn = curveChoice.selectedIndex;
    drawCurve();
  };
  curve.addEventListener('click', (event) => {
    const { left, width } = curve.getBoundingClientRect();
    const share = (/** @type {MouseEvent} */ (event).clientX - left) / width;
    pick(LOWEST_KEY + Math.floor(share * (HIGHEST_KEY - LOWEST_KEY + 1)));
  });
}

export function startBench() {
  /** @type {string[]} */
  let voicings = [];
  on('/voicing/list', (...names) => (voicings = names));
  const reset = element('button', {}, 'Reset key');
  reset.onclick = () => send('/bench/reset', picked);
  const save = element('button', { class: 'primary' }, 'Save voicing…');
  save.onclick = async () => {
    const name = await askNameToSave('Save this voicing as', 'My piano', voicings);
    if (name) send('/bench/save', name);
  };
  find('setup-view').append(element('section', { id: 'bench', class: 'panel', 'aria-label': 'Bench' },
    element('div', { class: 'row title' }, element('h2', {}, 'Bench'),
      iconButton('left', 'Key down', () => pick(picked - 1)), keyName,
      iconButton('right', 'Key up', () => pick(picked + 1))),
    element('p', { class: 'hint' }, 'Play a key to pick it. Changes are kept in the voicing “Bench draft”.'),
    ...rows.map(({ slider, readout }, index) =>
      element('div', { class: 'row' }, element('span', { class: 'hint' }, ADJUSTMENTS[index].name), slider, readout)),
    curve,
    element('div', { class: 'row wrap' }, curveChoice, reset, save)));
  listen();
  show();
}
