// The Stage view: what a player needs during a song, on one screen.

import { watchAll } from './cell.js';
import { send } from './connection.js';
import { find } from './dom.js';
import { makeFader } from './fader.js';
import { startFootswitches } from './footswitches.js';
import { parameterOf } from './parameter.js';
import { placeInWords } from './presets.js';
import { rig } from './rig.js';

/** @import { Group } from './parameter.js' */

/** A nudge is half a decibel. */
const NUDGES_A_TAP = 2;
const LONG_TITLE_CHARACTERS = 26;

function showSong() {
  const { title, note } = rig.song.value;
  const { name } = rig.preset.value;
  const heading = title || name || 'No preset';
  find('song-title').textContent = heading;
  find('song-title').classList.toggle('long', heading.length > LONG_TITLE_CHARACTERS);
  find('song-preset').textContent = title && name;
  find('song-note').textContent = note;
  find('song-place').textContent = placeInWords();
  find('song-coming').textContent = rig.nextSong.value.title || rig.nextSong.value.preset;
}

/** @param {Group[]} groups */
function startMaster(groups) {
  const master = parameterOf(groups, 'master');
  const mute = parameterOf(groups, 'mute');
  makeFader(find('master'), master);
  find('quieter').onclick = () => master.nudge(-NUDGES_A_TAP);
  find('louder').onclick = () => master.nudge(NUDGES_A_TAP);
  find('mute').onclick = () => mute.set(1 - mute.shown.value);
  watchAll([master.shown, mute.shown], () => {
    const muted = mute.shown.value !== 0;
    find('master-value').textContent = master.position() > 0 ? master.text() : 'Silent';
    find('mute').setAttribute('aria-pressed', String(muted));
    find('stage-master').classList.toggle('muted', muted);
  });
}

/** @param {Group[]} groups */
export function startStage(groups) {
  find('previous-song').onclick = () => send('/preset/previous');
  find('next-song').onclick = () => send('/preset/next');
  watchAll([rig.song, rig.nextSong, rig.preset, rig.presets, rig.setList], showSong);
  startMaster(groups);
  startFootswitches(groups);
}
