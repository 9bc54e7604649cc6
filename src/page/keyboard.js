// Two octaves for a sound check. The nearer the front of a key, the harder the blow.

import { element, find } from './dom.js';
import { send } from './connection.js';

const NOTE_NAMES = ['C', 'C♯', 'D', 'D♯', 'E', 'F', 'F♯', 'G', 'G♯', 'A', 'A♯', 'B'];
const KEY_COUNT = 25;
const LOWEST_C = 24;
const HIGHEST_C = 84;
const SOFTEST_VELOCITY = 30;
const TYPED_VELOCITY = 90;
const CLICKED_NOTE_MS = 400;

/** @param {number} key */
function noteName(key) {
  return `${NOTE_NAMES[key % 12]}${Math.floor(key / 12) - 1}`;
}

/** @param {number} key */
function pianoKey(key) {
  const name = noteName(key);
  const attributes = { class: name.includes('♯') ? 'key black' : 'key white', 'aria-label': name, 'data-note': key };
  const button = element('button', attributes, key % 12 === 0 ? name : '');
  /** @param {number} velocity */
  const press = (velocity) => {
    button.classList.add('down');
    send('/note_on', key, velocity);
  };
  const release = () => {
    if (button.classList.contains('down')) send('/note_off', key);
    button.classList.remove('down');
  };
  button.onpointerdown = (event) => {
    if (event.button !== 0) return;
    const depth = Math.min(1, Math.max(0, event.offsetY / button.clientHeight));
    button.setPointerCapture(event.pointerId);
    press(Math.round(SOFTEST_VELOCITY + depth * (127 - SOFTEST_VELOCITY)));
  };
  button.onpointerup = button.onpointercancel = release;
  // A click that no pointer made comes from Enter, the space bar or a screen reader.
  button.onclick = (event) => {
    if (event.detail !== 0) return;
    press(TYPED_VELOCITY);
    setTimeout(release, CLICKED_NOTE_MS);
  };
  button.oncontextmenu = (event) => event.preventDefault();
  return button;
}

export function startKeyboard() {
  const lower = find('octave-down', HTMLButtonElement);
  const higher = find('octave-up', HTMLButtonElement);
  /** @param {number} first */
  const show = (first) => {
    // A key that is removed while down would never be released.
    if (find('keys').querySelector('.down')) return;
    const keys = Array.from({ length: KEY_COUNT }, (_, index) => pianoKey(first + index));
    find('keys').replaceChildren(...keys);
    lower.disabled = first === LOWEST_C;
    higher.disabled = first === HIGHEST_C;
    lower.onclick = () => show(first - 12);
    higher.onclick = () => show(first + 12);
  };
  show(48);
}
