// Asks for the PIN once, and gives it again by itself after every reconnection.

import { link, on, send } from './connection.js';
import { find } from './dom.js';
import { keep, kept } from './storage.js';

const STORAGE_KEY = 'reedbar-pin';

const dialog = find('unlock', HTMLDialogElement);
const field = find('pin', HTMLInputElement);
let pin = kept(STORAGE_KEY);
/** @type {((proved: boolean) => void) | undefined} */
let proving;

/** @param {string} refusal */
function prompt(refusal) {
  find('pin-refusal').textContent = refusal;
  find('pin-cancel').hidden = !proving;
  if (!dialog.open) dialog.showModal();
}

/**
 * @param {'needed' | 'wrong' | 'wait'} reason
 * @param {number} waitSeconds
 */
function answerLock(reason, waitSeconds) {
  if (reason === 'wait') {
    prompt(`Too many tries. Wait ${waitSeconds} s.`);
  } else if (reason === 'wrong') {
    pin = field.value = '';
    keep(STORAGE_KEY, '');
    prompt('Wrong PIN.');
  } else if (pin) {
    send('/web/unlock', pin);
  } else {
    prompt('');
  }
}

/** @param {boolean} proved */
function endProving(proved) {
  proving?.(proved);
  proving = undefined;
}

/**
 * A browser on the rig itself plays without the PIN, but needs it to look after the rig.
 * @returns {Promise<boolean>} False if the player backs out.
 */
export function provePin() {
  return new Promise((resolve) => {
    proving = resolve;
    answerLock('needed', 0);
  });
}

export function startUnlock() {
  on('/web/locked', (reason, waitSeconds) => {
    link.set('locked');
    answerLock(reason, waitSeconds);
  });
  on('/care/locked', (reason, waitSeconds) => reason !== 'needed' && answerLock(reason, waitSeconds));
  on('/web/welcome', () => link.set('connecting'));
  on('/care/unlocked', () => endProving(true));
  for (const admission of ['/web/welcome', '/care/unlocked']) {
    on(admission, () => {
      if (pin) keep(STORAGE_KEY, pin);
      dialog.close();
    });
  }
  link.watch(() => endProving(false));
  find('pin-cancel').onclick = () => dialog.close();
  dialog.onsubmit = (event) => {
    event.preventDefault();
    pin = field.value.trim();
    send('/web/unlock', pin);
  };
  // Escape would leave a dead page with no way in.
  dialog.onclose = () => {
    endProving(false);
    if (link.value === 'locked' || link.value === 'offline') dialog.showModal();
  };
}
