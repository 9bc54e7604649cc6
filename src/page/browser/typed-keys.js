// The computer's keys play the screen's, by their places: the two lower rows one octave, the two upper rows the next.

import { send } from '../connection.js';
import { find } from '../dom.js';

const LETTERS = [...'ZSXDCVGBHNJMQ2W3ER5T6Y7UI'];
const CODES = LETTERS.map((letter) => (/\d/.test(letter) ? `Digit${letter}` : `Key${letter}`));
/** @type {Record<string, string | undefined>} */
const OCTAVE_BUTTONS = { Minus: 'octave-down', Equal: 'octave-up' };
const [VELOCITY, SHIFTED_VELOCITY] = [80, 120];
const SUSTAIN = 64;

/** @type {Map<string, () => void>} How to let go of each that is down. */
const held = new Map();
/** Whoever moves about with Tab needs the space bar for buttons. */
let tabbing = false;

/**
 * @param {KeyboardEvent} event
 * @returns {(() => void) | undefined} What its release does; nothing if the key is not ours.
 */
function press({ code, shiftKey }) {
  const key = find('keys').children[CODES.indexOf(code)];
  if (key instanceof HTMLElement) {
    const note = Number(key.dataset.note);
    key.classList.add('down');
    send('/note_on', note, shiftKey ? SHIFTED_VELOCITY : VELOCITY);
    return () => {
      key.classList.remove('down');
      send('/note_off', note);
    };
  }
  if (code === 'Space' && !tabbing) {
    send('/cc', SUSTAIN, 127);
    return () => send('/cc', SUSTAIN, 0);
  }
  const button = OCTAVE_BUTTONS[code];
  return button ? () => find(button).click() : undefined;
}

/** @param {KeyboardEvent} event */
function keyDown(event) {
  if (event.code === 'Tab') tabbing = true;
  const isTyping = event.target instanceof Element && event.target.closest('input, textarea, dialog[open]');
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
  const release = held.get(event.code) ?? (event.repeat ? undefined : press(event));
  if (!release) return;
  held.set(event.code, release);
  event.preventDefault();
}

/** @param {string} code */
function letGo(code) {
  held.get(code)?.();
  return held.delete(code);
}

export function startTypedKeys() {
  const letGoOfAll = () => [...held.keys()].forEach(letGo);
  addEventListener('keydown', keyDown);
  addEventListener('keyup', (event) => {
    if (letGo(event.code)) event.preventDefault();
    if (event.key === 'Meta') letGoOfAll(); // A Mac reports no other release while it is down.
  });
  // The browser's own menus take the keys, and no release follows.
  for (const type of ['blur', 'contextmenu']) addEventListener(type, (event) => event.defaultPrevented || letGoOfAll());
  addEventListener('pointerdown', ({ target }) => {
    tabbing = false;
    if (target instanceof HTMLSelectElement) letGoOfAll();
  });
  const label = () => [...find('keys').children].forEach((key, at) => key.setAttribute('data-letter', LETTERS[at]));
  new MutationObserver(label).observe(find('keys'), { childList: true });
  label();
}
