// Asks for the PIN once, and gives it again by itself after every reconnection.

import { link, on, send } from './connection.js';
import { find } from './dom.js';

const STORAGE_KEY = 'reedbar-pin';

const dialog = find('unlock', HTMLDialogElement);
const field = find('pin', HTMLInputElement);
let pin = '';

/** @param {(storage: Storage) => void} use Skipped by a browser that keeps nothing for sites. */
function withStorage(use) {
  try {
    use(localStorage);
  } catch {
    // The PIN then lasts as long as the page.
  }
}

/** @param {string} refusal */
function prompt(refusal) {
  find('pin-refusal').textContent = refusal;
  if (!dialog.open) dialog.showModal();
}

/**
 * @param {'needed' | 'wrong' | 'wait'} reason
 * @param {number} waitSeconds
 */
function answerLock(reason, waitSeconds) {
  link.set('locked');
  if (reason === 'wait') {
    prompt(`Too many tries. Wait ${waitSeconds} s.`);
  } else if (reason === 'wrong') {
    pin = field.value = '';
    withStorage((storage) => storage.removeItem(STORAGE_KEY));
    prompt('Wrong PIN.');
  } else if (pin) {
    send('/web/unlock', pin);
  } else {
    prompt('');
  }
}

export function startUnlock() {
  withStorage((storage) => {
    pin = storage.getItem(STORAGE_KEY) ?? '';
  });
  on('/web/locked', answerLock);
  on('/web/welcome', () => {
    if (pin) withStorage((storage) => storage.setItem(STORAGE_KEY, pin));
    link.set('connecting');
    dialog.close();
  });
  dialog.onsubmit = (event) => {
    event.preventDefault();
    pin = field.value.trim();
    send('/web/unlock', pin);
  };
  // Escape would leave a dead page with no way in.
  dialog.onclose = () => {
    if (link.value === 'locked' || link.value === 'offline') dialog.showModal();
  };
}
