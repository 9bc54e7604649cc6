// What the keyboard sends, shown live beside the settings that shape it.

import { watchAll } from './cell.js';
import { element, find, showAmount } from './dom.js';
import { parameterOf } from './parameter.js';
import { rig } from './rig.js';

/** @import { Group } from './parameter.js' */

const NOTES_SHOWN = 32;
const MIDI_MAX = 127;

/** @param {number} share */
const percent = (share) => `${Math.round(100 * share)} %`;

function startVelocities() {
  const blows = Array(NOTES_SHOWN).fill(0);
  const bars = blows.map(() => element('div'));
  let counted = 0;
  find('velocities').append(...bars);
  rig.touch.watch(({ notes, velocity, blow }) => {
    if (notes === counted) return;
    counted = notes;
    if (notes === 0) return;
    blows.shift();
    blows.push(blow);
    bars.forEach((bar, index) => showAmount(bar, blows[index]));
    find('velocity').textContent = `${velocity} · blow ${percent(blow)}`;
  });
}

/** @param {Group[]} groups */
function startPedal(groups) {
  const travel = find('pedal-travel');
  const cells = ['pedal_min', 'pedal_max', 'pedal_invert'].map((id) => parameterOf(groups, id).shown);
  watchAll(cells, () => {
    const [minimum, maximum, inverted] = cells.map((cell) => cell.value);
    const ends = [minimum, maximum].map((end) => (inverted ? 1 - end / MIDI_MAX : end / MIDI_MAX));
    travel.style.setProperty('--from', String(Math.min(...ends)));
    travel.style.setProperty('--to', String(Math.max(...ends)));
  });
  rig.touch.watch(({ pedal, lift }) => {
    showAmount(travel, pedal / MIDI_MAX);
    find('pedal').textContent = pedal < 0 ? '–' : `${pedal} · lift ${percent(lift)}`;
  });
}

/** @param {Group[]} groups */
export function startPlayer(groups) {
  startVelocities();
  startPedal(groups);
}
