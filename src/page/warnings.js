// What threatens the performance, in plain words at the top of the page.

import { Cell, watchAll } from './cell.js';
import { link, on } from './connection.js';
import { element, find } from './dom.js';
import { rig } from './rig.js';

const XRUNS_SHOWN_MS = 60_000;

/** The rig's count, for a while after it has risen; else 0. */
const freshXruns = new Cell(0);

function show() {
  const { celsius, hot, shortOfPower } = rig.machine.value;
  const xruns = freshXruns.value;
  // Without JACK no keyboard can be seen, and the alert above says so.
  const noKeyboard = rig.audio.value.state === 'running' && rig.keyboards.value.length === 0;
  const warnings = [
    noKeyboard && element('li', {}, 'No keyboard'),
    shortOfPower && element('li', {}, 'Weak power supply'),
    hot && element('li', {}, `Too hot: ${celsius} °C`),
    xruns > 0 && element('li', { class: 'passing' }, xruns === 1 ? '1 dropout (xrun)' : `${xruns} dropouts (xruns)`),
  ];
  find('warnings').replaceChildren(...warnings.flatMap((node) => (node && link.value === 'online' ? [node] : [])));
}

export function startWarnings() {
  let counted = 0;
  let timer = 0;
  on('/status', (_load, xruns) => {
    if (xruns === counted) return;
    counted = xruns;
    freshXruns.set(xruns);
    clearTimeout(timer);
    timer = setTimeout(() => freshXruns.set(0), XRUNS_SHOWN_MS);
  });
  watchAll([link, rig.audio, rig.keyboards, rig.machine, freshXruns], show);
}
