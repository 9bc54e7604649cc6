import { startAdjuster } from './adjuster.js';
import { startBench } from './bench.js';
import { startCare } from './care.js';
import { startCircuit } from './circuit.js';
import { connect, expectAnswer, link, on, send } from './connection.js';
import { startDevices } from './devices.js';
import { notify } from './dialogs.js';
import { find } from './dom.js';
import { startFiles } from './files.js';
import { startHealth } from './health.js';
import { startKeyboard } from './keyboard.js';
import { startLearn } from './learn.js';
import { readTable } from './parameter.js';
import { startPlayer } from './player.js';
import { startPresets } from './presets.js';
import { startSetList } from './set-list.js';
import { startStageLock } from './stage-lock.js';
import { startStage } from './stage.js';
import { startTabs } from './tabs.js';
import { startUndo } from './undo.js';
import { startUnits } from './units.js';
import { startUnlock } from './unlock.js';
import { startWarnings } from './warnings.js';

let drawnTable = '';

/** @param {string} table */
function welcome(table) {
  if (!drawnTable) {
    drawnTable = table;
    const groups = readTable(table);
    for (const start of [startStage, startUnits, startCircuit, startFiles, startPlayer, startLearn]) start(groups);
  }
  // Another table means another version of Reedbar, which has its own page.
  if (table !== drawnTable) location.reload();
  send('/subscribe');
  send('/status');
  expectAnswer();
}

on('/web/welcome', welcome);
// Answers come in order, so by this one the whole state is in, and nothing stale can be touched.
on('/status', () => link.set('online'));
on('/error', (_address, cause) => notify(cause.charAt(0).toUpperCase() + cause.slice(1)));
find('panic').onclick = () => send('/panic');

startTabs();
startStageLock();
startUnlock();
startHealth();
startWarnings();
startUndo();
startCare();
startDevices();
startPresets();
startSetList();
startAdjuster();
startKeyboard();
startBench();
connect();
