// Guards the Stage view against stray touches, and keeps its screen awake.

import { Cell, watchAll } from './cell.js';
import { find } from './dom.js';
import { keep, kept } from './storage.js';
import { view } from './tabs.js';

const HOLD_MS = 900;
const STORAGE_KEY = 'reedbar-locked';

/** A phone reloads a page that it has put aside, which must not open the lock. */
export const locked = new Cell(kept(STORAGE_KEY) !== '');

function listenToLock() {
  const button = find('lock');
  let timer = 0;
  let lockedAtPress = false;
  const letGo = () => {
    clearTimeout(timer);
    button.classList.remove('held');
  };
  button.onpointerdown = () => {
    letGo();
    lockedAtPress = locked.value;
    if (!locked.value) return;
    button.classList.add('held');
    timer = setTimeout(() => locked.set(false), HOLD_MS);
  };
  button.onpointerup = button.onpointercancel = button.onpointerleave = letGo;
  // A click that no pointer made comes from Enter, the space bar or a screen reader, and is never stray.
  button.onclick = (event) => {
    if (event.detail === 0) locked.set(!locked.value);
    else if (!lockedAtPress) locked.set(true);
  };
  button.oncontextmenu = (event) => event.preventDefault();
}

function showLock() {
  keep(STORAGE_KEY, locked.value ? 'yes' : '');
  document.body.classList.toggle('locked', locked.value);
  find('tabs').inert = find('panic').inert = find('stage-controls').inert = locked.value;
  find('lock-text').textContent = locked.value ? 'Hold to unlock' : 'Lock';
  if (locked.value && view.value !== 'stage') location.replace('#stage');
}

/** Browsers offer this only to https and localhost, and take it back whenever the page is hidden. */
function startWakeLock() {
  /** @type {Promise<WakeLockSentinel | undefined> | undefined} */
  let held;
  const follow = async () => {
    held?.then((sentinel) => sentinel?.release());
    held = undefined;
    if (view.value !== 'stage' || document.hidden) return;
    held = navigator.wakeLock?.request('screen').catch(() => undefined);
    find('may-sleep').hidden = await held !== undefined;
  };
  view.watch(follow);
  document.addEventListener('visibilitychange', follow);
}

export function startStageLock() {
  listenToLock();
  watchAll([locked, view], showLock);
  startWakeLock();
}
