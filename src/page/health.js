// Level, load and whatever is wrong. Asking for them is also how the page knows that the link lives.

import { watchAll } from './cell.js';
import { expectAnswer, link, on, send } from './connection.js';
import { element, find, showAmount } from './dom.js';
import { signed } from './parameter.js';
import { rig, shutDown } from './rig.js';

const POLL_MS = 100;
const HIDDEN_POLL_MS = 2000;
const METER_FLOOR_DB = -60;
const HEAVY_LOAD = 0.8;

/** @type {Record<string, string | undefined>} */
const ALERTS = {
  connecting: 'Connecting…',
  offline: 'Offline: trying to reach the rig again',
  waiting: 'No sound card, or JACK is not running',
  shutDown: 'Shutting down. Pull the plug once the Pi’s green light has stayed off for 10 s.',
  stalled: 'No sound: JACK has stalled',
};

let nextPoll = 0;

function poll() {
  if (link.value !== 'online') return;
  send('/status');
  expectAnswer();
}

/**
 * @param {string} id
 * @param {string | number} reading
 */
function show(id, reading, bad = false) {
  const node = find(id);
  if (node.textContent !== String(reading)) node.textContent = String(reading);
  node.classList.toggle('bad', bad);
}

/** @param {number | null} peakDb */
function showLevel(peakDb) {
  const db = Math.max(METER_FLOOR_DB, peakDb ?? METER_FLOOR_DB);
  showAmount(find('meter'), 1 - db / METER_FLOOR_DB);
  find('meter').setAttribute('aria-valuenow', Math.min(0, db).toFixed(0));
  show('peak', db > METER_FLOOR_DB ? `${signed(db, 0)} dB` : 'Silent', db >= 0);
}

function showStatus(load = 0, xruns = 0, peakDb = METER_FLOOR_DB, reeds = 0, faults = 0) {
  showLevel(peakDb);
  show('load', `${Math.round(100 * load)} %`, load > HEAVY_LOAD);
  show('xruns', xruns, xruns > 0);
  show('reeds', reeds);
  show('faults', faults, faults > 0);
}

function showAlert() {
  const online = link.value === 'online';
  const state = online ? rig.audio.value.state : link.value;
  find('alert').textContent = ALERTS[shutDown.value ? 'shutDown' : state] ?? '';
  find('views').inert = find('panic', HTMLButtonElement).disabled = !online;
  if (!online) showLevel(null);
}

export function startHealth() {
  on('/status', (...status) => {
    showStatus(...status);
    clearTimeout(nextPoll);
    nextPoll = setTimeout(poll, document.hidden ? HIDDEN_POLL_MS : POLL_MS);
  });
  watchAll([link, rig.audio, shutDown], showAlert);
  rig.audio.watch(({ state, rateHz, frames }) => {
    const running = state === 'running' && rateHz > 0;
    show('period', running ? `${((1000 * frames) / rateHz).toFixed(1)} ms` : '–');
    show('format', running ? `${rateHz / 1000} kHz · ${frames} frames` : '');
  });
  rig.configurationProblems.watch((problems) => {
    find('configuration').hidden = problems.length === 0;
    find('configuration-count').textContent
      = `The configuration has ${problems.length === 1 ? 'a problem' : 'problems'}`;
    find('configuration-problems').replaceChildren(...problems.map((problem) => element('li', {}, problem)));
  });
}
